//! The language server, through the protocol.

mod completion;
mod diagnostics;
mod hover;
mod lifetime;
