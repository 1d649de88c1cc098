//! The language server, through the protocol.

mod changes;
mod completion;
mod decoration;
mod diagnostics;
mod hover;
mod lifetime;
mod navigation;
mod previews;
mod typing_all_day;
mod workspaces;
