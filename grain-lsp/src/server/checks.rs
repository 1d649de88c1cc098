//! Keeps every file's diagnostics current, in small steps between which the worker answers the editor.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use grain_compiler::workspace::{Change, Dependencies};
use grain_compiler::{Diagnostic, is_effect_file, tidy};
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{self as lsp, Url};

use super::documents::Document;
use super::state::State;

#[derive(Default)]
pub struct Checks {
    /// What each root's latest analysis read, and the files in which it found something.
    roots: FxHashMap<PathBuf, (Dependencies, Vec<PathBuf>)>,
    /// For each file, the other roots that read it.
    readers: FxHashMap<PathBuf, FxHashSet<PathBuf>>,
    /// For each file, the diagnostics that each root found in it.
    found: FxHashMap<PathBuf, BTreeMap<PathBuf, Vec<Diagnostic>>>,
    /// What the editor has been told. Files with nothing are left out.
    published: FxHashMap<Url, Vec<lsp::Diagnostic>>,

    // The work to do, most urgent first.
    edited: BTreeSet<PathBuf>,
    unpublished: BTreeSet<PathBuf>,
    touched: VecDeque<PathBuf>,
    changes: BTreeMap<PathBuf, Change>,
    stale: VecDeque<PathBuf>,
    is_stale: FxHashSet<PathBuf>,
    /// The roots that have been analysed since the last change of any file.
    fresh: FxHashSet<PathBuf>,
}

impl Checks {
    /// The editor has opened, changed or closed a file.
    pub fn edited(&mut self, path: &Path, change: Change) {
        self.edited.insert(path.to_owned());
        self.changed(path, change);
    }

    /// A file on disk may have changed.
    pub fn touch(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.touched.extend(paths);
    }

    fn changed(&mut self, path: &Path, change: Change) {
        if change != Change::None {
            self.fresh.clear();
            let known = self.changes.entry(path.to_owned()).or_insert(change);
            *known = change.max(*known);
        }
    }

    /// Queues a file for a look at whether it is a root, and at what it then finds.
    pub fn review(&mut self, path: &Path) {
        if !self.is_stale.contains(path) {
            self.is_stale.insert(path.to_owned());
            self.stale.push_back(path.to_owned());
        }
    }

    pub fn review_all(&mut self) {
        self.fresh.clear();
        self.roots
            .keys()
            .filter(|root| root.is_absolute())
            .cloned()
            .collect::<Vec<_>>()
            .iter()
            .for_each(|root| self.review(root));
    }

    /// Everything that has been read, or looked into, below `directory`.
    pub fn files_below(&self, directory: &Path) -> FxHashSet<PathBuf> {
        self.roots
            .values()
            .flat_map(|(dependencies, _)| &dependencies.files)
            .filter(|file| file.starts_with(directory))
            .cloned()
            .collect()
    }

    /// Replaces what a finder that is no root, such as a preview, has said.
    pub fn record_outside(&mut self, finder: String, mut diagnostics: Vec<Diagnostic>) {
        tidy(&mut diagnostics);
        self.record(Path::new(&finder), (!diagnostics.is_empty()).then(|| (Dependencies::default(), &diagnostics[..])));
    }

    /// Replaces all that one source of diagnostics has said.
    fn record(&mut self, root: &Path, result: Option<(Dependencies, &[Diagnostic])>) -> Option<Dependencies> {
        let (earlier, files) = self.roots.remove(root).unzip();
        for file in earlier.iter().flat_map(|earlier| &earlier.files) {
            if self.readers.get_mut(file).is_some_and(|readers| readers.remove(root) && readers.is_empty()) {
                self.readers.remove(file);
            }
        }
        for file in files.into_iter().flatten() {
            if self.found.get_mut(&file).is_some_and(|by_root| by_root.remove(root).is_some() && by_root.is_empty()) {
                self.found.remove(&file);
            }
            self.unpublished.insert(file);
        }
        if let Some((dependencies, diagnostics)) = result {
            let mut files = Vec::new();
            for of_file in diagnostics
                .chunk_by(|a, b| a.location.source.path == b.location.source.path)
                .filter(|of_file| !of_file[0].location.source.is_library())
            {
                let file = files.push_mut(of_file[0].location.source.path.clone());
                self.found.entry(file.clone()).or_default().insert(root.to_owned(), of_file.to_vec());
                self.unpublished.insert(file.clone());
            }
            for file in dependencies.files.iter().filter(|file| *file != root) {
                self.readers.entry(file.clone()).or_default().insert(root.to_owned());
            }
            self.roots.insert(root.to_owned(), (dependencies, files));
        }
        earlier
    }
}

