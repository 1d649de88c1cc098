//! The extension in `editors/vscode`. Its tests are in its `test` directory; their screenshots go to `target/tmp`.

use std::path::Path;
use std::process::Command;

use crate::support::screen::Screen;
use crate::support::{Output, programs, repository};

fn node_test(file: &str) -> Command {
    let mut command = Command::new("node");
    command.args(["--test", file]).current_dir(repository().join("editors/vscode")).env("GRAIN_BIN", programs());
    command
}

#[test]
fn the_grammar_and_the_problem_matcher() {
    Output::of(&mut node_test("test/grammar.test.mjs")).expect(0);
}

#[test]
fn the_built_extension_in_the_real_workbench() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (vsix, screen) = (scratch.join("grain-particles.vsix"), Screen::new([1000, 700]));
    Output::of(Command::new(repository().join("scripts/package-vscode")).arg(programs()).arg(&vsix)).expect(0);
    let mut command = node_test("test/workbench.test.mjs");
    command
        .env("GRAIN_VSIX", vsix)
        .env("GRAIN_SCREENSHOTS", scratch)
        .env("DISPLAY", &screen.display)
        .env_remove("WAYLAND_DISPLAY");
    Output::of(&mut command).expect(0);
}
