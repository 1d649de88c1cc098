//! Puts the context into the state that our passes assume, and the host's state back afterwards.

use glow::HasContext;

use super::Gl;

/// The most texture units that a pass may use. Over all stages, ES 3.0 promises as many, and GL 3.3 more.
pub const UNITS: usize = 32;

/// What would spoil a pass that writes state. Drawing leaves these to the host, except for the first three.
const CAPABILITIES: [u32; 6] =
    [glow::BLEND, glow::CULL_FACE, glow::RASTERIZER_DISCARD, glow::SCISSOR_TEST, glow::DEPTH_TEST, glow::STENCIL_TEST];
/// Likewise. A clip distance that is on, and that a shader does not write, clips at random.
const DESKTOP_CAPABILITIES: [u32; 11] = [
    glow::PROGRAM_POINT_SIZE,
    glow::PRIMITIVE_RESTART,
    glow::COLOR_LOGIC_OP,
    glow::CLIP_DISTANCE0,
    glow::CLIP_DISTANCE1,
    glow::CLIP_DISTANCE2,
    glow::CLIP_DISTANCE3,
    glow::CLIP_DISTANCE4,
    glow::CLIP_DISTANCE5,
    glow::CLIP_DISTANCE6,
    glow::CLIP_DISTANCE7,
];
const BLENDING: [u32; 6] = [
    glow::BLEND_SRC_RGB,
    glow::BLEND_DST_RGB,
    glow::BLEND_SRC_ALPHA,
    glow::BLEND_DST_ALPHA,
    glow::BLEND_EQUATION_RGB,
    glow::BLEND_EQUATION_ALPHA,
];
/// Each way in which the host may have changed how pixels lie in memory, and the value that we need.
const PIXEL_STORE: [(u32, i32); 8] = [
    (glow::PACK_ALIGNMENT, 4),
    (glow::PACK_ROW_LENGTH, 0),
    (glow::PACK_SKIP_ROWS, 0),
    (glow::PACK_SKIP_PIXELS, 0),
    (glow::UNPACK_ALIGNMENT, 4),
    (glow::UNPACK_ROW_LENGTH, 0),
    (glow::UNPACK_SKIP_ROWS, 0),
    (glow::UNPACK_SKIP_PIXELS, 0),
];
const BUFFERS: [(u32, u32); 3] = [
    (glow::ARRAY_BUFFER, glow::ARRAY_BUFFER_BINDING),
    (glow::PIXEL_PACK_BUFFER, glow::PIXEL_PACK_BUFFER_BINDING),
    (glow::PIXEL_UNPACK_BUFFER, glow::PIXEL_UNPACK_BUFFER_BINDING),
];

/// The host's state, restored on drop.
pub struct Guard {
    gl: Gl,
    program: Option<glow::Program>,
    vertex_array: Option<glow::VertexArray>,
    framebuffers: [Option<glow::Framebuffer>; 2],
    buffers: [Option<glow::Buffer>; BUFFERS.len()],
    viewport: [i32; 4],
    color_mask: [bool; 4],
    depth_mask: bool,
    capabilities: [bool; CAPABILITIES.len()],
    /// With the polygon mode. ES has neither.
    desktop: Option<([bool; DESKTOP_CAPABILITIES.len()], u32)>,
    blending: [u32; BLENDING.len()],
    pixel_store: [i32; PIXEL_STORE.len()],
    active_unit: u32,
    units: [(Option<glow::Texture>, Option<glow::Sampler>); UNITS],
    unit_count: usize,
}

impl Guard {
    /// For making, stepping and reading state, with the first `units` texture units.
    pub fn for_state(gl: &Gl, units: usize) -> Self {
        let guard = Self::for_drawing(gl, units);
        CAPABILITIES.iter().for_each(|&capability| gl.switch(capability, false));
        unsafe {
            gl.color_mask(true, true, true, true);
            if guard.desktop.is_some() {
                DESKTOP_CAPABILITIES[3..].iter().for_each(|&capability| gl.disable(capability));
                gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
            }
        }
        guard
    }

    /// For drawing into the host's framebuffer. Particles are tested against its depth, and do not write it.
    pub fn for_drawing(gl: &Gl, units: usize) -> Self {
        let guard = Self::for_textures(gl, units);
        unsafe {
            CAPABILITIES[..3].iter().for_each(|&capability| gl.switch(capability, false));
            for &capability in DESKTOP_CAPABILITIES[..3].iter().filter(|_| guard.desktop.is_some()) {
                gl.switch(capability, capability == glow::PROGRAM_POINT_SIZE);
            }
            PIXEL_STORE.iter().for_each(|&(name, value)| gl.pixel_store_i32(name, value));
            BUFFERS.iter().for_each(|&(target, _)| gl.bind_buffer(target, None));
            gl.blend_equation(glow::FUNC_ADD);
            gl.depth_mask(false);
        }
        guard
    }

