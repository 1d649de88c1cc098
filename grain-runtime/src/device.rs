//! A GL context, what it can do, and the objects that all effects on it share.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::{Rc, Weak};

use glow::HasContext;
use grain_compiler::codegen::{Plan, Shader};
use grain_compiler::{Location, Workspace};

use crate::gl::{Geometry, Gl, Guard, Program};
use crate::{Effect, Error};

/// The host's OpenGL context, as effects use it. Clones are the same device.
#[derive(Clone)]
pub struct Device(pub(crate) Rc<Shared>);

pub(crate) struct Shared {
    pub gl: Gl,
    pub geometry: Geometry,
    /// The programs in use, by their text, so that a reload builds only those that changed.
    programs: RefCell<HashMap<Vec<String>, Weak<Program>>>,
}

impl Device {
    pub(crate) fn on(gl: Gl) -> Result<Self, Error> {
        let version = gl.version();
        if version.is_embedded || (version.major, version.minor) < (3, 3) {
            return Err(Error::Device(format!(
                "Grain needs OpenGL 3.3, and this device has {}",
                gl.text(glow::VERSION)
            )));
        }
        let _guard = Guard::for_state(&gl, 1);
        Ok(Device(Rc::new(Shared { geometry: Geometry::new(&gl)?, gl, programs: Default::default() })))
    }

    /// Reads an effect file and its scripts, and compiles them.
    pub fn load_effect(&self, path: impl AsRef<Path>) -> Result<Effect, Error> {
        let (workspace, path) = (Workspace::default(), path.as_ref());
        let source = workspace
            .source(&workspace.locate(path))
            .map_err(|source| Error::Read { path: path.to_owned(), source })?;
        self.compile(grain_compiler::Effect::load(&workspace, &source).plan()?)
    }

    #[doc(hidden)]
    pub fn compile(&self, plan: Plan) -> Result<Effect, Error> {
        Effect::compile(self, plan)
    }

    /// The driver's name for the GPU.
    pub fn renderer(&self) -> String {
        self.0.gl.text(glow::RENDERER)
    }

    /// A driver's error that has no line of the user's is put at `fallback`.
    pub(crate) fn program(&self, stages: &[(u32, &Shader)], fallback: &Location) -> Result<Rc<Program>, Error> {
        let key: Vec<_> = stages.iter().map(|(_, shader)| shader.text.clone()).collect();
        let programs = &mut *self.0.programs.borrow_mut();
        programs.retain(|_, program| program.strong_count() > 0);
        if let Some(program) = programs.get(&key).and_then(Weak::upgrade) {
            return Ok(program);
        }
        let texts: Vec<_> = stages.iter().map(|(kind, shader)| (*kind, shader.text.as_str())).collect();
        let program = Program::link(&self.0.gl, &texts)
            .map_err(|failure| stages[failure.stage.unwrap_or(0)].1.diagnose(&failure.log, fallback))?;
        let program = Rc::new(program);
        programs.insert(key, Rc::downgrade(&program));
        Ok(program)
    }
}
