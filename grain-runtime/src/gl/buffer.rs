//! State in a vertex buffer, for transform feedback.

use std::ops::Range;

use glow::HasContext;
use grain_compiler::effect::Shape;

use super::{Gl, created};
use crate::Error;

/// Each slot's floats, one slot after another.
pub struct Buffer {
    gl: Gl,
    handle: glow::Buffer,
    vertex_array: glow::VertexArray,
    slots: usize,
    /// The floats of each vertex input.
    parts: Vec<Range<usize>>,
    slot_bytes: usize,
}

impl Buffer {
    pub fn new(gl: &Gl, slots: usize, parts: &[Range<usize>]) -> Result<Self, Error> {
        let slot_bytes = 4 * parts.last().map_or(0, |part| part.end);
        let size = i32::try_from(slots * slot_bytes)
            .map_err(|_| Error::Device("the state is over 2 GiB, the limit of the back end `feedback`".into()))?;
        unsafe {
            let (handle, vertex_array) = (created(gl.create_buffer())?, created(gl.create_vertex_array())?);
            let buffer = Buffer { gl: gl.clone(), handle, vertex_array, slots, parts: parts.to_vec(), slot_bytes };
            gl.bind_vertex_array(Some(vertex_array));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(handle));
            gl.buffer_data_size(glow::ARRAY_BUFFER, size, glow::DYNAMIC_COPY);
            if gl.get_buffer_parameter_i32(glow::ARRAY_BUFFER, glow::BUFFER_SIZE) != size {
                return Err(Error::Device("the device has no room for this capacity".into()));
            }
            (0..parts.len() as u32).for_each(|index| gl.enable_vertex_attrib_array(index));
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
        let mut floats = vec![0.0; self.slots * self.slot_bytes / 4];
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

    /// Draws a shape for each of `slots` with the active program, which sees the first of them as number 0.
    pub fn draw(&self, shape: Shape, slots: Range<usize>) {
        let (gl, count) = (&self.gl, slots.len() as i32);
        unsafe {
            gl.bind_vertex_array(Some(self.vertex_array));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.handle));
            // GL 3.3 has no first instance, so the inputs move instead.
            for (index, part) in (0..).zip(&self.parts) {
                let (stride, offset) =
                    (self.slot_bytes as i32, (slots.start * self.slot_bytes + 4 * part.start) as i32);
                gl.vertex_attrib_pointer_f32(index, part.len() as i32, glow::FLOAT, false, stride, offset);
                gl.vertex_attrib_divisor(index, (shape != Shape::Point).into());
            }
            // WebGL lets no buffer be bound for two uses at once.
            gl.bind_buffer(glow::ARRAY_BUFFER, None);
            match shape {
                Shape::Point => gl.draw_arrays(glow::POINTS, 0, count),
                Shape::Triangle => gl.draw_arrays_instanced(glow::TRIANGLES, 0, 3, count),
                Shape::Quad => gl.draw_arrays_instanced(glow::TRIANGLE_STRIP, 0, 4, count),
            }
        }
    }

    /// Runs the active program over `slots`, and captures its outputs in `next`. A whole framebuffer must be bound.
    pub fn feed(&self, next: &Buffer, slots: Range<usize>) {
        const TARGET: u32 = glow::TRANSFORM_FEEDBACK_BUFFER;
        let (gl, [offset, size]) = (&self.gl, [slots.start, slots.len()].map(|slots| (slots * self.slot_bytes) as i32));
        unsafe {
            let general = gl.get_parameter_buffer(glow::TRANSFORM_FEEDBACK_BUFFER_BINDING);
            let name = gl.get_parameter_indexed_i32(glow::TRANSFORM_FEEDBACK_BUFFER_BINDING, 0);
            let range = [glow::TRANSFORM_FEEDBACK_BUFFER_START, glow::TRANSFORM_FEEDBACK_BUFFER_SIZE]
                .map(|name| gl.get_parameter_indexed_i64(name, 0) as i32);
            gl.bind_buffer_range(TARGET, 0, Some(next.handle), offset, size);
            gl.enable(glow::RASTERIZER_DISCARD);
            gl.begin_transform_feedback(glow::POINTS);
            self.draw(Shape::Point, slots);
            gl.end_transform_feedback();
            gl.disable(glow::RASTERIZER_DISCARD);
            match (std::num::NonZeroU32::new(name as u32).map(glow::NativeBuffer), range) {
                (hosts, [_, 0]) => gl.bind_buffer_base(TARGET, 0, hosts),
                (hosts, [offset, size]) => gl.bind_buffer_range(TARGET, 0, hosts, offset, size),
            }
            gl.bind_buffer(TARGET, general);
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
