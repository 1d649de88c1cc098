//! A step written by hand: what the generated one could be at best.

use std::sync::Arc;

use glow::HasContext;

use crate::{Contestant, Scene};

pub struct Ceiling {
    gl: Arc<glow::Context>,
    program: glow::Program,
    vertices: glow::VertexArray,
    sets: [(glow::Framebuffer, [glow::Texture; 2]); 2],
    side: i32,
    steps: u32,
}

impl Ceiling {
    /// `params` is `uniform`, as an effect's are, or `const`.
    pub fn new(gl: &Arc<glow::Context>, scene: &Scene, side: i32, params: &str) -> Ceiling {
        let vertex = grain_compiler::codegen::cover();
        let fragment = ["#version 330 core\n#define PARAM ", params, "\n", include_str!("common.glsl"), scene.by_hand];
        unsafe {
            let program = gl.create_program().unwrap();
            for (kind, text) in [(glow::VERTEX_SHADER, vertex.text), (glow::FRAGMENT_SHADER, fragment.concat())] {
                let shader = gl.create_shader(kind).unwrap();
                gl.shader_source(shader, &text);
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            assert!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
            let targets = [(glow::COLOR_ATTACHMENT0, glow::RGBA32F), (glow::COLOR_ATTACHMENT1, glow::R32F)];
            let sets = [(); 2].map(|()| {
                let framebuffer = gl.create_framebuffer().unwrap();
                gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
                let textures = targets.map(|(attachment, format)| {
                    let texture = gl.create_texture().unwrap();
                    gl.bind_texture(glow::TEXTURE_2D, Some(texture));
                    gl.tex_storage_2d(glow::TEXTURE_2D, 1, format, side, side);
                    for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
                        gl.tex_parameter_i32(glow::TEXTURE_2D, filter, glow::NEAREST as i32);
                    }
                    gl.framebuffer_texture_2d(glow::FRAMEBUFFER, attachment, glow::TEXTURE_2D, Some(texture), 0);
                    texture
                });
                gl.draw_buffers(&targets.map(|(attachment, _)| attachment));
                (0..2).for_each(|buffer| gl.clear_buffer_f32_slice(glow::COLOR, buffer, &[0.0; 4]));
                (framebuffer, textures)
            });
            Ceiling { gl: gl.clone(), program, vertices: gl.create_vertex_array().unwrap(), sets, side, steps: 0 }
        }
    }
}

impl Contestant for Ceiling {
    fn step(&mut self) {
        let gl = &self.gl;
        self.steps += 1;
        unsafe {
            let uniform = |name: &str| gl.get_uniform_location(self.program, name);
            gl.use_program(Some(self.program));
            gl.uniform_1_i32(uniform("lives").as_ref(), 1);
            gl.uniform_1_u32(uniform("key").as_ref(), self.steps.wrapping_mul(0x9e37_79b9));
            gl.uniform_1_f32(uniform("chance").as_ref(), crate::chance(self.steps));
            for (unit, texture) in (glow::TEXTURE0..).zip(self.sets[0].1) {
                gl.active_texture(unit);
                gl.bind_texture(glow::TEXTURE_2D, Some(texture));
            }
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.sets[1].0));
            gl.bind_vertex_array(Some(self.vertices));
            gl.viewport(0, 0, self.side, self.side);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.finish();
        }
        self.sets.swap(0, 1);
    }
}

impl Drop for Ceiling {
    fn drop(&mut self) {
        for (framebuffer, textures) in self.sets {
            unsafe { self.gl.delete_framebuffer(framebuffer) };
            textures.into_iter().for_each(|texture| unsafe { self.gl.delete_texture(texture) });
        }
    }
}
