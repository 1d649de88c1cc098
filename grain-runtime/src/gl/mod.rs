//! Every call into OpenGL. Each type owns its objects and frees them when dropped.
//!
//! All of the `unsafe` here rests on one promise, made to [`crate::Device::new`]: the context is current whenever
//! anything made from it is used or dropped.

mod buffer;
mod draw;
mod guard;
mod program;
mod query;
mod texture;

use std::sync::Arc;

use glow::HasContext;

pub use self::buffer::Buffer;
pub use self::draw::Geometry;
pub use self::guard::{Guard, UNITS};
pub use self::program::{Program, Uniform};
pub use self::query::Query;
pub use self::texture::{Framebuffer, Texture};
use crate::Error;

#[derive(Clone)]
pub struct Gl(Arc<glow::Context>);

impl std::ops::Deref for Gl {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        &self.0
    }
}

impl crate::Device {
    /// Takes up the host's context, which must be OpenGL 3.3, OpenGL ES 3.0, or later.
    ///
    /// # Safety
    ///
    /// The context must be current on this thread now, and whenever the device or anything made from it is used
    /// or dropped.
    pub unsafe fn new(gl: Arc<glow::Context>) -> Result<Self, Error> {
        Self::on(Gl(gl))
    }
}

impl Gl {
    pub fn limit(&self, name: u32) -> usize {
        unsafe { self.get_parameter_i32(name) }.max(0) as usize
    }

    pub fn text(&self, name: u32) -> String {
        unsafe { self.get_parameter_string(name) }
    }

    pub fn is_embedded(&self) -> bool {
        self.version().is_embedded
    }

    fn switch(&self, capability: u32, on: bool) {
        unsafe { if on { self.enable(capability) } else { self.disable(capability) } }
    }
}

fn created<T>(result: Result<T, String>) -> Result<T, Error> {
    result.map_err(|reason| Error::Device(format!("the driver cannot make an object: {reason}")))
}
