//! One result on every back end, and valid shaders for other engines.

use std::process::Command;

use serde_json::Value;

use crate::support::{Output, Sandbox, assert_contains, assert_valid, examples, numbers};

fn particles(dump: &Value) -> impl Iterator<Item = &serde_json::Map<String, Value>> {
    dump["systems"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|system| system["particles"].as_array().unwrap())
        .map(|particle| particle.as_object().unwrap())
}

#[test]
fn the_gallery_is_the_same_on_every_back_end_that_can_run_it() {
    for path in examples() {
        let name = path.parent().unwrap().file_name().unwrap().to_str().unwrap();
        let sandbox = Sandbox::with_example(name);
        let arguments = ". --steps 30 --size 120x90 -o x.png --backend";
        let (reference, picture) = (sandbox.dump(&format!("{arguments} auto")), sandbox.picture("x.png"));
        for backend in ["feedback", "compute", "pingpong --gles", "feedback --gles"] {
            let refused = match name {
                "galaxy" if !backend.starts_with("pingpong") => Some("cannot do reading other particles"),
                "fire" | "fireworks" | "sparks" if backend.starts_with("feedback") => Some("cannot do sub-emitters"),
                _ => None,
            };
            if let Some(message) = refused {
                assert_contains(
                    &sandbox.run(&format!("grain-preview {arguments} {backend}")).expect(1).stderr,
                    message,
                );
                continue;
            }
            let dump = sandbox.dump(&format!("{arguments} {backend}"));
            assert!(
                particles(&dump)
                    .map(|particle| &particle["id"])
                    .eq(particles(&reference).map(|particle| &particle["id"])),
                "{name} on {backend}"
            );
            let values = |dump: &Value| {
                particles(dump).flat_map(|particle| particle.values()).flat_map(numbers).collect::<Vec<_>>()
            };
            let worst = values(&dump)
                .iter()
                .zip(values(&reference))
                .map(|(a, b)| (a - b).abs() / b.abs().max(1.0))
                .fold(0.0, f64::max);
            assert!(worst < 1e-2, "{name} on {backend} is off by {worst}");
            let unlike =
                sandbox.picture("x.png").iter().zip(picture.iter()).filter(|(a, b)| a.abs_diff(**b) > 8).count();
            assert!(unlike < picture.len() / 100, "{name} on {backend} looks different");
        }
    }
}

#[test]
fn the_gallery_builds_for_every_target() {
    for path in examples() {
        let sandbox = Sandbox::new(&[]);
        for (target, flags) in [("glsl330", &["-O"][..]), ("essl300", &[]), ("wgsl", &[]), ("spirv", &[])] {
            Output::of(
                sandbox.command("grainc").args(["build", "--target", target, "-o", target]).args(flags).arg(&path),
            )
            .expect(0);
            let description: Value = serde_json::from_str(&sandbox.read(&format!("{target}/effect.json"))).unwrap();
            let passes = description["systems"]
                .as_array()
                .unwrap()
                .iter()
                .flat_map(|system| system["passes"].as_array().unwrap());
            for (stage, shader) in passes.flat_map(|pass| pass["shaders"].as_object().unwrap()) {
                let file = format!("{target}/{}", shader["file"].as_str().unwrap());
                match target {
                    "spirv" => drop(Output::of(Command::new("spirv-val").arg(sandbox.root.join(file))).expect(0)),
                    "wgsl" => {
                        assert_contains(&sandbox.read(&file), if stage == "vert" { "@vertex" } else { "@fragment" })
                    }
                    _ => assert_valid(&sandbox.read(&file), stage),
                }
            }
        }
    }
}

#[test]
fn what_naga_rejects_is_reported_on_the_users_line_and_nothing_is_written() {
    let sandbox = Sandbox::new(&[("a.emitter", "// WGSL has no such noise.\n\nlife = 1.0;\nlife += noise1(time);")]);
    sandbox.effect(1, &[("emitter", "a", "burst = 1")]);
    assert_contains(&sandbox.run("grainc build --target wgsl -o out x.effect.toml").expect(1).stderr, "a.emitter:4:");
    assert!(!sandbox.root.join("out").exists());
}
