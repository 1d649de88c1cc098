use std::path::PathBuf;

use grain_compiler::codegen::Backend;
use grain_compiler::effect::Formula;
use grain_runtime::Instance;

use crate::Error;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// One effect file, or scripts.
    pub paths: Vec<PathBuf>,
    pub include: Vec<PathBuf>,
    /// Runs this many steps with no window.
    pub steps: Option<u64>,
    pub output: Option<PathBuf>,
    pub size: [u32; 2],
    pub dump: Option<PathBuf>,
    pub stats: bool,
    /// None lets the device choose.
    pub backend: Option<Backend>,
    pub gles: bool,
    /// A snapshot to start from, and one to write at the end.
    pub resume: Option<PathBuf>,
    pub snapshot: Option<PathBuf>,
    pub seed: Option<u64>,
    /// Names of params, and values as the user typed them.
    pub set: Vec<(String, String)>,
    /// The language server has started the preview, and talks to it on stdin and stdout.
    pub linked: bool,
}

impl Options {
    /// Gives an instance the snapshot, seed and values of the command line.
    pub(crate) fn apply(&self, instance: &mut Instance) -> Result<(), Error> {
        if let Some(path) = &self.resume {
            crate::export::load_snapshot(instance, path)?;
        }
        if let Some(seed) = self.seed {
            instance.set_seed(seed);
        }
        for (name, value) in &self.set {
            instance.set_formula(name, |ty| Formula::parse(value, ty))?;
        }
        Ok(())
    }
}
