//! Finds the Grain files of the workspace folders and watches for changes, on a thread of its own.
//!
//! Each directory is watched by itself, so that ignored trees such as `node_modules` cost nothing.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};

use grain_compiler::is_grain_file;
use grain_compiler::workspace::{Disk, Files, walk};
use notify::{RecursiveMode, Watcher};
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{self as lsp, WorkDoneProgress};

use super::outbox::Outbox;
use super::worker::Worker;

enum Order {
    /// These are now the workspace folders.
    Folders(Vec<PathBuf>),
    /// A directory that an analysis has looked into.
    Watch(PathBuf),
    Touched(Vec<PathBuf>),
    /// Events have been lost.
    Rescan,
}

/// The worker's end.
pub struct Scans {
    orders: Sender<Order>,
    running: usize,
    watched: FxHashSet<PathBuf>,
    /// The token of the progress that the editor is showing.
    progress: Option<lsp::ProgressToken>,
    started: i32,
}

struct Scanner {
    worker: Worker,
    watcher: Option<notify::RecommendedWatcher>,
    folders: Vec<PathBuf>,
    /// The directories and files of the folders.
    directories: FxHashSet<PathBuf>,
    files: FxHashSet<PathBuf>,
    /// Directories that are watched for another reason.
    others: FxHashSet<PathBuf>,
}

impl Scans {
    pub fn start(worker: Worker) -> Scans {
        let (orders, inbox) = channel();
        let events = orders.clone();
        std::thread::spawn(move || {
            let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
                if let Some(event) = event.ok().filter(|event| !event.kind.is_access()) {
                    let _ = events.send(if event.need_rescan() { Order::Rescan } else { Order::Touched(event.paths) });
                }
            });
            let (directories, files, others) = Default::default();
            let mut scanner =
                Scanner { worker, watcher: watcher.ok(), folders: Vec::new(), directories, files, others };
            inbox.iter().for_each(|order| scanner.obey(order));
        });
        Scans { orders, running: 0, watched: FxHashSet::default(), progress: None, started: 0 }
    }

    fn order(&self, order: Order) {
        // The thread lasts as long as the process.
        let _ = self.orders.send(order);
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.running += 1;
        self.order(Order::Folders(folders));
    }

    pub fn watch(&mut self, directory: &Path) {
        if self.watched.insert(directory.to_owned()) {
            self.order(Order::Watch(directory.to_owned()));
        }
    }

    /// For changes that the editor reports.
    pub fn touch(&self, paths: Vec<PathBuf>) {
        self.order(Order::Touched(paths));
    }

    pub fn is_running(&self) -> bool {
        self.running > 0
    }

    pub fn report_start(&mut self, outbox: &Outbox, worker: Worker) {
        self.started += 1;
        let token = lsp::ProgressToken::Number(self.started);
        outbox.request::<WorkDoneProgressCreate>(
            lsp::WorkDoneProgressCreateParams { token: token.clone() },
            move |()| {
                worker.tell(move |state| {
                    if state.scans.progress.is_none() {
                        let begin =
                            lsp::WorkDoneProgressBegin { title: "Checking Grain files".into(), ..Default::default() };
                        report(&state.outbox, token.clone(), WorkDoneProgress::Begin(begin));
                        state.scans.progress = Some(token);
                    }
                });
            },
        );
    }

    /// To be called when all that has been found is checked. Says whether there was anything to end.
    pub fn report_end(&mut self, outbox: &Outbox) -> bool {
        let token = self.progress.take_if(|_| self.running == 0);
        token.map(|token| report(outbox, token, WorkDoneProgress::End(Default::default()))).is_some()
    }
}

fn report(outbox: &Outbox, token: lsp::ProgressToken, progress: WorkDoneProgress) {
    outbox.notify::<Progress>(lsp::ProgressParams { token, value: lsp::ProgressParamsValue::WorkDone(progress) });
}

