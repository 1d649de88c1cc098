//! What the editor can do, and what we offer it.

use grain_syntax::ColumnUnit;
use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

pub struct Client {
    pub columns: ColumnUnit,
    pub hover_markdown: bool,
    pub completion_markdown: bool,
    pub snippets: bool,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub definition_links: bool,
    pub shows_progress: bool,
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
        }
    }

    pub fn server_capabilities(&self) -> lsp::ServerCapabilities {
        let offer = json!({
            "positionEncoding": match self.columns {
                ColumnUnit::Byte => "utf-8",
                ColumnUnit::Utf16 => "utf-16",
                ColumnUnit::Character => "utf-32",
            },
            "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::INCREMENTAL },
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": [".", "@", "\"", "#"] },
            "definitionProvider": true,
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        });
        serde_json::from_value(offer).unwrap_or_default()
    }
}
