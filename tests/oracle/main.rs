//! Our checker against `glslangValidator`, and what it accepts against Mesa.
//!
//! `GRAIN_CASES` and `GRAIN_SEED` choose the generated programs. For shaders that others wrote, give a directory of
//! `.vert` and `.frag` files: `GRAIN_CORPUS=DIR cargo test --release --test oracle -- --ignored --nocapture`.

mod builtins;
mod differences;
mod generator;
mod judge;
mod mutation;

use std::path::{Path, PathBuf};

use grain_compiler::Stage;

use self::judge::{Case, Tally};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn generated_programs_and_their_mutants() {
    let first = setting("GRAIN_SEED", 0);
    let case = |seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let stage = if random.bool() { Stage::Vertex } else { Stage::Fragment };
        let mut program = generator::program(&mut random, stage);
        let is_mutant = !seed.is_multiple_of(5);
        if is_mutant {
            mutation::mutate(&mut program, &mut random);
        }
        Case {
            name: format!("seed {seed}"),
            stage,
            declared: program.declared,
            body: Some(program.body),
            must_be_valid: !is_mutant,
        }
    };
    let tally = Tally::of((first..first + setting("GRAIN_CASES", 1500)).map(case));
    assert!(tally.valid > tally.cases / 5 && tally.invalid > tally.cases / 3, "the cases are one-sided");
    tally.assert_agreement();
}

#[test]
#[ignore = "needs GRAIN_CORPUS, a directory of shaders"]
fn shaders_that_others_wrote() {
    let mut files = Vec::new();
    find_shaders(Path::new(&std::env::var_os("GRAIN_CORPUS").expect("GRAIN_CORPUS is set")), &mut files);
    let case = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).ok()?;
        // An extension makes the verdict the driver's, and a `#line` hides which line the oracle means.
        let is_comparable =
            !["#extension", "#line", "# line", "GL_A", "GL_E", "GL_N"].iter().any(|part| text.contains(part));
        let declared = text
            .lines()
            .map(|line| if line.contains("version") && line.trim_start().starts_with('#') { "" } else { line });
        let stage = if path.extension()? == "vert" { Stage::Vertex } else { Stage::Fragment };
        let (name, declared) = (path.display().to_string(), declared.map(String::from).collect());
        is_comparable.then_some(Case { name, stage, declared, body: None, must_be_valid: false })
    };
    files.sort();
    Tally::of(files.into_iter().filter_map(case)).assert_agreement();
}

fn find_shaders(directory: &Path, files: &mut Vec<PathBuf>) {
    for path in std::fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            find_shaders(&path, files);
        } else if path.extension().is_some_and(|extension| extension == "vert" || extension == "frag") {
            files.push(path);
        }
    }
}
