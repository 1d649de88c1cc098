//! Grain's own rules. Those of GLSL are tested against the reference compiler, in the programs' tests.

use crate::{check, check_files};

#[test]
fn one_mistake_gives_one_error() {
    check(
        "vec2 v = «unknown-name nope» * 2.0;\nlife = v.x + sin(«unknown-name nada»).y + length(vec3(«unknown-name nix»));",
    );
    check("«unknown-name Foo» x = 1.0;\nlife = x.y[2];");
    check("@attribute «invalid-declaration int» n\nn += 1;\nlife = n.x;");
    check("@require «missing-require nowhere»\nlife = from_there(velocity);");
    check("«syntax @atribute» float heat\nheat = 1.0;");
    check("const int n = «unknown-name m»;\nfloat a[n];\nlife = a[5];");
    check("float «syntax größe» = 1.0;\nlife = größe * größe;");
    check("float f(float x) { return x + «syntax }»\nlife = f(1.0);");
    check("@require linear_motion\n@param vec2 «name-clash position»\nposition += velocity;");
}

#[test]
fn an_error_inside_a_macro_is_shown_at_its_use() {
    check("#define LOSS(x) (x * nope)\nlife -= «unknown-name LOSS(dt)»;");
    check("#define TWICE(x) (x + x)\nlife -= TWICE(«unknown-name nope»);");
    check("#define F(x, y) x\nlife -= «preprocessor F»(dt);");
}

#[test]
fn a_macro_ends_with_its_script() {
    check_files(&[
        ("base.affector", "@declare #define K 2.0\nlife = K;"),
        ("a.affector", "@require base\nlife = «unknown-name K»;"),
    ]);
}

#[test]
fn helpers_see_params_and_constants_and_are_seen_by_requirers() {
    let base = "@param float k\nconst float TWO = 2.0;\nstruct S { float x; };\nfloat scaled(float x) { return S(x).x * k * TWO * rand() * dt; }";
    check_files(&[
        ("base.affector", base),
        (
            "a.affector",
            "@require base\nfloat scaled(vec2 v) { return scaled(v.x); }\nlife = scaled(vec2(life)) + «unknown-name TWO»;",
        ),
    ]);
    check(
        "float local = 1.0;\nfloat f() { return «unknown-name local» + «unknown-name life» + particle.«unknown-name life»; }",
    );
}

#[test]
fn the_users_names_shadow_the_added_built_ins() {
    check(
        "@attribute vec2 time\n@param vec3 particle_id\nvec4 noise(float x) { return vec4(x); }\ntime = particle_id.xy + noise(1.0).zw;",
    );
    check_files(&[("b.affector", "@attribute vec2 time\ntime.x = 1.0;"), ("a.affector", "life = time;")]);
}

#[test]
fn params_clash_within_a_chain_and_with_the_library() {
    check_files(&[
        ("base.affector", "@param vec2 k\nlife = k.x;"),
        ("a.affector", "@require base\n@param float «name-clash k»\nlife = k;"),
    ]);
    check_files(&[("b.affector", "@param vec2 k\nlife = k.x;"), ("a.affector", "@param float k\nlife = k;")]);
    check("@require circle_deflector\n@attribute float «name-clash radius»\nparticle.radius = 1.0;");
    check("@attribute float radius\nradius = 1.0;");
    check_files(&[
        ("b.affector", "@require circle_deflector"),
        ("a.affector", "@attribute float «name-clash radius»\nradius = 1.0;"),
    ]);
    check("@param float «name-clash dt»\n@param float «name-clash life»");
}

#[test]
fn declarations_are_checked() {
    check(
        "@param float k = «not-constant dt»\n@param vec2 v = «type-mismatch 1.0»\n@param float r = 1 «out-of-range @range»(1, 0) «invalid-declaration @color»",
    );
    check("life = 1.0;\n«syntax @attribute float late»\nlate = 1.0;");
    check("@param float k = «out-of-range 1.0 / 0.0»");
}

#[test]
fn stages_have_their_own_built_ins() {
    check("«wrong-stage gl_Position» = vec4(«wrong-stage gl_PointCoord», gl_FragCoord.xy);");
    check("@declare «wrong-stage out» vec4 c;");
    check_files(&[("a.vsh", "gl_Position = vec4(«wrong-stage dFdx»(life));")]);
}

#[test]
fn the_halves_of_a_renderer_agree() {
    let vertex = "@declare out vec2 «missing-output unset»;\n@declare flat out float a;\n@declare uniform float u;\n@declare out B { vec2 x; };\na = u;\ngl_Position = vec4(1);";
    let fragment = "@declare in vec2 unset;\n@declare in float «interface-mismatch a»;\n@declare uniform int «interface-mismatch u»;\n\
        @declare in float «interface-mismatch absent»;\n@declare in float ignored;\n@declare in «interface-mismatch B» { vec3 x; };\ngl_FragColor = vec4(unset, a, absent);";
    check_files(&[("r.vsh", vertex), ("r.fsh", fragment)]);
    check_files(&[
        ("r.vsh", "@declare uniform mat4 m;\n«missing-output life = m[0].x;»"),
        ("r.fsh", "«missing-output discard;»"),
    ]);
}

#[test]
fn under_an_unknown_extension_an_unknown_function_is_only_a_warning() {
    for (extension, is_error) in [("GL_ARB_gpu_shader5", false), ("GL_ARB_explicit_attrib_location", true)] {
        let found = crate::diagnose(&[(
            "a.affector",
            format!("@declare #extension {extension} : enable\nlife = fma(life, 1.0, 2.0);"),
        )]);
        assert_eq!(found.iter().map(|diagnostic| diagnostic.is_error()).collect::<Vec<_>>(), [is_error]);
    }
    check("#ifdef GL_ARB_gpu_shader5\nlife = «unknown-name nope»;\n#endif");
}
