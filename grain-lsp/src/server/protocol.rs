//! The table of the protocol's methods.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::handlers::{changes, commands, decoration, navigation, typing};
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
        self.worker.tell(|state| state.stop_previews(None));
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

    async fn completion_resolve(&self, item: CompletionItem) -> Result<CompletionItem> {
        self.worker.ask(typing::completion_details, item).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.worker.ask(navigation::definition, params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.worker.ask(typing::signature_help, params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.worker.ask(navigation::references, params).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.worker.ask(navigation::highlights, params).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.worker.ask(navigation::outline, params).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.worker.ask(navigation::search, params).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.worker.ask(navigation::links, params).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.worker.ask(navigation::folds, params).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.worker.ask(navigation::selections, params).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.worker.ask(decoration::semantic_tokens, params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.worker.ask(decoration::inlay_hints, params).await
    }

    async fn document_color(&self, params: DocumentColorParams) -> Result<Vec<ColorInformation>> {
        self.worker.ask(decoration::colors, params).await
    }

    async fn color_presentation(&self, params: ColorPresentationParams) -> Result<Vec<ColorPresentation>> {
        self.worker.ask(decoration::color_spellings, params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.worker.ask(decoration::lenses, params).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.worker.ask(changes::format, params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.worker.ask(changes::actions, params).await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.worker.ask(changes::before_files_move, params).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.worker.try_ask(|state| changes::prepare_rename(state, params)).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.worker.try_ask(|state| changes::rename(state, params)).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<serde_json::Value>> {
        self.worker.try_ask(|state| commands::execute(state, params)).await
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use serde_json::json;
    use tower_lsp::LspService;
    use tower_lsp::jsonrpc::{ErrorCode, Request};
    use tower_service::Service;

    use super::*;

    fn service() -> LspService<Backend> {
        LspService::new(|client| Backend::start(client, End::new().0)).0
    }

    #[tokio::test]
    async fn a_panic_fails_one_request() {
        let worker = service().inner().worker.clone();
        assert_eq!(worker.ask::<(), ()>(|_, ()| panic!("a bug"), ()).await.unwrap_err().code, ErrorCode::InternalError);
        assert_eq!(worker.ask(|_, number| number + 1, 1).await, Ok(2));
    }

    #[tokio::test]
    async fn a_request_that_waits_can_be_cancelled() {
        let mut service = service();
        service.call(Request::build("initialize").id(1).params(json!({ "capabilities": {} })).finish()).await.unwrap();
        let (release, held) = channel::<()>();
        service.inner().worker.tell(move |_| _ = held.recv());
        let search = service.call(Request::build("workspace/symbol").id(2).params(json!({ "query": "" })).finish());
        service.call(Request::build("$/cancelRequest").params(json!({ "id": 2 })).finish()).await.unwrap();
        assert_eq!(search.await.unwrap().unwrap().error().unwrap().code, ErrorCode::RequestCancelled);
        drop(release);
    }
}
