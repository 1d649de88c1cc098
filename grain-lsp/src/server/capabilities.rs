//! What the editor can do, and what we offer it.

use grain_syntax::ColumnUnit;
use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

use super::handlers::commands::{GENERATED_GLSL, PREVIEW, STOP_PREVIEW};
use crate::ide::highlighting::{CLASSES, MODIFIERS};

pub struct Client {
    pub columns: ColumnUnit,
    pub hover_markdown: bool,
    pub completion_markdown: bool,
    pub snippets: bool,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub definition_links: bool,
    pub shows_progress: bool,
    pub label_offsets: bool,
    pub nested_symbols: bool,
    pub action_literals: bool,
    pub prepares_rename: bool,
    pub versioned_edits: bool,
    pub creates_files: bool,
    pub renames_files: bool,
    pub refreshes_lenses: bool,
}

impl Client {
    pub fn new(capabilities: &lsp::ClientCapabilities) -> Client {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |pointer: &str| {
            all.pointer(pointer).is_some_and(|value| !matches!(value, Value::Null | Value::Bool(false)))
        };
        // Such a list is in the order of the editor's preference.
        let first_of = |pointer: &str, known: &[&'static str]| {
            let list = all.pointer(pointer).and_then(Value::as_array)?;
            list.iter().find_map(|entry| known.iter().copied().find(|known| entry == known))
        };
        let markdown = |pointer: &str| first_of(pointer, &["markdown", "plaintext"]) == Some("markdown");
        let file_operation =
            |name: &'static str| first_of("/workspace/workspaceEdit/resourceOperations", &[name]).is_some();
        Client {
            columns: match first_of("/general/positionEncodings", &["utf-8", "utf-16", "utf-32"]) {
                Some("utf-8") => ColumnUnit::Byte,
                Some("utf-32") => ColumnUnit::Character,
                _ => ColumnUnit::Utf16,
            },
            hover_markdown: markdown("/textDocument/hover/contentFormat"),
            completion_markdown: markdown("/textDocument/completion/completionItem/documentationFormat"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: has("/textDocument/publishDiagnostics/tagSupport"),
            definition_links: has("/textDocument/definition/linkSupport"),
            shows_progress: has("/window/workDoneProgress"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges")
                || file_operation("create")
                || file_operation("rename"),
            creates_files: file_operation("create"),
            renames_files: file_operation("rename"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
        }
    }

    pub fn server_capabilities(&self) -> lsp::ServerCapabilities {
        let scripts =
            json!({ "glob": "**/*.{emitter,affector,vsh,fsh}", "matches": "file", "options": { "ignoreCase": true } });
        let offer = json!({
            "positionEncoding": match self.columns {
                ColumnUnit::Byte => "utf-8",
                ColumnUnit::Utf16 => "utf-16",
                ColumnUnit::Character => "utf-32",
            },
            "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::INCREMENTAL },
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": [".", "@", "\"", "#"], "resolveProvider": true },
            "definitionProvider": true,
            "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "documentLinkProvider": { "resolveProvider": false },
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "semanticTokensProvider": { "full": true, "legend": { "tokenTypes": CLASSES, "tokenModifiers": MODIFIERS } },
            "inlayHintProvider": true,
            "colorProvider": true,
            "codeLensProvider": { "resolveProvider": false },
            "documentFormattingProvider": true,
            "renameProvider": if self.prepares_rename { json!({ "prepareProvider": true }) } else { json!(true) },
            "codeActionProvider": match self.action_literals {
                true => json!({ "codeActionKinds": ["quickfix", "refactor.extract"] }),
                false => json!(true),
            },
            "executeCommandProvider": { "commands": [PREVIEW, STOP_PREVIEW, GENERATED_GLSL] },
            "workspace": {
                "workspaceFolders": { "supported": true, "changeNotifications": true },
                "fileOperations": { "willRename": { "filters": [{ "pattern": scripts }] } },
            },
        });
        serde_json::from_value(offer).unwrap_or_default()
    }
}
