//! The files that the editor has, and the latest analyses of them.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use grain_compiler::Workspace;
use grain_compiler::workspace::{Analysis, Change};

/// Requests come in bursts about one file, and an analysis is quick to make again.
const KEPT_ANALYSES: usize = 4;

#[derive(Default)]
pub struct Project {
    workspace: Workspace,
    /// The Grain files of the workspace folders.
    pub files: BTreeSet<PathBuf>,
    recent: RefCell<Vec<(PathBuf, Rc<Analysis>)>>,
}

impl Project {
    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    /// Every change to the workspace goes through here.
    pub fn change(&mut self, edit: impl FnOnce(&mut Workspace) -> Change) -> Change {
        let change = edit(&mut self.workspace);
        if change != Change::None {
            self.recent.get_mut().clear();
        }
        change
    }

    pub fn analysis(&self, root: &Path) -> Option<Rc<Analysis>> {
        if let Some((_, analysis)) = self.recent.borrow().iter().find(|(known, _)| known == root) {
            return Some(analysis.clone());
        }
        let analysis = Rc::new(self.workspace.analyse(root).ok()?);
        let recent = &mut *self.recent.borrow_mut();
        recent.truncate(KEPT_ANALYSES - 1);
        recent.insert(0, (root.to_owned(), analysis.clone()));
        Some(analysis)
    }

    /// The files of the workspace folders, and those that are open.
    pub fn known_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(self.workspace.unsaved_files().filter(|path| !self.files.contains(*path)))
    }

    /// The roots of the files `near`, and of each file that holds `word`: the known ones, and those beside `near`.
    pub fn roots_mentioning(&self, word: &str, near: &[&Path]) -> BTreeSet<PathBuf> {
        let directories = near
            .iter()
            .filter(|path| self.workspace.source(path).is_ok_and(|source| !source.is_library()))
            .filter_map(|path| path.parent());
        let beside: Vec<_> = directories.flat_map(|directory| self.workspace.files_in(directory)).collect();
        let mentions = |path: &&PathBuf| {
            self.workspace.source(path).is_ok_and(|source| source.text.contains(word)) && self.workspace.is_grain(path)
        };
        let files =
            self.known_files().chain(&beside).filter(mentions).map(PathBuf::as_path).chain(near.iter().copied());
        files.flat_map(|path| self.workspace.roots_of(path)).collect()
    }

    /// Each analysis in which a file takes part.
    pub fn analyses_of(&self, path: &Path) -> impl Iterator<Item = Rc<Analysis>> {
        self.workspace.roots_of(path).into_iter().filter_map(|root| self.analysis(&root))
    }
}
