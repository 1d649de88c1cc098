//! The three programs from outside: command line, protocol, OpenGL, windows and real editors.

mod bundles;
mod command_line;
mod driver;
mod neovim;
mod server;
mod simulation;
mod support;
mod window;
