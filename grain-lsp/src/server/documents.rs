//! The files that are open in the editor.

use std::path::{Path, PathBuf};

use grain_compiler::is_grain_file;
use grain_compiler::link::ToPreview;
use grain_compiler::workspace::{Change, library_path};
use grain_syntax::{LineIndex, Position};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::state::State;

pub struct Document {
    pub uri: Url,
    pub path: PathBuf,
    pub version: i32,
    /// Its own copy: one file may be open under two URIs.
    pub text: String,
}

impl State {
    pub fn open(&mut self, item: lsp::TextDocumentItem) {
        let path = self.uris.path(&item.uri, self.project.workspace());
        if !is_grain_file(&path) || path.file_name().is_some_and(|name| library_path(name) == path) {
            return;
        }
        if let Ok(directory) = item.uri.join(".") {
            self.uris.learn(&directory, self.project.workspace());
        }
        self.documents.retain(|document| document.uri != item.uri);
        self.documents.push(Document {
            uri: item.uri,
            path: path.clone(),
            version: item.version,
            text: item.text.clone(),
        });
        self.set_text(&path, Some(item.text));
    }

    pub fn edit(&mut self, params: lsp::DidChangeTextDocumentParams) {
        let Some(document) = self.documents.iter_mut().find(|document| document.uri == params.text_document.uri) else {
            return;
        };
        document.version = params.text_document.version;
        for change in params.content_changes {
            let Some(range) = change.range else {
                document.text = change.text;
                continue;
            };
            let lines = LineIndex::new(&document.text);
            let offset = |at: lsp::Position| {
                lines.offset(&document.text, Position { line: at.line, column: at.character }, self.client.columns)
                    as usize
            };
            let (start, end) = (offset(range.start), offset(range.end));
            document.text.replace_range(start.min(end)..start.max(end), &change.text);
        }
        let (path, text) = (document.path.clone(), document.text.clone());
        self.set_text(&path, Some(text));
    }

    pub fn close(&mut self, uri: &Url) {
        let Some(index) = self.documents.iter().position(|document| document.uri == *uri) else { return };
        let closed = self.documents.remove(index);
        let text = self.document(&closed.path).map(|twin| twin.text.clone());
        self.set_text(&closed.path, text);
        self.retract(&closed);
    }

    pub fn document(&self, path: &Path) -> Option<&Document> {
        self.documents.iter().find(|document| document.path == path)
    }

    fn set_text(&mut self, path: &Path, text: Option<String>) {
        self.previews.tell_all(|| ToPreview::Text { path: path.to_owned(), text: text.clone() });
        let change = self.project.change(|workspace| {
            let is_new_effect =
                grain_compiler::is_effect_file(path) && text.is_some() && workspace.add_effect(path.to_owned());
            workspace.set_text(path, text).max(if is_new_effect { Change::Structure } else { Change::None })
        });
        self.checks.edited(path, change);
    }
}
