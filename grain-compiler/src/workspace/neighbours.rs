//! What a script's directory says about it: the names that its neighbours declare, and the effects that use it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{Heading, Kind, Workspace, library};
use crate::source::LIBRARY;
use crate::types::Type;
use crate::{Location, Stage, effect};

/// What a system may learn from scripts that are not part of it. With `()` there are none.
pub(crate) trait Surroundings {
    /// An attribute that a neighbour declares.
    fn attribute(&self, _name: &str) -> Option<(Type, Location)> {
        None
    }

    /// Whether such an attribute stands in for one that the system lacks. An effect's system is whole as it is.
    fn lends_attributes(&self) -> bool {
        false
    }

    /// A param of a library script that a neighbour uses.
    fn library_param(&self, _name: &str) -> Option<Location> {
        None
    }

    /// A declaration of `name` in a script of this kind that could be required.
    fn declarer(&self, _name: &str, _stage: Stage) -> Option<(Type, Location)> {
        None
    }

    fn is_mentioned_by_requirer(&self, _name: &str, _script: &Path) -> bool {
        false
    }
}

impl Surroundings for () {}

/// Scripts on a command line have only the library around them.
impl Surroundings for Workspace {
    fn declarer(&self, name: &str, stage: Stage) -> Option<(Type, Location)> {
        let scripts = library::paths().into_iter().filter(|script| Stage::of(script) == Some(stage));
        let found = scripts.filter_map(|script| {
            self.heading_in(&script, |heading| heading.kind != Kind::Param && heading.name == name)
        });
        found.min_by_key(|(_, location)| self.outline(&location.source.path).len())
    }
}

/// Everything here follows from outlines, listings and effect files, and is dropped when one of those changes.
#[derive(Default)]
pub(super) struct Relations {
    indexes: FxHashMap<PathBuf, Arc<Index>>,
    /// For each script, the effects that use it.
    users: FxHashMap<PathBuf, Vec<PathBuf>>,
    /// The effects, and the directories with their effects, that `users` covers.
    covered: FxHashSet<PathBuf>,
}

impl Relations {
    pub fn forget_users(&mut self) {
        self.users.clear();
        self.covered.clear();
    }
}

/// The scripts of a directory, with those that they and its effects use.
#[derive(Default)]
struct Index {
    scripts: Vec<PathBuf>,
    declarers: FxHashMap<(Kind, SmolStr), Vec<usize>>,
    /// The directories that were looked into.
    directories: FxHashSet<PathBuf>,
}

pub(crate) struct Neighbours<'a> {
    workspace: &'a Workspace,
    directory: &'a Path,
    lends_attributes: bool,
}

impl Workspace {
    pub(crate) fn neighbours<'a>(&'a self, directory: &'a Path, lends_attributes: bool) -> Neighbours<'a> {
        Neighbours { workspace: self, directory, lends_attributes }
    }

    /// The effects that use a script.
    pub fn effects_using(&self, script: &Path) -> Vec<PathBuf> {
        let directory = script.parent().unwrap_or(script);
        let is_new = |path: &Path| {
            !self.relations.borrow().covered.contains(path)
                && self.relations.borrow_mut().covered.insert(path.to_owned())
        };
        let mut effects = Vec::new();
        if is_new(Path::new(LIBRARY)) {
            effects.extend(self.effects.iter().cloned());
        }
        if is_new(directory) {
            effects.extend(self.listing(directory).effects.iter().cloned());
        }
        for effect in effects.into_iter().filter(|effect| is_new(effect)) {
            for member in self.scripts_of(&effect) {
                self.relations.borrow_mut().users.entry(member).or_default().push(effect.clone());
            }
        }
        self.relations.borrow().users.get(script).cloned().unwrap_or_default()
    }

    fn scripts_of(&self, effect: &Path) -> Vec<PathBuf> {
        self.load(effect).map(|loaded| effect::scripts(self, &loaded.source)).unwrap_or_default()
    }

