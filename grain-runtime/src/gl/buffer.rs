//! State in a vertex buffer, for transform feedback.

use glow::HasContext;
use grain_compiler::effect::Shape;

use super::{Gl, created};
use crate::Error;

/// So many `vec4`s for each slot.
pub struct Buffer {
    gl: Gl,
    handle: glow::Buffer,
    vertex_array: glow::VertexArray,
    slots: usize,
    parts: usize,
}

impl Buffer {
    pub fn new(gl: &Gl, slots: usize, parts: usize) -> Result<Self, Error> {
        let size = i32::try_from(16 * slots * parts)
            .map_err(|_| Error::Device("the state is over 2 GiB, the limit of the back end `feedback`".into()))?;
        unsafe {
            let buffer = Buffer {
                gl: gl.clone(),
                handle: created(gl.create_buffer())?,
                vertex_array: created(gl.create_vertex_array())?,
                slots,
                parts,
            };
            gl.bind_vertex_array(Some(buffer.vertex_array));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffer.handle));
            gl.buffer_data_size(glow::ARRAY_BUFFER, size, glow::DYNAMIC_COPY);
            for part in 0..parts as u32 {
                gl.enable_vertex_attrib_array(part);
                gl.vertex_attrib_pointer_f32(part, 4, glow::FLOAT, false, 16 * parts as i32, 16 * part as i32);
            }
            Ok(buffer)
        }
    }

    pub fn write(&self, floats: &[f32]) {
        unsafe {
            self.gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.handle));
            self.gl.buffer_sub_data_u8_slice(glow::ARRAY_BUFFER, 0, bytemuck::cast_slice(floats));
        }
    }

    /// This waits for the GPU.
    pub fn read(&self) -> Vec<f32> {
        let mut floats = vec![0.0; 4 * self.parts * self.slots];
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut floats);
        unsafe {
            self.gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.handle));
            let mapped = self.gl.map_buffer_range(glow::ARRAY_BUFFER, 0, bytes.len() as i32, glow::MAP_READ_BIT);
            if !mapped.is_null() {
                mapped.copy_to_nonoverlapping(bytes.as_mut_ptr(), bytes.len());
                self.gl.unmap_buffer(glow::ARRAY_BUFFER);
            }
        }
        floats
    }

    /// Draws a shape for each slot with the active program.
    pub fn draw(&self, shape: Shape) {
        let (gl, slots) = (&self.gl, self.slots as i32);
        unsafe {
            gl.bind_vertex_array(Some(self.vertex_array));
            (0..self.parts as u32).for_each(|part| gl.vertex_attrib_divisor(part, (shape != Shape::Point).into()));
            match shape {
                Shape::Point => gl.draw_arrays(glow::POINTS, 0, slots),
                Shape::Triangle => gl.draw_arrays_instanced(glow::TRIANGLES, 0, 3, slots),
                Shape::Quad => gl.draw_arrays_instanced(glow::TRIANGLE_STRIP, 0, 4, slots),
            }
        }
    }

    /// Runs the active program over every slot, and captures its outputs in `next`. A whole framebuffer must be bound.
    pub fn feed(&self, next: &Buffer) {
        let gl = &self.gl;
        unsafe {
            // WebGL lets no buffer be bound for two uses at once.
            gl.bind_buffer(glow::ARRAY_BUFFER, None);
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, Some(next.handle));
            gl.enable(glow::RASTERIZER_DISCARD);
            gl.begin_transform_feedback(glow::POINTS);
            self.draw(Shape::Point);
            gl.end_transform_feedback();
            gl.disable(glow::RASTERIZER_DISCARD);
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, None);
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        unsafe {
            self.gl.delete_vertex_array(self.vertex_array);
            self.gl.delete_buffer(self.handle);
        }
    }
}