    /// For a draw call whose other state is the host's own.
    pub fn for_textures(gl: &Gl, units: usize) -> Self {
        let mut guard = Self::save(gl, units.clamp(1, UNITS));
        unsafe {
            for (unit, saved) in (0..).zip(&mut guard.units[..guard.unit_count]) {
                gl.active_texture(glow::TEXTURE0 + unit);
                *saved = (
                    gl.get_parameter_texture(glow::TEXTURE_BINDING_2D),
                    gl.get_parameter_sampler(glow::SAMPLER_BINDING),
                );
                gl.bind_sampler(unit, None);
            }
        }
        guard
    }

    fn save(gl: &Gl, unit_count: usize) -> Self {
        unsafe {
            let integers = |name: u32| {
                let mut values = [0; 4];
                gl.get_parameter_i32_slice(name, &mut values);
                values
            };
            Guard {
                gl: gl.clone(),
                program: gl.get_parameter_program(glow::CURRENT_PROGRAM),
                vertex_array: gl.get_parameter_vertex_array(glow::VERTEX_ARRAY_BINDING),
                framebuffers: [glow::DRAW_FRAMEBUFFER_BINDING, glow::READ_FRAMEBUFFER_BINDING]
                    .map(|name| gl.get_parameter_framebuffer(name)),
                buffers: BUFFERS.map(|(_, binding)| gl.get_parameter_buffer(binding)),
                viewport: integers(glow::VIEWPORT),
                color_mask: integers(glow::COLOR_WRITEMASK).map(|on| on != 0),
                depth_mask: gl.get_parameter_bool(glow::DEPTH_WRITEMASK),
                capabilities: CAPABILITIES.map(|capability| gl.is_enabled(capability)),
                desktop: (!gl.is_embedded()).then(|| {
                    (
                        DESKTOP_CAPABILITIES.map(|capability| gl.is_enabled(capability)),
                        integers(glow::POLYGON_MODE)[0] as u32,
                    )
                }),
                blending: BLENDING.map(|name| gl.get_parameter_i32(name) as u32),
                pixel_store: PIXEL_STORE.map(|(name, _)| gl.get_parameter_i32(name)),
                active_unit: gl.get_parameter_i32(glow::ACTIVE_TEXTURE) as u32,
                units: [(None, None); UNITS],
                unit_count,
            }
        }
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        let gl = &self.gl;
        let ([x, y, width, height], [red, green, blue, alpha]) = (self.viewport, self.color_mask);
        let [source, behind, source_alpha, behind_alpha, equation, alpha_equation] = self.blending;
        unsafe {
            for (unit, &(texture, sampler)) in (0..).zip(&self.units[..self.unit_count]) {
                gl.active_texture(glow::TEXTURE0 + unit);
                gl.bind_texture(glow::TEXTURE_2D, texture);
                gl.bind_sampler(unit, sampler);
            }
            gl.active_texture(self.active_unit);
            // A program that the host deleted while it was current went when ours took its place.
            gl.use_program(self.program.filter(|&program| gl.is_program(program)));
            gl.bind_vertex_array(self.vertex_array);
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, self.framebuffers[0]);
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, self.framebuffers[1]);
            BUFFERS.iter().zip(self.buffers).for_each(|(&(target, _), buffer)| gl.bind_buffer(target, buffer));
            gl.viewport(x, y, width, height);
            gl.color_mask(red, green, blue, alpha);
            gl.depth_mask(self.depth_mask);
            CAPABILITIES.iter().zip(self.capabilities).for_each(|(&capability, on)| gl.switch(capability, on));
            if let Some((capabilities, polygon_mode)) = self.desktop {
                DESKTOP_CAPABILITIES.iter().zip(capabilities).for_each(|(&capability, on)| gl.switch(capability, on));
                gl.polygon_mode(glow::FRONT_AND_BACK, polygon_mode);
            }
            gl.blend_func_separate(source, behind, source_alpha, behind_alpha);
            gl.blend_equation_separate(equation, alpha_equation);
            PIXEL_STORE.iter().zip(self.pixel_store).for_each(|(&(name, _), value)| gl.pixel_store_i32(name, value));
        }
    }
}
