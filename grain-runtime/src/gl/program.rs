//! Shader programs and their uniforms.

use glow::HasContext;

use super::Gl;

pub struct Program {
    gl: Gl,
    pub(super) handle: glow::Program,
}

/// A driver's log, and the index of the stage that it is about. A failure to link has no stage.
pub struct Failure {
    pub stage: Option<usize>,
    pub log: String,
}

/// A uniform of one program. Setting one that the driver has optimised away does nothing.
#[derive(Clone, Copy, Default)]
pub struct Uniform(Option<glow::UniformLocation>);

impl Program {
    /// `stages` are the kind and text of each shader, and `captured` the outputs for transform feedback.
    pub fn link(gl: &Gl, stages: &[(u32, &str)], captured: &[String]) -> Result<Self, Failure> {
        let unstaged = |log: String| Failure { stage: None, log };
        unsafe {
            let program = Program { gl: gl.clone(), handle: gl.create_program().map_err(unstaged)? };
            for (stage, &(kind, text)) in stages.iter().enumerate() {
                let shader = gl.create_shader(kind).map_err(unstaged)?;
                gl.shader_source(shader, text);
                gl.compile_shader(shader);
                let failure = (!gl.get_shader_compile_status(shader)).then(|| gl.get_shader_info_log(shader));
                // An attached shader lives until its program goes.
                gl.attach_shader(program.handle, shader);
                gl.delete_shader(shader);
                if let Some(log) = failure {
                    return Err(Failure { stage: Some(stage), log });
                }
            }
            if !gl.is_embedded() {
                // The 2015 compiler gives the state's outputs no location.
                gl.bind_frag_data_location(program.handle, 0, "_gr_out");
            }
            if !captured.is_empty() {
                gl.transform_feedback_varyings(
                    program.handle,
                    &captured.iter().map(String::as_str).collect::<Vec<_>>(),
                    glow::INTERLEAVED_ATTRIBS,
                );
            }
            gl.link_program(program.handle);
            match gl.get_program_link_status(program.handle) {
                true => Ok(program),
                false => Err(unstaged(gl.get_program_info_log(program.handle))),
            }
        }
    }

    pub fn uniform(&self, name: &str) -> Uniform {
        Uniform(if name.contains('\0') { None } else { unsafe { self.gl.get_uniform_location(self.handle, name) } })
    }

    pub fn name(&self) -> u32 {
        self.handle.0.get()
    }

    pub fn location(&self, name: &str) -> Option<u32> {
        self.uniform(name).0.map(|location| location.0)
    }

    /// The uniforms that are a `float`, a `vecN` or a `mat4`, each with its number of floats.
    pub fn float_uniforms(&self) -> Vec<(String, usize)> {
        const SIZES: [(u32, usize); 5] = [
            (glow::FLOAT, 1),
            (glow::FLOAT_VEC2, 2),
            (glow::FLOAT_VEC3, 3),
            (glow::FLOAT_VEC4, 4),
            (glow::FLOAT_MAT4, 16),
        ];
        let active = unsafe {
            (0..self.gl.get_active_uniforms(self.handle))
                .filter_map(|index| self.gl.get_active_uniform(self.handle, index))
        };
        active
            .filter_map(|uniform| Some((uniform.name, SIZES.iter().find(|(ty, _)| *ty == uniform.utype)?.1)))
            .collect()
    }

    /// Makes this the program that draws, and whose uniforms are set.
    pub fn activate(&self) {
        unsafe { self.gl.use_program(Some(self.handle)) }
    }

    /// One to four floats, or the sixteen of a matrix.
    pub fn set_floats(&self, uniform: Uniform, values: &[f32]) {
        let (gl, at) = (&self.gl, uniform.0.as_ref());
        unsafe {
            match values.len() {
                1 => gl.uniform_1_f32_slice(at, values),
                2 => gl.uniform_2_f32_slice(at, values),
                3 => gl.uniform_3_f32_slice(at, values),
                4 => gl.uniform_4_f32_slice(at, values),
                _ => gl.uniform_matrix_4_f32_slice(at, false, values),
            }
        }
    }

    pub fn set_int(&self, uniform: Uniform, value: i32) {
        unsafe { self.gl.uniform_1_i32(uniform.0.as_ref(), value) }
    }

    pub fn set_ints(&self, uniform: Uniform, [x, y]: [i32; 2]) {
        unsafe { self.gl.uniform_2_i32(uniform.0.as_ref(), x, y) }
    }

    pub fn set_uints(&self, uniform: Uniform, [x, y]: [u32; 2]) {
        unsafe { self.gl.uniform_2_u32(uniform.0.as_ref(), x, y) }
    }

    /// Points the elements of a sampler array at consecutive texture units. The program must be active.
    pub fn set_samplers(&self, name: &str, units: std::ops::Range<usize>) {
        for (index, unit) in units.enumerate() {
            self.set_int(self.uniform(&format!("{name}[{index}]")), unit as i32);
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        unsafe { self.gl.delete_program(self.handle) }
    }
}
