//! How fast `grainc check` is, beside `glslangValidator` in the same run: `cargo bench --bench checker`.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use grain_compiler::{Effect, Workspace};

/// The median seconds of a command that must succeed, process start included.
fn seconds(runs: usize, directory: &Path, program: &str, arguments: &[&str]) -> f64 {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(directory).stdout(Stdio::null());
    let time = |_| {
        let start = Instant::now();
        assert!(command.status().expect(program).success(), "{program} {arguments:?}");
        start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..runs).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[runs / 2]
}

/// Ten lines of ordinary particle code.
fn paragraph(n: usize) -> String {
    format!(
        "// Pull number {n}.\nvec2 away{n} = position - vec2({n}.0, 2.5);\nfloat reach{n} = length(away{n}) + 0.1;\nif (reach{n} < 30.0) {{\n    \
         velocity += normalize(away{n}) * dt / reach{n};\n    life -= mix(0.1, 0.2, rand());\n}} else {{\n    velocity.y -= 9.8 * dt;\n}}\n\n"
    )
}

fn main() {
    let (grainc, scratch) = (env!("CARGO_BIN_EXE_grainc"), tempfile::tempdir().unwrap());
    let write = |name: &str, text: &str| std::fs::write(scratch.path().join(name), text).unwrap();
    let run = |runs: usize, program: &str, arguments: &[&str]| seconds(runs, scratch.path(), program, arguments);

    let (rain, workspace) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/examples/rain/rain.effect.toml"), Workspace::default());
    let system = &Effect::load(&workspace, &workspace.source(rain.as_ref()).unwrap()).plan().unwrap().systems[0];
    write("step.frag", &system.step.fragment.text);
    write("draw.vert", &system.renderers[0].program.vertex.text);
    write("draw.frag", &system.renderers[0].program.fragment.text);
    let (ours, theirs) =
        (run(101, grainc, &["check", rain]), run(21, "glslangValidator", &["step.frag", "draw.vert", "draw.frag"]));
    println!("rain: {:.2} ms, glslangValidator {:.1} ms: {:.0} times as fast", ours * 1e3, theirs * 1e3, theirs / ours);

    for lines in [14_000, 140_000] {
        let body: String = (0..lines / 10).map(paragraph).collect();
        write("large.affector", &format!("@require linear_motion\n{body}"));
        write(
            "large.frag",
            &format!("#version 330\nvec2 position, velocity; float life, dt; float rand();\nvoid main() {{\n{body}}}"),
        );
        let (ours, theirs) =
            (run(11, grainc, &["check", "large.affector"]), run(3, "glslangValidator", &["large.frag"]));
        println!(
            "{lines} lines: {:.1} ms, {:.0} lines a second: {:.1} times as fast as glslangValidator",
            ours * 1e3,
            lines as f64 / ours,
            theirs / ours
        );
    }

    for levels in [25, 250] {
        std::fs::create_dir(scratch.path().join(levels.to_string())).unwrap();
        for (level, side) in (0..levels).flat_map(|level| [(level, "l"), (level, "r")]) {
            let below = if level + 1 < levels {
                format!("@require l{0}\n@require r{0}", level + 1)
            } else {
                "@require linear_motion".into()
            };
            write(
                &format!("{levels}/{side}{level}.affector"),
                &format!("{below}\n{}", (0..5).map(paragraph).collect::<String>()),
            );
        }
        println!(
            "lattice of {levels} diamonds: {:.1} ms",
            run(11, grainc, &["check", &format!("{levels}/l0.affector")]) * 1e3
        );
    }
}
