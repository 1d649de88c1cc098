//! A GL context, what it can do, and the objects that all effects on it share.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::{Rc, Weak};

use glow::HasContext;
use grain_compiler::codegen::{self, Backend, Build, Image, Plan, Target, uniforms};
use grain_compiler::{Code, Diagnostic, Location, Workspace};

use crate::effect::Units;
use crate::gl::{Framebuffer, Geometry, Gl, Guard, Program, Texture};
use crate::{Effect, Error, Picture};

/// The host's OpenGL context, as effects use it. Clones are the same device.
#[derive(Clone)]
pub struct Device(pub(crate) Rc<Shared>);

/// A program keeps its samplers' units, so those are as much a part of it as its text.
type ProgramKey = (Vec<String>, Units);

pub(crate) struct Shared {
    pub gl: Gl,
    pub geometry: Geometry,
    /// A target for passes whose pixels nobody reads.
    pub scratch: Framebuffer,
    /// The programs in use, by their text, so that a reload builds only those that changed.
    programs: RefCell<HashMap<ProgramKey, Weak<Program>>>,
    pictures: RefCell<Vec<Weak<Picture>>>,
}

impl Device {
    pub(crate) fn on(gl: Gl) -> Result<Self, Error> {
        let version = gl.version();
        if (version.major, version.minor) < (3, if version.is_embedded { 0 } else { 3 }) {
            return Err(Error::Device(format!(
                "Grain needs OpenGL 3.3 or OpenGL ES 3.0, and this device has {}",
                gl.text(glow::VERSION)
            )));
        }
        let _guard = Guard::for_state(&gl, 1);
        Ok(Device(Rc::new(Shared {
            geometry: Geometry::new(&gl)?,
            scratch: Framebuffer::new(&gl, vec![Texture::colors(&gl, [uniforms::PROBE_SIDE; 2])?])?,
            gl,
            programs: Default::default(),
            pictures: Default::default(),
        })))
    }

    /// Reads an effect file and its scripts, and compiles them.
    pub fn load_effect(&self, path: impl AsRef<Path>) -> Result<Effect, Error> {
        let (workspace, path) = (Workspace::default(), path.as_ref());
        let source = workspace
            .source(&workspace.locate(path))
            .map_err(|source| Error::Read { path: path.to_owned(), source })?;
        self.compile(grain_compiler::Effect::load(&workspace, &source).plan_for(Build::Plain, self.target(None)?)?)
    }

    /// With no back end asked for, ping-pong, which can do everything and is the fastest in the benchmark. Only a
    /// device that cannot draw to float textures gets transform feedback.
    #[doc(hidden)]
    pub fn target(&self, backend: Option<Backend>) -> Result<Target, Error> {
        let gl = &self.0.gl;
        let (version, is_embedded) = (gl.version(), gl.is_embedded());
        let draws_floats = !is_embedded || gl.supported_extensions().contains("GL_EXT_color_buffer_float");
        let backend = backend.unwrap_or(if draws_floats { Backend::PingPong } else { Backend::Feedback });
        let lacking = match backend {
            Backend::Compute if is_embedded || (version.major, version.minor) < (4, 3) => "OpenGL 4.3",
            Backend::PingPong if !draws_floats => "GL_EXT_color_buffer_float",
            _ => return Ok(Target { backend, is_embedded }),
        };
        Err(Error::Device(format!(
            "the back end `{}` needs {lacking}, and this device has {}",
            backend.name(),
            gl.text(glow::VERSION)
        )))
    }

    #[doc(hidden)]
    pub fn compile(&self, plan: Plan) -> Result<Effect, Error> {
        Effect::compile(self, plan)
    }

    /// The driver's name for the GPU.
    pub fn renderer(&self) -> String {
        self.0.gl.text(glow::RENDERER)
    }

    /// An image that is in use and has not changed is not read again.
    pub(crate) fn picture(&self, image: &Image, system: &Location) -> Result<Rc<Picture>, Error> {
        let (pictures, path) =
            (&mut *self.0.pictures.borrow_mut(), image.file.as_ref().map(|file| file.value.as_path()));
        pictures.retain(|picture| picture.strong_count() > 0);
        if let Some(known) =
            pictures.iter().filter_map(Weak::upgrade).find(|known| known.path.as_deref() == path && !known.is_stale())
        {
            return Ok(known);
        }
        let picture = Rc::new(Picture::load(&self.0.gl, path).map_err(|reason| {
            let at = system.source.at(image.file.as_ref().map_or(system.span, |file| file.span));
            vec![Diagnostic::error(Code::Driver, at, format!("cannot load this image: {reason}"))]
        })?);
        pictures.push(Rc::downgrade(&picture));
        Ok(picture)
    }

    /// A driver's error that has no line of the user's is put at `fallback`.
    pub(crate) fn program(
        &self,
        plan: &codegen::Program,
        units: Units,
        fallback: &Location,
    ) -> Result<Rc<Program>, Error> {
        let stages: &[_] = match plan.vertex.text.is_empty() {
            true => &[(glow::COMPUTE_SHADER, &plan.fragment)],
            false => &[(glow::VERTEX_SHADER, &plan.vertex), (glow::FRAGMENT_SHADER, &plan.fragment)],
        };
        let key = (stages.iter().map(|(_, shader)| shader.text.clone()).collect(), units);
        let programs = &mut *self.0.programs.borrow_mut();
        programs.retain(|_, program| program.strong_count() > 0);
        if let Some(program) = programs.get(&key).and_then(Weak::upgrade) {
            return Ok(program);
        }
        let texts: Vec<_> = stages.iter().map(|(kind, shader)| (*kind, shader.text.as_str())).collect();
        let program = Program::link(&self.0.gl, &texts, &plan.captured)
            .map_err(|failure| stages[failure.stage.unwrap_or(0)].1.diagnose(&failure.log, fallback))?;
        let program = Rc::new(program);
        programs.insert(key, Rc::downgrade(&program));
        Ok(program)
    }
}
