//! A change to several files, and a way to see what it would do before it is offered.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use grain_compiler::{Location, Source, Workspace};
use grain_syntax::Span;

#[derive(Default)]
pub struct Edit {
    /// For each file, its replacements by their place.
    pub texts: BTreeMap<PathBuf, (Arc<Source>, BTreeMap<Span, String>)>,
    pub created: Vec<PathBuf>,
    /// These happen after the replacements.
    pub moved: Vec<(PathBuf, PathBuf)>,
}

impl Edit {
    pub fn of(source: &Arc<Source>, replacements: impl IntoIterator<Item = (Span, String)>) -> Edit {
        let mut edit = Edit::default();
        replacements.into_iter().for_each(|(span, text)| edit.replace(source.at(span), text));
        edit
    }

    pub fn replace(&mut self, at: Location, text: impl Into<String>) {
        self.texts
            .entry(at.source.path.clone())
            .or_insert_with(|| (at.source, BTreeMap::new()))
            .1
            .insert(at.span, text.into());
    }

    /// A copy of the workspace with the replacements made.
    pub fn tried_on(&self, workspace: &Workspace) -> Workspace {
        let mut trial = workspace.fork();
        for (path, (source, replacements)) in &self.texts {
            let mut text = source.text.clone();
            replacements.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
            trial.set_text(path, Some(text));
        }
        trial
    }
}
