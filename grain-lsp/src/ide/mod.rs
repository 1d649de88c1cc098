//! The editor features, one to a file.

pub mod actions;
pub mod colors;
pub mod completion;
pub mod definition;
mod edit;
mod effect_file;
pub mod folding;
pub mod generated;
pub mod highlighting;
pub mod hover;
mod info;
pub mod inlay_hints;
mod lineage;
mod project;
pub mod references;
pub mod rename;
pub mod rename_script;
mod script;
pub mod selection;
pub mod signature;
pub mod symbols;

pub use self::edit::Edit;
pub use self::info::Info;
pub use self::project::Project;
