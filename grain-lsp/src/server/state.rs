//! Everything that the server knows, and what the editor says about the workspace as a whole.

use std::path::PathBuf;

use grain_compiler::is_effect_file;
use grain_compiler::workspace::Change;
use tower_lsp::lsp_types::{self as lsp, Url};

use super::capabilities::Client;
use super::checks::Checks;
use super::documents::Document;
use super::outbox::Outbox;
use super::previews::Previews;
use super::scanner::Scans;
use super::uris::Uris;
use super::worker::Worker;
use crate::ide::Project;

pub struct State {
    pub project: Project,
    pub client: Client,
    pub documents: Vec<Document>,
    pub uris: Uris,
    pub checks: Checks,
    pub scans: Scans,
    pub previews: Previews,
    pub outbox: Outbox,
    pub worker: Worker,
    folders: Vec<Url>,
    /// The `include` setting, resolved.
    pub include: Vec<PathBuf>,
}

impl State {
    pub fn new(outbox: Outbox, worker: Worker) -> State {
        State {
            project: Project::default(),
            client: Client::new(&Default::default()),
            documents: Vec::new(),
            uris: Uris::default(),
            checks: Checks::default(),
            scans: Scans::start(worker.clone()),
            previews: Previews::default(),
            outbox,
            worker,
            folders: Vec::new(),
            include: Vec::new(),
        }
    }

    pub fn initialize(&mut self, params: lsp::InitializeParams) -> lsp::InitializeResult {
        self.client = Client::new(&params.capabilities);
        self.folders = match params.workspace_folders {
            Some(folders) if !folders.is_empty() => folders.into_iter().map(|folder| folder.uri).collect(),
            _ => params.root_uri.into_iter().collect(),
        };
        self.configure(&params.initialization_options.unwrap_or_default());
        let server_info = lsp::ServerInfo { name: "grain-lsp".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        lsp::InitializeResult { capabilities: self.client.server_capabilities(), server_info: Some(server_info) }
    }

    fn folder_paths(&self) -> Vec<PathBuf> {
        self.folders
            .iter()
            .filter_map(|folder| Some(self.project.workspace().locate_directory(&folder.to_file_path().ok()?)))
            .collect()
    }

    pub fn change_folders(&mut self, event: lsp::WorkspaceFoldersChangeEvent) {
        self.folders.retain(|folder| event.removed.iter().all(|removed| removed.uri != *folder));
        self.folders.extend(event.added.into_iter().map(|folder| folder.uri));
        self.folders.iter().for_each(|folder| self.uris.learn(folder, self.project.workspace()));
        self.scans.set_folders(self.folder_paths());
        if self.client.shows_progress && !self.folders.is_empty() {
            self.scans.report_start(&self.outbox, self.worker.clone());
        }
    }

    /// Takes the settings from `{ "grainParticles": { ... } }`, or from the inner object alone.
    pub fn configure(&mut self, settings: &serde_json::Value) {
        let Some(include) =
            settings.get("grainParticles").unwrap_or(settings).get("include").and_then(|include| include.as_array())
        else {
            return;
        };
        let (folders, written) =
            (self.folder_paths(), include.iter().filter_map(|path| path.as_str()).map(PathBuf::from));
        let resolved = |path: PathBuf| {
            if path.is_absolute() { vec![path] } else { folders.iter().map(|folder| folder.join(&path)).collect() }
        };
        self.include = written.flat_map(resolved).collect();
        self.project.change(|workspace| {
            workspace.set_include(&self.include);
            Change::Structure
        });
        self.checks.review_all();
    }

    /// The scanner has found files in the workspace folders, or lost some.
    pub fn set_files(&mut self, found: Vec<PathBuf>, gone: Vec<PathBuf>) {
        self.project.change(|workspace| {
            found
                .iter()
                .filter(|path| is_effect_file(path))
                .for_each(|effect| _ = workspace.add_effect(effect.clone()));
            gone.iter().for_each(|path| workspace.remove_effect(path));
            Change::Structure
        });
        gone.iter().for_each(|path| _ = self.project.files.remove(path));
        self.project.files.extend(found.iter().cloned());
        self.checks.touch(found.into_iter().chain(gone));
    }
}