    fn index(&self, directory: &Path) -> Arc<Index> {
        let known = self.relations.borrow().indexes.get(directory).cloned();
        let index = known.unwrap_or_else(|| {
            let (index, dependencies) = self.traced(|| self.build_index(directory));
            let index = Arc::new(Index { directories: dependencies.directories, ..index });
            self.relations.borrow_mut().indexes.insert(directory.to_owned(), index.clone());
            index
        });
        index
            .directories
            .iter()
            .for_each(|directory| self.depend(|dependencies| &mut dependencies.directories, directory));
        index
    }

    fn build_index(&self, directory: &Path) -> Index {
        let listing = self.listing(directory);
        let of_effects = listing.effects.iter().flat_map(|effect| self.scripts_of(effect));
        let scripts = self.with_required(listing.scripts.values().cloned().chain(of_effects).collect(), &self.search());
        let mut index = Index::default();
        for (position, script) in scripts.iter().enumerate() {
            for heading in self.outline(script).iter() {
                index.declarers.entry((heading.kind, heading.name.clone())).or_default().push(position);
            }
        }
        Index { scripts, ..index }
    }

    /// The attributes that the scripts around `directory` declare, each with one script that does.
    pub fn attributes_around(&self, directory: &Path) -> Vec<(Type, Location)> {
        let index = self.index(directory);
        let attributes = index.declarers.keys().filter(|(kind, _)| *kind == Kind::Attribute);
        attributes
            .filter_map(|(_, name)| self.neighbours(directory, true).find(Kind::Attribute, name, |_| true))
            .collect()
    }

    fn heading_in(&self, script: &Path, wanted: impl Fn(&Heading) -> bool) -> Option<(Type, Location)> {
        let heading = self.outline(script).iter().find(|heading| wanted(heading) && !heading.ty.is_error())?.clone();
        Some((heading.ty, self.source(script).ok()?.at(heading.span)))
    }
}

impl Neighbours<'_> {
    fn find(&self, kind: Kind, name: &str, wanted: impl Fn(&Path) -> bool) -> Option<(Type, Location)> {
        let index = self.workspace.index(self.directory);
        let scripts = index.declarers.get(&(kind, name.into()))?.iter().map(|&position| &index.scripts[position]);
        scripts.filter(|script| wanted(script)).find_map(|script| {
            self.workspace.heading_in(script, |heading| heading.kind == kind && heading.name == name)
        })
    }
}

impl Surroundings for Neighbours<'_> {
    fn attribute(&self, name: &str) -> Option<(Type, Location)> {
        self.find(Kind::Attribute, name, |_| true)
    }

    fn lends_attributes(&self) -> bool {
        self.lends_attributes
    }

    fn library_param(&self, name: &str) -> Option<Location> {
        Some(self.find(Kind::Param, name, |script| script.starts_with(LIBRARY))?.1)
    }

    fn declarer(&self, name: &str, stage: Stage) -> Option<(Type, Location)> {
        let nearby = |kind: Kind| self.find(kind, name, |script| Stage::of(script) == Some(stage));
        [Kind::Helper, Kind::Param, Kind::Attribute]
            .into_iter()
            .find_map(nearby)
            .or_else(|| self.workspace.declarer(name, stage))
    }

    fn is_mentioned_by_requirer(&self, name: &str, script: &Path) -> bool {
        let index = self.workspace.index(self.directory);
        let (mut open, mut seen) = (vec![script], FxHashSet::default());
        while let Some(required) = open.pop() {
            let key = (Kind::Require, required.file_stem().unwrap_or_default().to_string_lossy().into());
            for &position in index.declarers.get(&key).into_iter().flatten().filter(|&&position| seen.insert(position))
            {
                let requirer = &index.scripts[position];
                if Stage::of(requirer) != Stage::of(script) || requirer == script {
                    continue;
                }
                let mentions =
                    |text: &str| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
                if self
                    .workspace
                    .source(requirer)
                    .is_ok_and(|source| source.text.contains(name) && mentions(&source.text))
                {
                    return true;
                }
                open.push(requirer);
            }
        }
        false
    }
}
