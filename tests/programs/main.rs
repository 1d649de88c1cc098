//! The three programs from outside: command line, protocol, OpenGL, windows and real editors.

mod bundles;
mod command_line;
mod docs;
mod driver;
mod grammars;
mod neovim;
mod saved_forms;
mod server;
mod simulation;
mod support;
mod vscode;
mod window;
