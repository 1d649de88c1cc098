//! Each request: its parameters to a file and an offset, and the feature's answer to the protocol's types.

pub mod changes;
pub mod commands;
pub mod decoration;
pub mod navigation;
pub mod typing;
