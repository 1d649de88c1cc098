//! An OpenGL context with no window and no display, through EGL.

use std::sync::Arc;

use glow::HasContext;
use glutin::config::Api;
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use grain_runtime::Device;

use crate::Error;

/// What to ask glutin for: OpenGL 3.3 core, or OpenGL ES 3.0.
pub(crate) fn request(is_embedded: bool) -> (Api, ContextAttributesBuilder) {
    let builder = ContextAttributesBuilder::new();
    match is_embedded {
        true => (Api::GLES3, builder.with_context_api(ContextApi::Gles(Some(Version::new(3, 0))))),
        false => (
            Api::OPENGL,
            builder.with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3)))).with_profile(GlProfile::Core),
        ),
    }
}

/// A context that is current on the thread that made it. What is made from it must be dropped first.
pub struct Headless {
    pub device: Device,
    pub gl: Arc<glow::Context>,
    _context: Box<dyn std::any::Any>,
}

impl Headless {
    pub fn new() -> Result<Self, Error> {
        Self::open(false, |_| {})
    }

    /// With OpenGL ES 3.0.
    pub fn embedded() -> Result<Self, Error> {
        Self::open(true, |_| {})
    }

    /// `report` is told of every error and undefined behaviour that the driver notices, apart from shaders' errors.
    pub fn with_debug_output(report: impl Fn(&str) + Send + Sync + 'static) -> Result<Self, Error> {
        Self::open(false, |gl| unsafe {
            gl.enable(glow::DEBUG_OUTPUT);
            gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
            gl.debug_message_callback(move |source, kind, _, _, message| {
                if source != glow::DEBUG_SOURCE_SHADER_COMPILER
                    && matches!(kind, glow::DEBUG_TYPE_ERROR | glow::DEBUG_TYPE_UNDEFINED_BEHAVIOR)
                {
                    report(message)
                }
            });
        })
    }

    fn open(is_embedded: bool, prepare: impl FnOnce(&mut glow::Context)) -> Result<Self, Error> {
        let (mut gl, context) = egl::open(is_embedded).map_err(|reason| {
            Error::Failed(format!("cannot get OpenGL without a window: {reason}\nOn Debian and Ubuntu, install libegl1, libegl-mesa0 and libgl1-mesa-dri."))
        })?;
        prepare(&mut gl);
        let gl = Arc::new(gl);
        // SAFETY: the context is current, stays so on this thread, and is dropped after the device.
        Ok(Self { device: unsafe { Device::new(gl.clone()) }?, gl, _context: context })
    }
}

type Opened = (glow::Context, Box<dyn std::any::Any>);

#[cfg(not(target_vendor = "apple"))]
mod egl {
    use glutin::api::egl::device::Device;
    use glutin::api::egl::display::Display;
    use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};

    use glutin::prelude::*;

    use super::Opened;

    /// Takes the first device that works.
    pub fn open(is_embedded: bool) -> Result<Opened, String> {
        let mut outcome = Err("EGL knows no device".to_owned());
        for device in Device::query_devices().map_err(|error| format!("EGL is missing or too old ({error})"))? {
            outcome = outcome.or_else(|_| open_on(&device, is_embedded).map_err(|error| error.to_string()));
        }
        outcome
    }

    fn open_on(device: &Device, is_embedded: bool) -> Result<Opened, Box<dyn std::error::Error>> {
        let (api, attributes) = super::request(is_embedded);
        let template =
            ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty()).with_api(api).build();
        // SAFETY: no native display or window is handed over, and the functions are loaded once the context is current.
        unsafe {
            let display = Display::with_device(device, None)?;
            let config = display.find_configs(template)?.next().ok_or("the device has no OpenGL configuration")?;
            let context = display.create_context(&config, &attributes.build(None))?.make_current_surfaceless()?;
            Ok((glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)), Box::new(context)))
        }
    }
}

#[cfg(target_vendor = "apple")]
mod egl {
    pub fn open(_is_embedded: bool) -> Result<super::Opened, String> {
        Err("macOS has no EGL; export from the window instead".to_owned())
    }
}