impl State {
    /// Does one small piece of work, and says whether there was any.
    pub fn check_next(&mut self) -> bool {
        if let Some(path) = self.checks.edited.pop_first() {
            self.check(&path);
            self.checks.unpublished.remove(&path);
            self.publish(&path, true);
        } else if let Some(path) = self.checks.unpublished.pop_first() {
            self.publish(&path, false);
        } else if let Some(path) = self.checks.touched.pop_front() {
            let change = self.project.change(|workspace| workspace.reload(&path));
            self.checks.changed(&path, change);
            self.checks.review(&path);
        } else if !self.checks.changes.is_empty() {
            self.spread_changes();
        } else if let Some(path) = self.checks.stale.pop_front_if(|path| {
            !self.scans.is_running() || self.documents.iter().any(|document| document.path == *path)
        }) {
            // Until the scan has found every effect, a closed script might be judged without the one that uses it.
            self.checks.is_stale.remove(&path);
            self.check(&path);
        } else {
            return self.scans.report_end(&self.outbox);
        }
        true
    }

    /// Queues the roots that the changes reach, those of open files first.
    fn spread_changes(&mut self) {
        let changes = std::mem::take(&mut self.checks.changes);
        let directories: FxHashSet<_> = changes
            .iter()
            .filter(|(_, change)| **change == Change::Structure)
            .filter_map(|(path, _)| path.parent())
            .collect();
        let mut reached: Vec<_> = changes
            .keys()
            .filter_map(|path| self.checks.readers.get(path))
            .flatten()
            .filter(|root| !self.checks.is_stale.contains(*root))
            .cloned()
            .collect();
        if !directories.is_empty() {
            let looks_there = |dependencies: &Dependencies| {
                dependencies.directories.iter().any(|directory| directories.contains(directory.as_path()))
            };
            reached.extend(
                self.checks
                    .roots
                    .iter()
                    .filter(|(_, (dependencies, _))| looks_there(dependencies))
                    .map(|(root, _)| root.clone()),
            );
        }
        reached.iter().for_each(|root| self.checks.review(root));
        for document in &self.documents {
            // Whether a `.vsh` is Grain at all can depend on its neighbours.
            if self.checks.is_stale.contains(&document.path)
                || !directories.is_empty()
                || self
                    .project
                    .workspace()
                    .roots_of(&document.path)
                    .iter()
                    .any(|root| self.checks.is_stale.contains(root))
            {
                self.checks.is_stale.insert(document.path.clone());
                self.checks.stale.push_front(document.path.clone());
            }
        }
    }

    fn is_in_scope(&self, path: &Path) -> bool {
        self.project.files.contains(path) || self.document(path).is_some()
    }

    /// Analyses the roots of a file, and forgets what it found as a root if it is none any more.
    fn check(&mut self, path: &Path) {
        let workspace = self.project.workspace();
        let is_wanted = self.is_in_scope(path)
            || is_effect_file(path)
                && self
                    .documents
                    .iter()
                    .any(|document| workspace.roots_of(&document.path).iter().any(|root| root == path));
        let roots = if is_wanted && workspace.is_grain(path) { workspace.roots_of(path) } else { Vec::new() };
        if !roots.iter().any(|root| root == path) {
            self.analysed(path, None);
        }
        for root in roots {
            if self.checks.fresh.insert(root.clone()) {
                let analysis = self.project.analysis(&root);
                self.analysed(&root, analysis.as_deref());
            }
        }
    }

