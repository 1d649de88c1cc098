//! Runs Grain particle effects on an OpenGL 3.3 context that the host owns.
//!
//! A [`Device`] loads an [`Effect`], of which each [`Instance`] is one run. It also loads a [`Bundle`], whose passes the
//! host calls itself. Every call leaves the host's GL state as it found it, and everything frees its objects when dropped.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let context = grain_preview::Headless::new()?;
//! # let gl = context.gl.clone();
//! # let directory = tempfile::tempdir()?;
//! # let path = directory.path().join("puff.effect.toml");
//! # std::fs::write(&path, "[[system]]\nname = 'smoke'\ncapacity = 100\n[[system.emitter]]\nscript = 'point'\nrate = 0")?;
//! // SAFETY: `gl` stays current on this thread.
//! let device = unsafe { grain_runtime::Device::new(gl) }?;
//! let mut puff = device.load_effect(path)?.instance()?;
//! puff.set_param("emission_point", &[3.0, 4.0])?;
//! assert!(puff.set_param("emission_point", &[3.0]).is_err());
//! puff.burst("smoke", 20)?;
//! puff.step();
//!
//! let particles = puff.read("smoke")?;
//! assert_eq!(particles.live().count(), 20);
//! assert_eq!(particles.attribute("position")?.get(0), [3.0, 4.0]);
//! # Ok(()) }
//! ```

mod bands;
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
