//! Grain's language server.
//!
//! `ide` holds the features, which take a file and an offset and return plain data. Only `server` knows the protocol.
//! The crate serves the `grain-lsp` program; its interface is not stable.
#![forbid(unsafe_code)]

mod ide;
mod server;

pub use server::{run, serve};
