//! The package in `editors/nvim`, in real Neovim. The scenarios are in its `tests` directory.

use std::process::Command;

use crate::support::screen::Screen;
use crate::support::{Output, Sandbox, programs, repository, wait_for};

/// Neovim with only our programs on its PATH's front, and its own directories inside the sandbox.
fn neovim(sandbox: &Sandbox) -> Command {
    let path = std::env::var_os("PATH").unwrap();
    let mut command = sandbox.command("nvim");
    command.env(
        "PATH",
        std::env::join_paths([programs().to_owned()].into_iter().chain(std::env::split_paths(&path))).unwrap(),
    );
    for (kind, directory) in [("CONFIG", ".config"), ("DATA", ".local/share"), ("STATE", ".local/state")] {
        command.env(format!("XDG_{kind}_HOME"), sandbox.root.join(directory));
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

#[test]
fn a_fix_a_format_a_rename_and_the_generated_glsl() {
    scenario(&mut neovim(&Sandbox::new(&[])), "changing.lua");
}

#[test]
fn file_types_highlighting_indentation_and_comments() {
    scenario(&mut neovim(&Sandbox::new(&[])), "language.lua");
}

#[test]
fn the_preview_opens_and_is_gone_after_quitting() {
    let (sandbox, screen) = (Sandbox::new(&[]), Screen::new([800, 600]));
    scenario(neovim(&sandbox).env("DISPLAY", &screen.display), "preview.lua");
    wait_for("the window to go", || (screen.input("search --name Grain").status == 1).then_some(()));
}

/// The block of `docs/editors.md` that holds `marker`, and a home directory with the repository where that expects it.
fn instructions(marker: &str) -> (String, Sandbox) {
    let page = std::fs::read_to_string(repository().join("docs/editors.md")).unwrap();
    let block = page.split("```").skip(1).step_by(2).find(|block| block.contains(marker)).unwrap();
    let home = Sandbox::new(&[]);
    std::os::unix::fs::symlink(repository(), home.root.join("grain-tools")).unwrap();
    (block.split_once('\n').unwrap().1.to_owned(), home)
}

/// Starts Neovim as a user does, with its own configuration and no flag that points at the package.
fn assert_installed(home: &Sandbox) {
    let run = "lua local ok, why = pcall(require, 'installed'); print(why); vim.cmd(ok and 'qall!' or 'cquit')";
    Output::of(neovim(home).env("HOME", &home.root).args(["-c", run])).expect(0);
}

#[test]
fn the_instructions_for_a_plain_package_work() {
    let (commands, home) = instructions("site/pack");
    Output::of(home.command("sh").env("HOME", &home.root).args(["-ec", &commands])).expect(0);
    assert_installed(&home);
}

#[test]
#[ignore = "needs LAZY_NVIM, the path of a checkout of lazy.nvim"]
fn the_instructions_for_lazy_nvim_work() {
    let (spec, home) = instructions("dir =");
    let start = "vim.opt.runtimepath:prepend((assert(vim.env.LAZY_NVIM, 'LAZY_NVIM is not set')))";
    home.write(".config/nvim/init.lua", format!("{start}\nrequire('lazy').setup({{ {spec} }})"));
    assert_installed(&home);
}