    fn analysed(&mut self, root: &Path, analysis: Option<&grain_compiler::workspace::Analysis>) {
        let earlier = self
            .checks
            .record(root, analysis.map(|analysis| (analysis.dependencies.clone(), &analysis.diagnostics[..])))
            .unwrap_or_default();
        let none = Dependencies::default();
        let now = analysis.map_or(&none, |analysis| &analysis.dependencies);
        if analysis.is_none() {
            self.checks.fresh.remove(root);
        }
        now.directories.difference(&earlier.directories).for_each(|directory| self.scans.watch(directory));
        // A script that joins an effect stops being a root, and one that leaves may become one. An effect outside
        // the workspace folders is wanted only for as long as one of its scripts is open.
        let affected: Vec<_> = match is_effect_file(root) {
            true => now.files.symmetric_difference(&earlier.files).cloned().collect(),
            false if analysis.is_none() && self.document(root).is_none() => self
                .project
                .workspace()
                .effects_using(root)
                .into_iter()
                .filter(|effect| !self.is_in_scope(effect))
                .collect(),
            false => Vec::new(),
        };
        affected.iter().filter(|path| *path != root).for_each(|path| self.checks.review(path));
    }

    /// What all roots have found in a file.
    pub fn diagnostics_of(&self, path: &Path) -> Vec<Diagnostic> {
        // A root that has not yet been analysed again still speaks of an older text.
        let current = self.project.workspace().source(path).ok();
        let is_current = |diagnostic: &&Diagnostic| {
            current.as_ref().is_some_and(|source| Arc::ptr_eq(source, &diagnostic.location.source))
        };
        let mut diagnostics: Vec<_> = self
            .checks
            .found
            .get(path)
            .into_iter()
            .flat_map(BTreeMap::values)
            .flatten()
            .filter(is_current)
            .cloned()
            .collect();
        tidy(&mut diagnostics);
        diagnostics
    }

    /// Sends a file's diagnostics if they have changed, or in any case if `is_awaited`.
    fn publish(&mut self, path: &Path, is_awaited: bool) {
        let diagnostics = self.diagnostics_of(path);
        let converted: Vec<_> = diagnostics.iter().map(|diagnostic| self.diagnostic(diagnostic)).collect();
        let mut addresses: Vec<_> = self
            .documents
            .iter()
            .filter(|document| document.path == path)
            .map(|document| (document.uri.clone(), Some(document.version)))
            .collect();
        let is_open = !addresses.is_empty();
        addresses.extend(
            self.uris
                .uri(path)
                .filter(|uri| {
                    !is_open
                        || self.checks.published.contains_key(uri)
                            && !self.documents.iter().any(|document| document.uri == *uri)
                })
                .map(|uri| (uri, None)),
        );
        for (uri, version) in addresses {
            // While a file is open, another spelling of its URI shows nothing.
            let diagnostics = if is_open && version.is_none() { Vec::new() } else { converted.clone() };
            self.send(uri, diagnostics, version, is_awaited && version.is_some());
        }
    }

    fn send(&mut self, uri: Url, diagnostics: Vec<lsp::Diagnostic>, version: Option<i32>, is_awaited: bool) {
        if is_awaited || self.checks.published.get(&uri).map_or(&[][..], Vec::as_slice) != diagnostics {
            match diagnostics.is_empty() {
                true => self.checks.published.remove(&uri),
                false => self.checks.published.insert(uri.clone(), diagnostics.clone()),
            };
            self.outbox.notify::<PublishDiagnostics>(lsp::PublishDiagnosticsParams { uri, diagnostics, version });
        }
    }

    /// Clears what was published under a closed document's URI, unless the file goes on under that one.
    pub fn retract(&mut self, closed: &Document) {
        if self.uris.uri(&closed.path).as_ref() != Some(&closed.uri) {
            self.send(closed.uri.clone(), Vec::new(), None, false);
        }
    }
}
