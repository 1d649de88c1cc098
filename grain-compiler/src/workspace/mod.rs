//! The files that the compiler can see: those on disk, unsaved text over them, and the standard library.
//!
//! A workspace remembers what it has read until it is told of a change. Its paths are those that
//! [`Workspace::locate`] gives.

mod analysis;
mod files;
mod library;
mod neighbours;
mod outline;
mod search;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use grain_syntax::{Encoding, ast};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::analysis::{Analysis, Subject};
pub use self::files::{Disk, Files, NoFiles, walk, write_whole};
pub use self::library::{library, library_path};
pub(crate) use self::neighbours::Surroundings;
pub use self::outline::{Heading, Kind};
pub(crate) use self::search::NotFound;
pub use self::search::Search;
use crate::source::LIBRARY;
use crate::{Source, Stage, is_effect_file, is_grain_file};

/// How much text keeps its parsed tree. Parsing is quick, and trees are large.
const PARSED_BYTES: usize = 256 << 10;

pub struct Workspace {
    files: Arc<dyn Files>,
    unsaved: BTreeMap<PathBuf, Arc<Source>>,
    /// More directories for scripts, searched after an effect's own.
    include: Vec<PathBuf>,
    /// Effects to consider besides those in a script's own directory.
    effects: BTreeSet<PathBuf>,
    pub(crate) keeps_bodies: bool,
    loaded: RefCell<FxHashMap<PathBuf, Arc<Loaded>>>,
    /// The files that were asked for and could not be read.
    unreadable: RefCell<FxHashSet<PathBuf>>,
    listings: RefCell<FxHashMap<PathBuf, Arc<Listing>>>,
    trees: RefCell<Trees>,
    relations: RefCell<neighbours::Relations>,
    trace: RefCell<Option<Dependencies>>,
}

struct Loaded {
    source: Arc<Source>,
    outline: std::sync::OnceLock<Arc<[Heading]>>,
}

/// The Grain files of one directory.
#[derive(Default)]
struct Listing {
    scripts: BTreeMap<(String, Stage), PathBuf>,
    effects: Vec<PathBuf>,
}

#[derive(Default)]
struct Trees {
    by_path: FxHashMap<PathBuf, (Arc<Source>, Arc<ast::Script>)>,
    bytes: usize,
}

/// What a result was computed from.
#[derive(Clone, Debug, Default)]
pub struct Dependencies {
    /// The files whose text counted.
    pub files: FxHashSet<PathBuf>,
    /// The directories whose files, and what those declare, counted.
    pub directories: FxHashSet<PathBuf>,
}

/// How far the change of one file reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    None,
    /// Only what reads the file.
    Text,
    /// The file came or went, or declares or uses something else: also what looks at its directory.
    Structure,
}

impl Default for Workspace {
    fn default() -> Self {
        Self::new(Disk)
    }
}

impl Workspace {
    pub fn new(files: impl Files + 'static) -> Self {
        Self::over(Arc::new(files))
    }

    /// A workspace on the disk whose systems drop each statement once it is checked. That makes large scripts
    /// quicker to check, and the systems useless for generating code.
    pub fn for_diagnostics() -> Self {
        Self { keeps_bodies: false, ..Self::default() }
    }

    /// A workspace with the same files and unsaved text, in which changes can be tried out.
    pub fn fork(&self) -> Self {
        Self {
            unsaved: self.unsaved.clone(),
            include: self.include.clone(),
            effects: self.effects.clone(),
            ..Self::over(self.files.clone())
        }
    }

    fn over(files: Arc<dyn Files>) -> Self {
        Self {
            files,
            unsaved: BTreeMap::new(),
            include: Vec::new(),
            effects: BTreeSet::new(),
            keeps_bodies: true,
            loaded: Default::default(),
            unreadable: Default::default(),
            listings: Default::default(),
            trees: Default::default(),
            relations: Default::default(),
            trace: Default::default(),
        }
    }

    /// The one spelling of a file's path: absolute, and through no linked directory.
    pub fn locate(&self, path: &Path) -> PathBuf {
        match (path.parent(), path.file_name()) {
            (Some(directory), Some(name)) if !path.starts_with(LIBRARY) => self.files.canonical(directory).join(name),
            _ => path.to_owned(),
        }
    }

    pub fn locate_directory(&self, directory: &Path) -> PathBuf {
        self.files.canonical(directory)
    }

    pub fn set_include(&mut self, directories: &[PathBuf]) {
        self.include = directories.iter().map(|directory| self.files.canonical(directory)).collect();
        self.relations.take();
    }

    /// Makes an effect count for scripts in other directories. Says whether it is new.
    pub fn add_effect(&mut self, path: PathBuf) -> bool {
        let is_new = self.effects.insert(path);
        if is_new {
            self.relations.get_mut().forget_users();
        }
        is_new
    }

    pub fn remove_effect(&mut self, path: &Path) {
        if self.effects.remove(path) {
            self.relations.get_mut().forget_users();
        }
    }

    /// Puts unsaved text in place of a file's, or with `None` goes back to the file.
    pub fn set_text(&mut self, path: &Path, text: Option<String>) -> Change {
        match text {
            Some(text) => self.unsaved.insert(path.to_owned(), Source::new(path, text)),
            None => self.unsaved.remove(path),
        };
        self.reload(path)
    }

