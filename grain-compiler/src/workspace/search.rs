//! Finding a script by its name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Kind, Workspace};
use crate::source::LIBRARY;
use crate::{Action, Code, Diagnostic, Location, Source, Stage};

/// Where to look for scripts, besides beside the requiring script and, last, in the library.
#[derive(Clone, Debug, Default)]
pub struct Search {
    /// Files that come before any directory.
    pub listed: Vec<PathBuf>,
    pub before: Vec<PathBuf>,
    pub after: Vec<PathBuf>,
}

impl Search {
    fn directories<'a>(&'a self, beside: Option<&'a Path>) -> impl Iterator<Item = &'a Path> {
        let (before, after) = (self.before.iter().map(PathBuf::as_path), self.after.iter().map(PathBuf::as_path));
        // The library is the last resort on a command line, even for its own scripts.
        let beside = beside.filter(|beside| self.listed.is_empty() || !beside.starts_with(LIBRARY));
        before.chain(beside).chain(after).chain([Path::new(LIBRARY)])
    }
}

pub(crate) enum NotFound {
    Missing { name: String, stage: Stage, directories: Vec<PathBuf> },
    Unreadable(PathBuf, std::io::Error),
}

impl Workspace {
    /// How the editor searches for a script that no effect uses.
    pub fn search(&self) -> Search {
        Search { after: self.include.clone(), ..Search::default() }
    }

    pub fn path_of(&self, name: &str, stage: Stage, beside: Option<&Path>, search: &Search) -> Option<PathBuf> {
        let is_it =
            |path: &&PathBuf| Stage::of(path) == Some(stage) && path.file_stem().is_some_and(|stem| stem == name);
        let key = (name.to_owned(), stage);
        let in_directory = |directory: &Path| self.listing(directory).scripts.get(&key).cloned();
        search.listed.iter().find(is_it).cloned().or_else(|| search.directories(beside).find_map(in_directory))
    }

    /// Every script of this kind that can be named, nearest first.
    pub fn scripts_in_reach(&self, stage: Stage, beside: Option<&Path>, search: &Search) -> Vec<(String, PathBuf)> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut scripts = Vec::new();
        for listing in search.directories(beside).map(|directory| self.listing(directory)) {
            let of_kind =
                listing.scripts.iter().filter(|((name, kind), _)| *kind == stage && seen.insert(name.clone()));
            scripts.extend(of_kind.map(|((name, _), path)| (name.clone(), path.clone())));
        }
        scripts
    }

    pub(crate) fn find(
        &self,
        name: &str,
        stage: Stage,
        beside: Option<&Path>,
        search: &Search,
    ) -> Result<Arc<Source>, NotFound> {
        let Some(path) = self.path_of(name, stage, beside, search) else {
            let directories = search.directories(beside).map(Path::to_owned).collect();
            return Err(NotFound::Missing { name: name.to_owned(), stage, directories });
        };
        self.source(&path).map_err(|error| NotFound::Unreadable(path, error))
    }

    /// The scripts that `path` requires directly, by its outline alone.
    pub(super) fn required_by(&self, path: &Path, search: &Search) -> Vec<PathBuf> {
        let Some(stage) = Stage::of(path).filter(|stage| !stage.is_renderer()) else { return Vec::new() };
        let outline = self.outline(path);
        let names = outline.iter().filter(|heading| heading.kind == Kind::Require);
        names.filter_map(|heading| self.path_of(&heading.name, stage, path.parent(), search)).collect()
    }

    /// `scripts` and all that they require, by outlines alone.
    pub(crate) fn with_required(&self, mut scripts: Vec<PathBuf>, search: &Search) -> Vec<PathBuf> {
        let mut seen: rustc_hash::FxHashSet<PathBuf> = Default::default();
        scripts.retain(|path| seen.insert(path.clone()));
        let mut next = 0;
        while let Some(required) = scripts.get(next).map(|path| self.required_by(path, search)) {
            scripts.extend(required.into_iter().filter(|path| !seen.contains(path) && seen.insert(path.clone())));
            next += 1;
        }
        scripts
    }
}

impl NotFound {
    pub fn report(self, code: Code, at: &Location, workspace: &Workspace) -> Diagnostic {
        let (name, stage, directories) = match self {
            NotFound::Missing { name, stage, directories } => (name, stage, directories),
            NotFound::Unreadable(path, error) => {
                return Diagnostic::error(code, at.clone(), format!("cannot read `{}`: {error}", path.display()));
            }
        };
        let file = format!("{name}.{}", stage.extension());
        let mut diagnostic =
            Diagnostic::error(code, at.clone(), format!("there is no {} script called `{name}`", stage.extension()));
        let search = Search { before: directories, ..Search::default() };
        let exists = |name: &str, stage: Stage| workspace.path_of(name, stage, None, &search).is_some();
        let bare = name.trim_matches(['"', '<', '>']).trim_end_matches(&format!(".{}", stage.extension()));
        if exists(bare, stage) {
            diagnostic.hint(format!("write the name alone: `{bare}`"));
            diagnostic.fix(format!("Change to `{bare}`"), Action::Replace(at.span, bare.to_owned()));
        } else if name.contains(['/', '\\']) {
            diagnostic.hint("write the name alone, and add its directory to the effect's `include`, or with `-I`");
        } else {
            diagnostic.hint(match Stage::ALL.into_iter().find(|&other| exists(&name, other)) {
                Some(other) => format!("`{name}.{}` exists, but is a script of another kind", other.extension()),
                None => "it is not beside this file, in an included directory, or in the standard library".to_owned(),
            });
            diagnostic.suggest(&name, workspace.scripts_in_reach(stage, None, &search).iter().map(|(name, _)| name));
            if !name.is_empty() && !at.source.is_library() {
                diagnostic.fix(format!("Create `{file}`"), Action::CreateFile(at.source.directory().join(&file)));
            }
        }
        diagnostic
    }
}
