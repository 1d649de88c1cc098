//! GLSL from the checked tree: the fused passes of an effect, and the separate passes of a bundle.

mod bundle;
mod expression;
mod layout;
mod lines;
mod names;
mod plan;
mod render;
mod source_map;
mod state;
mod statement;
mod step;
mod support;
pub mod uniforms;
mod writer;

pub use self::bundle::{Bundle, BundleError};
pub use self::layout::{Layout, Placement};
pub use self::plan::{EmitterPlan, Param, Plan, Program, RenderPlan, SystemPlan};
pub use self::source_map::Shader;