impl Scanner {
    fn obey(&mut self, order: Order) {
        match order {
            Order::Folders(folders) => {
                self.folders = folders;
                self.rescan();
                self.worker.tell(|state| state.scans.running -= 1);
            }
            Order::Watch(directory) => self.watch_other(directory),
            Order::Touched(paths) => paths.into_iter().for_each(|path| self.touched(path)),
            Order::Rescan => {
                self.rescan();
                let files = self.files.clone();
                self.worker.tell(|state| state.checks.touch(files));
            }
        }
    }

    fn watch(&mut self, directory: &Path) -> bool {
        self.watcher.as_mut().is_some_and(|watcher| watcher.watch(directory, RecursiveMode::NonRecursive).is_ok())
    }

    fn watch_other(&mut self, directory: PathBuf) {
        let is_scanned = self.directories.contains(&directory);
        if is_scanned || self.watch(&directory) {
            // It may have changed between being read and being watched.
            let on_disk: FxHashSet<_> = Disk.list(&directory).into_iter().filter(|file| is_grain_file(file)).collect();
            let directory = directory.clone();
            self.worker.tell(move |state| {
                state.checks.touch(
                    state.project.workspace().files_in(&directory).into_iter().filter(|file| !on_disk.contains(file)),
                );
                state.checks.touch(on_disk.into_iter().filter(|_| !is_scanned));
            });
        }
        self.others.insert(directory);
    }

    fn rescan(&mut self) {
        let earlier = std::mem::take(&mut self.files);
        self.directories.clear();
        let mut found = self.folders.clone().iter().flat_map(|folder| self.scan(folder, None)).collect::<Vec<_>>();
        found.retain(|file| !earlier.contains(file));
        self.announce(found, earlier.difference(&self.files).cloned().collect());
    }

    /// Returns the files that are new.
    fn scan(&mut self, root: &Path, depth: Option<usize>) -> Vec<PathBuf> {
        let mut found = Vec::new();
        // The walk follows links, so each directory's one spelling is looked up as it is entered.
        let mut spellings = rustc_hash::FxHashMap::default();
        for (path, is_directory) in walk(root, depth) {
            if is_directory {
                let directory = Disk.canonical(&path);
                if depth.is_some() && path != root && !self.directories.contains(&directory) {
                    found.extend(self.scan(&path, None));
                } else if self.directories.insert(directory.clone()) {
                    self.watch(&directory);
                }
                spellings.insert(path, directory);
            } else if let Some(file) = path
                .parent()
                .and_then(|parent| spellings.get(parent))
                .zip(path.file_name())
                .map(|(directory, name)| directory.join(name))
            {
                found.extend(self.files.insert(file.clone()).then_some(file));
            }
        }
        found
    }

    fn touched(&mut self, path: PathBuf) {
        let parent = path.parent().filter(|parent| self.directories.contains(*parent)).map(Path::to_owned);
        if path.ends_with(".gitignore") || path.ends_with(".ignore") {
            return self.rescan();
        }
        if !path.exists() {
            let was_directory = self.directories.contains(&path) || self.others.contains(&path);
            let gone = match was_directory {
                true => self.files.extract_if(|file| file.starts_with(&path)).collect(),
                false => Vec::from_iter(self.files.take(&path)),
            };
            if was_directory {
                self.directories.retain(|directory| !directory.starts_with(&path));
                let directory = path.clone();
                self.worker.tell(move |state| state.checks.touch(state.checks.files_below(&directory)));
            }
            self.announce(Vec::new(), gone);
        } else if let Some(parent) = parent.filter(|_| {
            !self.files.contains(&path) && (is_grain_file(&path) || path.is_dir() && !self.directories.contains(&path))
        }) {
            let found = self.scan(&parent, Some(1));
            self.announce(found, Vec::new());
        }
        if self.others.contains(&path) && path.is_dir() {
            self.watch_other(path);
        } else if is_grain_file(&path) {
            self.worker.tell(move |state| state.checks.touch([path]));
        }
    }

    fn announce(&self, found: Vec<PathBuf>, gone: Vec<PathBuf>) {
        if !found.is_empty() || !gone.is_empty() {
            self.worker.tell(move |state| state.set_files(found, gone));
        }
    }
}