    pub fn unsaved_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.unsaved.keys()
    }

    pub fn is_unsaved(&self, path: &Path) -> bool {
        self.unsaved.contains_key(path)
    }

    /// Reads a file again that may have changed, appeared or gone.
    pub fn reload(&mut self, path: &Path) -> Change {
        let before = self.loaded.get_mut().remove(path);
        let was_unreadable = self.unreadable.get_mut().remove(path);
        let change = match (&before, self.load(path).ok()) {
            (Some(before), Some(after)) if before.source.text == after.source.text => {
                self.loaded.get_mut().insert(path.to_owned(), before.clone());
                Change::None
            }
            (Some(before), Some(after))
                if !is_effect_file(path) && !outline::differ(before.outline(), after.outline()) =>
            {
                Change::Text
            }
            (Some(_), Some(_)) => Change::Structure,
            (_, after) => {
                let directory = path.parent().unwrap_or(path);
                // Nothing can depend on a file that was never read, unless its coming or going changes a listing.
                let is_listed = self.listings.get_mut().get(directory).map(|listing| listing.holds(path));
                let has_appeared = after.is_some() && (was_unreadable || is_listed == Some(false));
                let has_gone = after.is_none() && (before.is_some() || is_listed == Some(true));
                if !has_appeared && !has_gone {
                    return Change::None;
                }
                self.listings.get_mut().remove(directory);
                Change::Structure
            }
        };
        if change == Change::Structure {
            self.relations.take();
        }
        change
    }

    pub fn source(&self, path: &Path) -> io::Result<Arc<Source>> {
        self.depend(|dependencies| &mut dependencies.files, path);
        Ok(self.load(path)?.source.clone())
    }

    /// A file that is not text, such as an image.
    pub fn bytes(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.depend(|dependencies| &mut dependencies.files, path);
        self.files.read(path)
    }

    pub fn outline(&self, path: &Path) -> Arc<[Heading]> {
        self.load(path).map_or_else(|_| Arc::default(), |loaded| loaded.outline().clone())
    }

    fn load(&self, path: &Path) -> io::Result<Arc<Loaded>> {
        if let Some(loaded) = self.loaded.borrow().get(path) {
            return Ok(loaded.clone());
        }
        let source = match self.unsaved.get(path).cloned().or_else(|| library::source(path)) {
            Some(source) => source,
            None => {
                let bytes =
                    self.files.read(path).inspect_err(|_| self.unreadable.borrow_mut().extend([path.to_owned()]))?;
                Source::new(path, Encoding::decode(&bytes).0)
            }
        };
        let loaded = Arc::new(Loaded { source, outline: Default::default() });
        self.loaded.borrow_mut().insert(path.to_owned(), loaded.clone());
        Ok(loaded)
    }

    pub fn syntax(&self, source: &Arc<Source>) -> Arc<ast::Script> {
        let trees = &mut *self.trees.borrow_mut();
        if let Some((_, tree)) = trees.by_path.get(&source.path).filter(|(parsed, _)| Arc::ptr_eq(parsed, source)) {
            return tree.clone();
        }
        if trees.bytes > PARSED_BYTES {
            *trees = Trees::default();
        }
        let tree = Arc::new(grain_syntax::parse(&source.text));
        let replaced = trees.by_path.insert(source.path.clone(), (source.clone(), tree.clone()));
        trees.bytes = trees.bytes + source.text.len() - replaced.map_or(0, |(old, _)| old.text.len());
        tree
    }

    fn listing(&self, directory: &Path) -> Arc<Listing> {
        self.depend(|dependencies| &mut dependencies.directories, directory);
        if let Some(listing) = self.listings.borrow().get(directory) {
            return listing.clone();
        }
        let mut paths = if directory == Path::new(LIBRARY) { library::paths() } else { self.files.list(directory) };
        paths.extend(self.unsaved.keys().filter(|path| path.parent() == Some(directory)).cloned());
        paths.retain(|path| is_grain_file(path));
        // Of `a.emitter` and `a.EMITTER`, the first sorts later, and so wins.
        paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        paths.dedup();
        let mut listing = Listing::default();
        for path in paths {
            match Stage::of(&path).zip(path.file_stem()) {
                Some((stage, name)) => drop(listing.scripts.insert((name.to_string_lossy().into_owned(), stage), path)),
                None => listing.effects.push(path),
            }
        }
        let listing = Arc::new(listing);
        self.listings.borrow_mut().insert(directory.to_owned(), listing.clone());
        listing
    }

    /// The scripts and effect files directly inside a directory.
    pub fn files_in(&self, directory: &Path) -> Vec<PathBuf> {
        let listing = self.listing(directory);
        listing.scripts.values().chain(&listing.effects).cloned().collect()
    }

    fn depend(&self, set: fn(&mut Dependencies) -> &mut FxHashSet<PathBuf>, path: &Path) {
        if let Some(set) =
            self.trace.borrow_mut().as_mut().map(set).filter(|set| !set.contains(path) && !path.starts_with(LIBRARY))
        {
            set.insert(path.to_owned());
        }
    }

    /// Runs `work`, and notes what it reads.
    pub fn traced<T>(&self, work: impl FnOnce() -> T) -> (T, Dependencies) {
        let outer = self.trace.replace(Some(Dependencies::default()));
        let result = work();
        (result, self.trace.replace(outer).unwrap_or_default())
    }
}

impl Listing {
    fn holds(&self, path: &Path) -> bool {
        let key =
            Stage::of(path).zip(path.file_stem()).map(|(stage, name)| (name.to_string_lossy().into_owned(), stage));
        key.map_or_else(|| self.effects.iter().any(|effect| effect == path), |key| self.scripts.contains_key(&key))
    }
}

impl Loaded {
    fn outline(&self) -> &Arc<[Heading]> {
        self.outline.get_or_init(|| outline::read(&self.source))
    }
}
