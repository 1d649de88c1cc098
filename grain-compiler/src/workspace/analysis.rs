//! Checking files the way the editor and `grainc check` do.
//!
//! The unit of work is a root: an effect file, or a script that no effect uses. A root's diagnostics may be in any
//! file, and those of a set of files are the diagnostics of all their roots together.

use std::io;
use std::path::{Path, PathBuf};

use super::{Dependencies, Search, Workspace};
use crate::diagnostic::tidy;
use crate::system::Root;
use crate::{Diagnostic, Effect, Stage, System, is_effect_file};

pub struct Analysis {
    pub subject: Subject,
    pub diagnostics: Vec<Diagnostic>,
    pub dependencies: Dependencies,
}

pub enum Subject {
    Effect(Box<Effect>),
    Script(Box<System>),
}

impl Analysis {
    pub fn systems(&self) -> Vec<&System> {
        match &self.subject {
            Subject::Effect(effect) => effect.systems.iter().map(|system| &system.linked).collect(),
            Subject::Script(system) => vec![system],
        }
    }

    /// One of [`Analysis::systems`].
    pub fn system(&self, index: usize) -> &System {
        match &self.subject {
            Subject::Effect(effect) => &effect.systems[index].linked,
            Subject::Script(system) => system,
        }
    }

    pub fn effect(&self) -> Option<&Effect> {
        match &self.subject {
            Subject::Effect(effect) => Some(effect),
            Subject::Script(_) => None,
        }
    }
}

impl Workspace {
    /// The roots through which a file is checked.
    pub fn roots_of(&self, path: &Path) -> Vec<PathBuf> {
        let effects = if is_effect_file(path) { Vec::new() } else { self.effects_using(path) };
        if effects.is_empty() { vec![path.to_owned()] } else { effects }
    }

    pub fn analyse(&self, root: &Path) -> io::Result<Analysis> {
        let (subject, dependencies) = self.traced(|| match Stage::of(root) {
            Some(stage) => self.lone_script(root, stage).map(|system| Subject::Script(Box::new(system))),
            None => self.source(root).map(|source| Subject::Effect(Box::new(Effect::load(self, &source)))),
        });
        let subject = subject?;
        let mut diagnostics = match &subject {
            Subject::Effect(effect) => effect.diagnostics.clone(),
            Subject::Script(system) => system.diagnostics.clone(),
        };
        tidy(&mut diagnostics);
        Ok(Analysis { subject, diagnostics, dependencies })
    }

    fn lone_script(&self, path: &Path, stage: Stage) -> io::Result<System> {
        let source = self.source(path)?;
        let partner = self
            .partner_of(path)
            .and_then(|(path, stage)| Some(Root { source: self.source(&path).ok()?, stage, named_at: None }));
        let roots: Vec<_> =
            [Root { source: source.clone(), stage, named_at: None }].into_iter().chain(partner).collect();
        let mut system = System::link(self, &roots, &self.search(), &self.neighbours(source.directory(), true), None);
        system.check_declared_items();
        Ok(system)
    }

    /// The other half of a renderer, if it is beside this one.
    pub fn partner_of(&self, path: &Path) -> Option<(PathBuf, Stage)> {
        let stage = Stage::of(path)?.partner()?;
        let key = (path.file_stem()?.to_string_lossy().into_owned(), stage);
        Some((self.listing(path.parent()?).scripts.get(&key)?.clone(), stage))
    }

    /// The system of exactly these scripts, as a command line names them. Paths that are not scripts' are left out.
    pub fn system(&self, scripts: &[PathBuf], directories: Vec<PathBuf>) -> io::Result<System> {
        let mut roots: Vec<Root> = Vec::new();
        for (path, stage) in scripts.iter().filter_map(|path| Some((path, Stage::of(path)?))) {
            if !roots.iter().any(|root| root.source.path == *path) {
                roots.push(Root { source: self.source(path)?, stage, named_at: None });
            }
        }
        let search = Search { listed: scripts.to_vec(), before: directories, after: Vec::new() };
        let mut system = System::link(self, &roots, &search, self, None);
        system.check_declared_items();
        tidy(&mut system.diagnostics);
        Ok(system)
    }

    /// `.vsh` and `.fsh` also name plain GLSL, and V's scripts. Every other file of ours is Grain by its name.
    pub fn is_grain(&self, path: &Path) -> bool {
        let text_is =
            |path: &Path, test: fn(&str) -> bool| self.load(path).is_ok_and(|loaded| test(&loaded.source.text));
        let declares = |text: &str| {
            text.split(['\r', '\n']).any(|line| {
                ["@declare", "@param", "@attribute", "@require"].iter().any(|word| line.trim_start().starts_with(word))
            })
        };
        let is_whole_program =
            |text: &str| text.contains("#version") || text.contains(" main(") || text.contains(" main (");
        let sets_output = |text: &str| text.contains("gl_Position") || text.contains("gl_FragColor");
        !Stage::of(path).is_some_and(Stage::is_renderer)
            || text_is(path, declares)
            || !self.effects_using(path).is_empty()
            || !text_is(path, is_whole_program)
                && (text_is(path, sets_output)
                    || self.partner_of(path).is_some_and(|(partner, _)| text_is(&partner, declares)))
    }
}
