//! Runs Grain particle effects on an OpenGL 3.3 context that the host owns.

mod bundle;
mod clock;
mod device;
mod effect;
mod emission;
mod error;
#[allow(unsafe_code)]
mod gl;
mod instance;
mod knobs;
mod params;
mod particles;
mod picture;
mod pool;
mod snapshot;
mod store;

pub use bundle::{Bundle, BundlePass, BundlePool};
pub use device::Device;
pub use effect::Effect;
pub use error::{Error, Report};
pub use glow;
pub use instance::Instance;
#[doc(hidden)]
pub use knobs::{Knob, KnobKey};
pub use particles::{Attribute, Particles};
#[doc(hidden)]
pub use picture::Picture;
pub use snapshot::Snapshot;
