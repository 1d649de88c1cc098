//! GLSL from the checked tree: the fused passes of an effect, and the separate passes of a bundle.

mod access;
mod bundle;
mod entry;
mod events;
mod expression;
mod faults;
mod layout;
mod lines;
mod names;
mod plan;
mod probe;
mod render;
mod source_map;
mod state;
mod statement;
mod step;
mod support;
mod target;
pub mod uniforms;
mod writer;

pub use self::bundle::{Bundle, BundleError};
pub use self::faults::Fault;
pub use self::layout::{Layout, Placement};
pub use self::plan::{Build, EmitterPlan, EntryName, Image, Param, ParentPlan, Plan, Program, RenderPlan, SystemPlan};
pub use self::source_map::Shader;
pub use self::step::cover;
pub use self::target::{Backend, Target};
