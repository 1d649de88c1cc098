//! Generated shaders, before the reference compiler.

use grain_compiler::{Effect, Workspace};

use crate::support::{MOTION, Sandbox, assert_contains, assert_valid, examples};

/// Compiles the scripts, has glslang validate each shader, and returns the bundle.
#[track_caller]
pub fn bundle(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.run(&format!("grainc {arguments}")).expect(0);
    let bundle = sandbox.read("a.out");
    for (name, shader) in bundle.split("\n@").skip(1).map(|part| part.split_once('\n').unwrap()) {
        assert_valid(shader, if name.ends_with(".vsh") { "vert" } else { "frag" });
    }
    bundle
}

#[test]
fn the_shaders_of_every_example_are_valid() {
    let workspace = Workspace::default();
    for path in examples() {
        let effect = Effect::load(&workspace, &workspace.source(&path).unwrap());
        assert!(effect.diagnostics.is_empty(), "{:?}", effect.diagnostics);
        for system in effect.plan().unwrap().systems {
            for program in system.renderers.iter().map(|renderer| &renderer.program).chain([&system.step]) {
                assert_valid(&program.vertex.text, "vert");
                assert_valid(&program.fragment.text, "frag");
            }
        }
    }
}

#[test]
fn every_library_script_compiles_without_a_warning() {
    let workspace = Workspace::default();
    for script in grain_compiler::workspace::library() {
        let scripts: Vec<_> =
            [script.path.clone()].into_iter().chain(workspace.partner_of(&script.path).map(|(path, _)| path)).collect();
        let system = workspace.system(&scripts, Vec::new()).unwrap();
        assert!(system.diagnostics.is_empty(), "{:?}", system.diagnostics);
        let (_, stage, shader) = &system.bundle().unwrap().shaders[0];
        assert_valid(&shader.text, if *stage == grain_compiler::Stage::Vertex { "vert" } else { "frag" });
    }
}

#[test]
fn a_bundle_has_the_2015_interface() {
    let sandbox = Sandbox::new(&[
        ("lib/base.emitter", "@param float span = 2\nparticle.life = random_range(span, 2 * span);"),
        ("a.emitter", &format!("@require base\n{MOTION}position = velocity = vec2(time);")),
        ("r.vsh", "gl_Position = vec4(position, 0.0, 1.0);"),
        ("r.fsh", "gl_FragColor = vec4(velocity, rand(), particle_count);"),
    ]);
    let bundle = bundle(&sandbox, "-I lib a.emitter r.vsh r.fsh");
    let outline: Vec<_> = bundle
        .lines()
        .enumerate()
        .filter(|(index, line)| *index == 0 || line.starts_with('@'))
        .map(|(_, line)| line)
        .collect();
    assert_eq!(outline, ["2", "@a.emitter", "@r.vsh", "@r.fsh"]);
    for part in [
        "uniform float span = 2.0;",
        "uniform float dt;",
        "uniform float _gr_time;",
        "uniform float _gr_chance;",
        "sampler2D _gr_tex[2];",
        "out vec4 _gr_out[2];",
        "uniform int _gr_texWidth;",
    ] {
        assert_contains(&bundle, part);
    }
}

#[test]
fn declared_text_is_verbatim_and_its_macros_end_with_the_script() {
    let sandbox = Sandbox::new(&[
        (
            "base.affector",
            "@declare #define K   2.0 // two\n@declare uniform  float gain;\n@declare float f(float x) {\n@declare   return x * K;\n@declare }\nlife = f(gain);",
        ),
        ("side.affector", "@declare uniform float gain;\nlife *= gain;"),
        (
            "top.affector",
            "@require base\n@require side\n@declare uniform float gain;\n@declare #extension GL_ARB_shader_bit_encoding : enable\nfloat K = f(gain);\nlife = K;",
        ),
    ]);
    assert_contains(&bundle(&sandbox, "top.affector"), "#define K   2.0 // two\n");
    assert_contains(&sandbox.read("a.out"), "uniform  float gain;\nfloat f(float x) {\n  return x * K;\n}\n#undef K\n");

    sandbox.replace("side.affector", "float gain;\nlife *= gain", "vec2 gain;\nlife *= gain.x");
    sandbox.write("top.affector", "@require base\n@require side");
    assert_eq!(sandbox.check(&["top.affector"]), ["side.affector:1:23 name-clash"]);
}

#[test]
fn a_param_keeps_its_name_even_if_a_called_function_has_it() {
    let sandbox = Sandbox::new(&[(
        "2d größe.affector",
        "@param float step\n@param float mix\n@declare float rand2() { return rand(); }\nlife = step(step, random_range(mix, rand2()));",
    )]);
    crate::support::Output::of(sandbox.command("grainc").arg("2d größe.affector")).expect(0);
    let bundle = sandbox.read("a.out");
    assert_valid(bundle.split_once(".affector\n").unwrap().1, "frag");
    assert_contains(&bundle, "uniform float step;");
    assert_contains(&bundle, "uniform float mix;");
}
