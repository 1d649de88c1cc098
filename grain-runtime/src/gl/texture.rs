//! Float textures, and the framebuffers that write to them.

use glow::{HasContext, PixelPackData, PixelUnpackData};

use grain_compiler::codegen::uniforms::GROUP_SIDE;

use super::{Gl, created};
use crate::Error;

pub struct Texture {
    gl: Gl,
    handle: glow::Texture,
    size: [usize; 2],
    channels: usize,
}

/// The internal format of a float texture, and the format of its pixels.
fn formats(channels: usize) -> [u32; 2] {
    match channels {
        1 => [glow::R32F, glow::RED],
        2 => [glow::RG32F, glow::RG],
        _ => [glow::RGBA32F, glow::RGBA],
    }
}

impl Texture {
    /// A texture of 1, 2 or 4 floats, whose contents are not yet set.
    pub fn floats(gl: &Gl, size: [usize; 2], channels: usize) -> Result<Self, Error> {
        Self::new(gl, size, channels, [formats(channels)[0], glow::FLOAT, glow::NEAREST])
    }

    /// An RGBA8 texture that is filtered, and whose contents are not yet set.
    pub fn colors(gl: &Gl, size: [usize; 2]) -> Result<Self, Error> {
        Self::new(gl, size, 4, [glow::RGBA8, glow::UNSIGNED_BYTE, glow::LINEAR])
    }

    fn new(gl: &Gl, size: [usize; 2], channels: usize, [format, channel, filter]: [u32; 3]) -> Result<Self, Error> {
        let texture = Texture { gl: gl.clone(), handle: created(unsafe { gl.create_texture() })?, size, channels };
        texture.bind(0);
        let ([width, height], nothing) = (size.map(|side| side as i32), PixelUnpackData::Slice(None));
        unsafe {
            for (name, value) in [
                (glow::TEXTURE_MIN_FILTER, filter),
                (glow::TEXTURE_MAG_FILTER, filter),
                (glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE),
                (glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE),
            ] {
                gl.tex_parameter_i32(glow::TEXTURE_2D, name, value as i32);
            }
            gl.tex_image_2d(
                glow::TEXTURE_2D,
                0,
                format as i32,
                width,
                height,
                0,
                formats(channels)[1],
                channel,
                nothing,
            );
        }
        Ok(texture)
    }

    pub fn bind(&self, unit: usize) {
        unsafe {
            self.gl.active_texture(glow::TEXTURE0 + unit as u32);
            self.gl.bind_texture(glow::TEXTURE_2D, Some(self.handle));
        }
    }

    /// Four floats or four bytes for each texel, as the texture was made.
    pub fn write<T: bytemuck::Pod>(&self, texels: &[[T; 4]]) {
        assert_eq!(texels.len(), self.size[0] * self.size[1]);
        let [width, height] = self.size.map(|side| side as i32);
        let kept: Vec<T> = texels.iter().flat_map(|texel| &texel[..self.channels]).copied().collect();
        let data = PixelUnpackData::Slice(Some(bytemuck::cast_slice(&kept)));
        let channel = if size_of::<T>() == 1 { glow::UNSIGNED_BYTE } else { glow::FLOAT };
        self.bind(0);
        unsafe {
            self.gl.tex_sub_image_2d(glow::TEXTURE_2D, 0, 0, 0, width, height, formats(self.channels)[1], channel, data)
        }
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        unsafe { self.gl.delete_texture(self.handle) }
    }
}

/// Textures of one size, which one pass writes together.
pub struct Framebuffer {
    gl: Gl,
    handle: glow::Framebuffer,
    pub textures: Vec<Texture>,
}

impl Framebuffer {
    pub fn new(gl: &Gl, textures: Vec<Texture>) -> Result<Self, Error> {
        let framebuffer =
            Framebuffer { gl: gl.clone(), handle: created(unsafe { gl.create_framebuffer() })?, textures };
        let attachments: Vec<_> = (glow::COLOR_ATTACHMENT0..).take(framebuffer.textures.len()).collect();
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer.handle));
            for (&attachment, texture) in attachments.iter().zip(&framebuffer.textures) {
                gl.framebuffer_texture_2d(glow::FRAMEBUFFER, attachment, glow::TEXTURE_2D, Some(texture.handle), 0);
            }
            gl.draw_buffers(&attachments);
            // A texture that there was no memory for has no size, which leaves the framebuffer incomplete.
            if gl.check_framebuffer_status(glow::FRAMEBUFFER) != glow::FRAMEBUFFER_COMPLETE {
                return Err(Error::Device(
                    "the device has no room for this capacity, or cannot draw to float textures".into(),
                ));
            }
        }
        Ok(framebuffer)
    }

    /// Makes this the target of drawing, with a viewport over all of it.
    pub fn target(&self) {
        self.target_rows(0..self.textures[0].size[1]);
    }

    pub fn target_rows(&self, rows: std::ops::Range<usize>) {
        unsafe {
            self.gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(self.handle));
            self.gl.viewport(0, rows.start as i32, self.textures[0].size[0] as i32, rows.len() as i32);
        }
    }

    pub fn fill(&self, value: f32) {
        self.target();
        for index in 0..self.textures.len() {
            unsafe { self.gl.clear_buffer_f32_slice(glow::COLOR, index as u32, &[value; 4]) }
        }
    }

    /// Binds the textures to consecutive units.
    pub fn bind_textures(&self, first_unit: usize) {
        self.textures.iter().zip(first_unit..).for_each(|(texture, unit)| texture.bind(unit));
    }

    /// Runs the active compute program over so many rows, with the textures as its images.
    pub fn dispatch(&self, rows: usize) {
        let (gl, [columns, rows]) =
            (&self.gl, [self.textures[0].size[0], rows].map(|side| side.div_ceil(GROUP_SIDE) as u32));
        unsafe {
            for (unit, texture) in (0..).zip(&self.textures) {
                gl.bind_image_texture(
                    unit,
                    Some(texture.handle),
                    0,
                    false,
                    0,
                    glow::READ_WRITE,
                    formats(texture.channels)[0],
                );
            }
            gl.dispatch_compute(columns, rows, 1);
            gl.memory_barrier(
                glow::SHADER_IMAGE_ACCESS_BARRIER_BIT
                    | glow::TEXTURE_FETCH_BARRIER_BIT
                    | glow::FRAMEBUFFER_BARRIER_BIT
                    | glow::TEXTURE_UPDATE_BARRIER_BIT,
            );
        }
    }

    /// Every texel of one texture. This waits for the GPU.
    pub fn read(&self, index: usize) -> Vec<[f32; 4]> {
        let [width, height] = self.textures[index].size;
        let mut texels = vec![[0.0; 4]; width * height];
        let data = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut texels)));
        unsafe {
            self.gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.handle));
            self.gl.read_buffer(glow::COLOR_ATTACHMENT0 + index as u32);
            self.gl.read_pixels(0, 0, width as i32, height as i32, glow::RGBA, glow::FLOAT, data);
        }
        texels
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        unsafe { self.gl.delete_framebuffer(self.handle) }
    }
}
