//! Runs Grain particle effects on an OpenGL 3.3 context that the host owns.

mod clock;
mod device;
mod effect;
mod emission;
mod error;
#[allow(unsafe_code)]
mod gl;
mod instance;
mod params;
mod particles;
mod pool;
mod store;

pub use device::Device;
pub use effect::Effect;
pub use error::{Error, Report};
pub use glow;
pub use instance::Instance;
pub use particles::{Attribute, Particles};
