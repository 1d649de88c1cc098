//! The table of the protocol's methods.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::handlers::{navigation, typing};
use super::lifetime::End;
use super::outbox::Outbox;
use super::worker::Worker;

pub struct Backend {
    worker: Worker,
    end: End,
}

impl Backend {
    pub fn start(client: Client, end: End) -> Backend {
        Backend { worker: Worker::start(Outbox::new(client)), end }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        params.process_id.into_iter().for_each(|id| self.end.with_process(id));
        self.worker.try_ask(|state| Ok(state.initialize(params))).await
    }

    async fn initialized(&self, _: InitializedParams) {
        self.worker.tell(|state| state.change_folders(Default::default()));
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.worker.tell(|state| state.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.worker.tell(|state| state.edit(params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.worker.tell(move |state| state.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.worker.tell(move |state| state.configure(&params.settings));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.worker.tell(|state| state.change_folders(params.event));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.worker.tell(move |state| {
            state.scans.touch(params.changes.iter().map(|change| state.path(&change.uri)).collect())
        });
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.worker.ask(typing::hover, params).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.worker.ask(typing::completion, params).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.worker.ask(navigation::definition, params).await
    }
}
