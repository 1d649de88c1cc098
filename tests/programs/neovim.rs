//! The package in `editors/nvim`, in real Neovim. The scenarios are in its `tests` directory.

use std::process::Command;

use crate::support::{Output, Sandbox, programs, repository};

/// Neovim with only our programs on its PATH's front, and its own directories inside the sandbox.
fn neovim(sandbox: &Sandbox) -> Command {
    let path = std::env::var_os("PATH").unwrap();
    let mut command = sandbox.command("nvim");
    command.env(
        "PATH",
        std::env::join_paths([programs().to_owned()].into_iter().chain(std::env::split_paths(&path))).unwrap(),
    );
    for kind in ["CONFIG", "DATA", "STATE"] {
        command.env(format!("XDG_{kind}_HOME"), sandbox.root.join(format!(".{}", kind.to_lowercase())));
    }
    command.env("LUA_PATH", repository().join("editors/nvim/tests/?.lua;;")).args(["--headless", "-i", "NONE", "-n"]);
    command
}

fn scenario(command: &mut Command, name: &str) {
    let package = repository().join("editors/nvim");
    command.env("PACKAGE", &package).args([
        "--clean",
        "--cmd",
        "lua vim.opt.runtimepath:prepend(vim.env.PACKAGE)",
        "-l",
    ]);
    Output::of(command.arg(package.join("tests").join(name))).expect(0);
}

#[test]
fn typing_gives_diagnostics_hover_and_completion() {
    scenario(&mut neovim(&Sandbox::new(&[])), "editing.lua");
}
