//! Notices when the files of a project change on disk.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use grain_compiler::is_grain_file;
use grain_compiler::workspace::{Change, Dependencies};
use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecursiveMode, Watcher};

use crate::project::Project;

/// How long the halves of one save may lie apart: a file that is gone or empty may be about to come back.
const SAVE_TIME: Duration = Duration::from_millis(300);
/// Some changes raise no event: those on network drives, and the return of a whole directory.
const POLL_TIME: Duration = Duration::from_millis(500);

pub struct Watch {
    /// Polling alone still works if the system has no watches left.
    watcher: Option<notify::RecommendedWatcher>,
    directories: HashSet<PathBuf>,
    touched: HashSet<PathBuf>,
    /// Since when a file has looked half saved.
    waiting_since: Option<Instant>,
    next_poll: Instant,
}

impl Watch {
    /// `wake` is called on another thread, with paths for [`Watch::touch`].
    pub fn new(wake: impl Fn(Vec<PathBuf>) + Send + 'static) -> Watch {
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Our own reading raises events too.
            let is_change =
                |kind: EventKind| !kind.is_access() || kind == EventKind::Access(AccessKind::Close(AccessMode::Write));
            if let Some(event) = event.ok().filter(|event| is_change(event.kind)) {
                wake(event.paths);
            }
        });
        Watch {
            watcher: watcher.ok(),
            directories: HashSet::new(),
            touched: HashSet::new(),
            waiting_since: None,
            next_poll: Instant::now(),
        }
    }

    /// Directories are watched, not files: many editors save by putting a new file in the old one's place.
    pub fn follow(&mut self, dependencies: &Dependencies) {
        let Some(watcher) = &mut self.watcher else { return };
        let targets =
            dependencies.files.iter().flat_map(|file| [file.clone(), file.canonicalize().unwrap_or_default()]);
        let parents = targets.filter_map(|file| file.parent().map(Path::to_owned));
        let wanted: HashSet<_> =
            parents.chain(dependencies.directories.iter().cloned()).filter(|directory| directory.is_dir()).collect();
        for gone in self.directories.extract_if(|directory| !wanted.contains(directory)) {
            // The watch of a deleted directory has gone with it.
            let _ = watcher.unwatch(&gone);
        }
        for directory in wanted {
            if !self.directories.contains(&directory) && watcher.watch(&directory, RecursiveMode::NonRecursive).is_ok()
            {
                self.touched
                    .extend(std::fs::read_dir(&directory).into_iter().flatten().flatten().map(|entry| entry.path()));
                self.directories.insert(directory);
            }
        }
    }

    pub fn touch(&mut self, paths: Vec<PathBuf>) {
        self.touched.extend(paths);
        self.next_poll = Instant::now();
    }

    /// When [`Watch::poll`] next has something to do.
    pub fn due(&self) -> Instant {
        self.next_poll
    }

    /// Brings the project's files up to date, and says whether any had changed.
    pub fn poll(&mut self, project: &mut Project) -> bool {
        let now = Instant::now();
        if now < self.next_poll {
            return false;
        }
        let is_half_saved = |path: &PathBuf| {
            let had_text = project.workspace.source(path).is_ok_and(|source| !source.text.is_empty());
            had_text && !project.workspace.is_unsaved(path) && !path.metadata().is_ok_and(|metadata| metadata.len() > 0)
        };
        if project.dependencies.files.iter().any(is_half_saved)
            && now < *self.waiting_since.get_or_insert(now) + SAVE_TIME
        {
            self.next_poll = now + SAVE_TIME / 10;
            return false;
        }
        (self.waiting_since, self.next_poll) = (None, now + POLL_TIME);
        self.follow(&project.dependencies);
        let paths: HashSet<_> = self
            .touched
            .drain()
            .chain(project.dependencies.files.iter().cloned())
            .filter(|path| is_grain_file(path))
            .collect();
        paths.iter().map(|path| project.workspace.reload(path)).max().is_some_and(|change| change != Change::None)
    }
}
