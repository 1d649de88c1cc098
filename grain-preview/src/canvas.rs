//! A picture in GPU memory to draw into and read back.

use std::sync::Arc;

use glow::HasContext;
use image::RgbImage;

use crate::Error;

/// Its context must be current whenever it is used or dropped.
pub struct Canvas {
    gl: Arc<glow::Context>,
    framebuffer: glow::Framebuffer,
    pixels: glow::Renderbuffer,
    size: [u32; 2],
}

impl Canvas {
    pub fn new(gl: &Arc<glow::Context>, size: [u32; 2]) -> Result<Self, Error> {
        let [width, height] = size;
        unsafe {
            let most = gl.get_parameter_i32(glow::MAX_RENDERBUFFER_SIZE) as u32;
            if width.max(height) > most {
                return Err(Error::Failed(format!(
                    "a picture of {width}x{height} is too large: this device's limit is {most} a side"
                )));
            }
            let (framebuffer, pixels) =
                (gl.create_framebuffer().map_err(Error::Failed)?, gl.create_renderbuffer().map_err(Error::Failed)?);
            let canvas = Canvas { gl: gl.clone(), framebuffer, pixels, size };
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(pixels));
            gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, width as i32, height as i32);
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, Some(pixels));
            match gl.check_framebuffer_status(glow::FRAMEBUFFER) {
                glow::FRAMEBUFFER_COMPLETE => Ok(canvas),
                _ => Err(Error::Failed(format!("the device has no room for a picture of {width}x{height}"))),
            }
        }
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Makes this the target of drawing, and fills it.
    pub fn begin(&self, background: [f64; 3]) {
        begin_on(&self.gl, Some(self.framebuffer), [0, 0, self.size[0], self.size[1]], background);
    }

    pub fn read(&self) -> RgbImage {
        let [width, height] = self.size;
        let mut pixels = image::RgbaImage::new(width, height);
        unsafe {
            self.gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.framebuffer));
            let data = glow::PixelPackData::Slice(Some(&mut pixels));
            self.gl.read_pixels(0, 0, width as i32, height as i32, glow::RGBA, glow::UNSIGNED_BYTE, data);
        }
        // GL's first row is the bottom one.
        image::DynamicImage::from(pixels).flipv().into_rgb8()
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        unsafe {
            self.gl.delete_framebuffer(self.framebuffer);
            self.gl.delete_renderbuffer(self.pixels);
        }
    }
}

/// Fills a framebuffer, or the window, and aims drawing at `viewport` in it.
pub(crate) fn begin_on(
    gl: &glow::Context,
    framebuffer: Option<glow::Framebuffer>,
    viewport: [u32; 4],
    background: [f64; 3],
) {
    let ([x, y, width, height], [red, green, blue]) =
        (viewport.map(|number| number as i32), background.map(|part| part as f32));
    unsafe {
        gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
        gl.disable(glow::SCISSOR_TEST);
        gl.viewport(x, y, width, height);
        gl.clear_color(red, green, blue, 1.0);
        gl.clear(glow::COLOR_BUFFER_BIT);
    }
}

/// The milliseconds that `work` takes, until the GPU has finished it.
pub(crate) fn timed(gl: &glow::Context, work: impl FnOnce()) -> f64 {
    unsafe { gl.finish() };
    let start = std::time::Instant::now();
    work();
    unsafe { gl.finish() };
    start.elapsed().as_secs_f64() * 1000.0
}
