//! What only the real driver can find.

use crate::support::{Sandbox, assert_contains};

#[test]
fn a_drivers_error_in_a_required_script_names_that_script_and_line() {
    let guarded = "// Only for drivers with the extension.\n#ifdef GL_ARB_shader_bit_encoding\nlife = 1.0 +\n    no_such_function(life);\n#endif\n";
    let sandbox = Sandbox::new(&[("base.affector", guarded), ("top.affector", "@require base\nlife -= dt;\n")]);
    sandbox.effect(4, &[("emitter", "point", "burst = 1"), ("affector", "top", "")]);
    assert_eq!(sandbox.check(&["x.effect.toml"]), ["base.affector:4:5 unknown-name"]);

    let report = sandbox.run("grain-preview x.effect.toml --steps 1 -o x.png").expect(1).stderr;
    let error = &report[report.find("error[driver]").expect(&report)..];
    assert_contains(error, "no_such_function");
    assert_contains(error, "base.affector:4:5");
    assert!(!sandbox.root.join("x.png").exists());
}

#[test]
fn the_driver_decides_a_test_for_an_extension() {
    let branches = |extension: &str| {
        format!(
            "#ifdef {extension}\nfloat k = 1.0;\nfloat f() {{ return 10.0; }}\n#else\nfloat k = 2.0;\nfloat f() {{ return 20.0; }}\n#endif\nlife = k + f();"
        )
    };
    for (extension, life) in [("GL_ARB_shader_bit_encoding", 11.0), ("GL_NO_such_thing", 22.0)] {
        let sandbox = Sandbox::new(&[("a.emitter", &branches(extension))]);
        sandbox.effect(1, &[("emitter", "a", "burst = 1")]);
        assert_eq!(sandbox.simulate(1)[0]["life"], life);
    }
}

#[test]
fn a_missing_extension_is_reported_at_its_line() {
    let sandbox = Sandbox::new(&[("a.emitter", "\n@declare #extension GL_NO_such_thing : require\nlife = 1.0;")]);
    sandbox.effect(1, &[("emitter", "a", "burst = 1")]);
    assert_contains(&sandbox.run("grain-preview x.effect.toml --steps 1").expect(1).stderr, "a.emitter:2:1");
}
