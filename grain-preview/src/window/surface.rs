//! A window with an OpenGL context.

use std::num::NonZeroU32;
use std::sync::Arc;

use glow::HasContext;
use glutin::config::{ColorBufferType, Config, ConfigTemplateBuilder};
use glutin::context::PossiblyCurrentContext;
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use grain_runtime::Device;
use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

use crate::Error;

/// The context stays current. What is made from it must be dropped first.
pub struct Surface {
    pub device: Device,
    pub gl: Arc<glow::Context>,
    context: PossiblyCurrentContext,
    surface: glutin::surface::Surface<WindowSurface>,
    pub window: Window,
}

impl Surface {
    pub fn open(
        event_loop: &ActiveEventLoop,
        title: &str,
        [width, height]: [u32; 2],
        is_embedded: bool,
    ) -> Result<Surface, Error> {
        let attributes = Window::default_attributes()
            .with_title(title)
            .with_inner_size(LogicalSize::new(width, height))
            .with_active(false);
        let builder = DisplayBuilder::new().with_window_attributes(Some(attributes));
        let (gl, context, surface, window) = connect(event_loop, builder, is_embedded)
            .map_err(|reason| Error::Failed(format!("cannot open a window with OpenGL 3.3: {reason}")))?;
        let gl = Arc::new(gl);
        // SAFETY: the context is current, stays so on this thread, and is dropped after the device.
        Ok(Surface { device: unsafe { Device::new(gl.clone()) }?, gl, context, surface, window })
    }

    pub fn resize(&self) {
        self.window.resize_surface(&self.surface, &self.context);
    }

    pub fn finish(&self) {
        unsafe { self.gl.finish() }
    }

    pub fn present(&self) -> Result<(), Error> {
        self.window.pre_present_notify();
        self.surface
            .swap_buffers(&self.context)
            .map_err(|reason| Error::Failed(format!("cannot show a frame: {reason}")))
    }
}

type Connection = (glow::Context, PossiblyCurrentContext, glutin::surface::Surface<WindowSurface>, Window);

fn connect(
    event_loop: &ActiveEventLoop,
    builder: DisplayBuilder,
    is_embedded: bool,
) -> Result<Connection, Box<dyn std::error::Error>> {
    let (api, attributes) = crate::headless::request(is_embedded);
    let template =
        ConfigTemplateBuilder::new().with_api(api).with_alpha_size(0).with_depth_size(0).with_stencil_size(0);
    let plainest = |configs: Box<dyn Iterator<Item = Config> + '_>| {
        // EGL lists the deepest colours first, and a Wayland compositor may be unable to show them.
        let usual = Some(ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 });
        let frills = |config: &Config| (config.color_buffer_type() != usual, config.num_samples(), config.alpha_size());
        // glutin reports an error itself when there is no configuration.
        configs.min_by_key(frills).expect("at least one configuration")
    };
    let (window, config) = builder.build(event_loop, template, plainest)?;
    let window = window.ok_or("no window was made")?;
    let handle = window.window_handle()?.as_raw();
    let attributes = attributes.build(Some(handle));
    // On Wayland a swap that waits would block for as long as the window is hidden, and winit paces the frames.
    let interval = match handle {
        RawWindowHandle::Wayland(_) => SwapInterval::DontWait,
        _ => SwapInterval::Wait(NonZeroU32::MIN),
    };
    let display = config.display();
    // SAFETY: the window outlives the surface and the context, and the functions are loaded once that is current.
    unsafe {
        let surface = display.create_window_surface(&config, &window.build_surface_attributes(Default::default())?)?;
        let context = display.create_context(&config, &attributes)?.make_current(&surface)?;
        // If this fails, frames are paced by our own timer.
        let _ = surface.set_swap_interval(&context, interval);
        Ok((glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)), context, surface, window))
    }
}
