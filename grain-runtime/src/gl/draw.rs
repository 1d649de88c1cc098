//! Draw calls. No shader reads vertex data: each works from `gl_VertexID`.

use glow::HasContext;
use grain_compiler::effect::{Blend, Shape};

use super::{Gl, created};
use crate::Error;

/// The most quads whose corners 16-bit indices can count, leaving out the index that ES takes as a restart.
const QUADS_IN_A_DRAW: usize = 16383;
/// Keeps the count of a triangle batch's vertices well inside an `int`.
const OTHERS_IN_A_DRAW: usize = 1 << 24;
/// More would leave a core idle in a small pool, and fewer would pay for the flushes.
const POINTS_IN_A_FLUSH: usize = 2048;

pub struct Geometry {
    gl: Gl,
    vertex_array: glow::VertexArray,
    quad_indices: glow::Buffer,
    /// llvmpipe sorts shapes into tiles on the calling thread, and its other threads idle until a flush.
    flushes: bool,
}

impl Geometry {
    pub fn new(gl: &Gl) -> Result<Self, Error> {
        let indices: Vec<u16> =
            (0..QUADS_IN_A_DRAW as u16).flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner)).collect();
        unsafe {
            let geometry = Geometry {
                gl: gl.clone(),
                vertex_array: created(gl.create_vertex_array())?,
                quad_indices: created(gl.create_buffer())?,
                flushes: gl.text(glow::RENDERER).starts_with("llvmpipe"),
            };
            gl.bind_vertex_array(Some(geometry.vertex_array));
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(geometry.quad_indices));
            gl.buffer_data_u8_slice(glow::ELEMENT_ARRAY_BUFFER, bytemuck::cast_slice(&indices), glow::STATIC_DRAW);
            Ok(geometry)
        }
    }

    /// Runs the active program once for each texel of the viewport.
    pub fn cover(&self) {
        unsafe {
            self.gl.bind_vertex_array(Some(self.vertex_array));
            self.gl.draw_arrays(glow::TRIANGLES, 0, 3);
        }
    }

    /// Draws from the host's vertex array.
    pub fn instances(&self, primitive: u32, vertices: i32, instances: i32) {
        unsafe { self.gl.draw_arrays_instanced(primitive, 0, vertices, instances) }
    }

    pub fn blend(&self, blend: Blend) {
        let behind = if blend == Blend::Add { glow::ONE } else { glow::ONE_MINUS_SRC_ALPHA };
        self.gl.switch(glow::BLEND, blend != Blend::None);
        unsafe { self.gl.blend_func_separate(glow::SRC_ALPHA, behind, glow::ONE, glow::ONE_MINUS_SRC_ALPHA) }
    }

    /// Draws a shape for each of `slots`, telling `set_first` where each draw call starts.
    pub fn shapes(&self, shape: Shape, slots: std::ops::Range<usize>, set_first: impl Fn(i32)) {
        let gl = &self.gl;
        let batch = match shape {
            Shape::Point if self.flushes => POINTS_IN_A_FLUSH,
            _ if self.flushes || shape == Shape::Quad => QUADS_IN_A_DRAW,
            _ => OTHERS_IN_A_DRAW,
        };
        unsafe {
            gl.bind_vertex_array(Some(self.vertex_array));
            for first in slots.clone().step_by(batch) {
                let count = (slots.end - first).min(batch) as i32;
                set_first(first as i32);
                match shape {
                    Shape::Point => gl.draw_arrays(glow::POINTS, 0, count),
                    Shape::Triangle => gl.draw_arrays(glow::TRIANGLES, 0, 3 * count),
                    Shape::Quad => gl.draw_elements(glow::TRIANGLES, 6 * count, glow::UNSIGNED_SHORT, 0),
                }
                if self.flushes && count as usize == batch {
                    gl.flush();
                }
            }
        }
    }
}

impl Drop for Geometry {
    fn drop(&mut self) {
        unsafe {
            self.gl.delete_vertex_array(self.vertex_array);
            self.gl.delete_buffer(self.quad_indices);
        }
    }
}
