//! The editor features, one to a file.

pub mod completion;
pub mod definition;
mod effect_file;
pub mod hover;
mod info;
mod project;
mod script;

pub use self::info::Info;
pub use self::project::Project;
