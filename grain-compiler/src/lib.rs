//! Grain's compiler: scripts and effect files become a checked system, and that becomes shaders.
//!
//! Start at [`Workspace`]. The crate serves the other Grain crates; its interface is not stable.
#![forbid(unsafe_code)]

pub mod builtins;
mod check;
mod code;
pub mod codegen;
mod diagnostic;
pub mod effect;
pub mod ir;
pub mod link;
mod optimise;
pub mod report;
mod source;
mod system;
pub mod types;
mod value;
pub mod workspace;

pub use check::{Access, COMPONENT_NAMES, Checked, Reference, Target};
pub use code::Code;
pub use diagnostic::{Action, Diagnostic, Fix, Severity, nearest, tidy};
pub use effect::Effect;
pub use source::{Location, Source, Stage, is_effect_file, is_grain_file};
pub use system::{MOST_ATTRIBUTES, REQUIRE_DEPTH, System, Unit};
pub use value::Value;
pub use workspace::Workspace;
