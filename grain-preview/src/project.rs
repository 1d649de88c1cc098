//! The files that a preview shows.

use std::path::{Path, PathBuf};

use grain_compiler::workspace::Dependencies;
use grain_compiler::{Effect, Stage, Workspace, is_effect_file};

use crate::{Error, supply};

pub struct Project {
    pub workspace: Workspace,
    /// One effect file, or scripts.
    pub paths: Vec<PathBuf>,
    /// What the latest load read, or looked for.
    pub dependencies: Dependencies,
}

impl Project {
    pub fn open(paths: &[PathBuf], include: &[PathBuf]) -> Result<Project, Error> {
        let mut workspace = Workspace::default();
        workspace.set_include(include);
        let paths = match paths {
            [directory] if directory.is_dir() => vec![only_effect_in(directory)?],
            _ => paths.to_vec(),
        };
        if let Some(other) =
            paths.iter().find(|path| Stage::of(path).is_none() && !(is_effect_file(path) && paths.len() == 1))
        {
            return Err(Error::Failed(format!(
                "cannot preview {}: give one `.effect.toml` file, or scripts",
                other.display()
            )));
        }
        Ok(Project {
            paths: paths.iter().map(|path| workspace.locate(path)).collect(),
            workspace,
            dependencies: Dependencies::default(),
        })
    }

    /// The effect file, unless the effect is made up around scripts.
    pub fn effect_file(&self) -> Option<&Path> {
        self.paths.first().filter(|path| is_effect_file(path)).map(PathBuf::as_path)
    }

    pub fn title(&self) -> String {
        self.paths
            .iter()
            .filter_map(|path| path.file_name())
            .map(|name| name.to_string_lossy())
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn load(&mut self) -> Result<Effect, Error> {
        // Until a load says more, these are the files whose return would help.
        self.dependencies.files.extend(self.paths.iter().cloned());
        let path = match self.effect_file() {
            Some(path) => path.to_owned(),
            None => supply::effect_for(&mut self.workspace, &self.paths)?,
        };
        let source = self.workspace.source(&path).map_err(Error::file("read", &path))?;
        let (effect, mut dependencies) = self.workspace.traced(|| Effect::load(&self.workspace, &source));
        dependencies.files.insert(path);
        self.dependencies = dependencies;
        Ok(effect)
    }
}

fn only_effect_in(directory: &Path) -> Result<PathBuf, Error> {
    let entries = std::fs::read_dir(directory).map_err(Error::file("read", directory))?;
    let effects: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(|path| is_effect_file(path)).collect();
    let count = effects.len();
    let only = <[PathBuf; 1]>::try_from(effects).map(|[only]| only);
    only.map_err(|_| {
        Error::Failed(format!("{} holds {count} effect files: name the file to preview", directory.display()))
    })
}
