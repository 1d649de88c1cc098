//! The three programs from outside: command line, protocol, OpenGL, windows and real editors.

mod backends;
mod bundles;
mod command_line;
mod controls;
mod docs;
mod driver;
mod economy;
mod emission;
mod gallery;
mod grammars;
mod hosts;
mod library;
mod neovim;
mod optimiser;
mod saved_forms;
mod server;
mod simulation;
mod support;
mod vscode;
mod webgpu;
mod window;
