//! The bundle: one shader for each script named, in the text format of the 2015 tools.

mod pass;
mod verbatim;

use std::fmt;

use super::layout::Layout;
use super::source_map::Shader;
use crate::ir::UnitId;
use crate::{Stage, System};

#[derive(Clone, Debug)]
pub struct Bundle {
    /// How many RGBA32F textures the state takes.
    pub textures: usize,
    /// Each shader under its script's name and kind.
    pub shaders: Vec<(String, Stage, Shader)>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BundleError {
    #[error("the scripts have errors")]
    Scripts,
    #[error("two scripts are called `{0}`, and a bundle knows its scripts by name")]
    SameName(String),
    #[error("the name {0:?} cannot stand on one line of a bundle")]
    BadName(String),
    #[error("`{0}` reads `parent`, which only an effect file can give it")]
    Parent(String),
}

impl System {
    pub fn bundle(&self) -> Result<Bundle, BundleError> {
        let mut shaders: Vec<(String, Stage, Shader)> = Vec::new();
        if let Some(unit) = self.units.iter().find(|unit| unit.checked.uses_parent.is_some()) {
            return Err(BundleError::Parent(unit.source.file_name()));
        }
        for &root in &self.roots {
            let (name, stage) = (self[root].source.name(), self[root].stage);
            if shaders.iter().any(|(other, kind, _)| (other, *kind) == (&name, stage)) {
                return Err(BundleError::SameName(self[root].source.file_name()));
            }
            if name.contains(char::is_control) {
                return Err(BundleError::BadName(name));
            }
            shaders.push((name, stage, self.bundle_shader(root).ok_or(BundleError::Scripts)?));
        }
        Ok(Bundle { textures: Layout::padded(self).textures(), shaders })
    }

    /// The shader that a bundle has for one script, unless there are errors.
    pub fn bundle_shader(&self, root: UnitId) -> Option<Shader> {
        (!self.has_errors()).then(|| pass::shader(self, root, &Layout::padded(self)))
    }
}

impl fmt::Display for Bundle {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        writeln!(formatter, "{}", self.textures)?;
        self.shaders
            .iter()
            .try_for_each(|(name, stage, shader)| write!(formatter, "@{name}.{}\n{}", stage.extension(), shader.text))
    }
}
