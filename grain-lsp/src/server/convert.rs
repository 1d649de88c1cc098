//! Between our places and diagnostics and the protocol's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use grain_compiler::{Code, Diagnostic, Location, Severity, Source};
use grain_syntax::{Position, Span};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::state::State;
use crate::ide::Info;

impl State {
    pub fn path(&self, uri: &Url) -> PathBuf {
        let open = self.documents.iter().find(|document| document.uri == *uri);
        open.map_or_else(|| self.uris.path(uri, self.project.workspace()), |document| document.path.clone())
    }

    pub fn uri(&self, path: &Path) -> Option<Url> {
        self.document(path).map(|document| document.uri.clone()).or_else(|| self.uris.uri(path))
    }

    /// None for a file that is not Grain.
    pub fn source(&self, uri: &Url) -> Option<Arc<Source>> {
        let path = Some(self.path(uri))
            .filter(|path| grain_compiler::is_grain_file(path) && self.project.workspace().is_grain(path))?;
        self.project.workspace().source(&path).ok()
    }

    pub fn offset(&self, source: &Source, position: lsp::Position) -> u32 {
        source.lines().offset(
            &source.text,
            Position { line: position.line, column: position.character },
            self.client.columns,
        )
    }

    pub fn span(&self, source: &Source, range: lsp::Range) -> Span {
        Span::at(self.offset(source, range.start)).to(Span::at(self.offset(source, range.end)))
    }

    pub fn cursor(&self, params: &lsp::TextDocumentPositionParams) -> Option<(Arc<Source>, u32)> {
        let source = self.source(&params.text_document.uri)?;
        let offset = self.offset(&source, params.position);
        Some((source, offset))
    }

    pub fn position(&self, source: &Source, offset: u32) -> lsp::Position {
        let Position { line, column } = source.lines().position(&source.text, offset, self.client.columns);
        lsp::Position::new(line, column)
    }

    pub fn range(&self, source: &Source, span: Span) -> lsp::Range {
        lsp::Range::new(self.position(source, span.start), self.position(source, span.end))
    }

    pub fn location(&self, location: &Location) -> Option<lsp::Location> {
        Some(lsp::Location::new(self.uri(&location.source.path)?, self.range(&location.source, location.span)))
    }

    pub fn text_edit(&self, source: &Source, (span, text): (Span, String)) -> lsp::TextEdit {
        lsp::TextEdit::new(self.range(source, span), text)
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let mut message = diagnostic.message.clone();
        message.extend(diagnostic.hint.iter().map(|hint| format!("\n{hint}")));
        let related = |(location, message): &(Location, String)| {
            Some(lsp::DiagnosticRelatedInformation { location: self.location(location)?, message: message.clone() })
        };
        if !self.client.related_information {
            message.extend(
                diagnostic
                    .labels
                    .iter()
                    .map(|(at, label)| format!("\n{}:{}: {label}", at.source.file_name(), at.line())),
            );
        }
        let is_unused = matches!(diagnostic.code, Code::UnusedParam | Code::UnusedLocal | Code::UnusedAttribute);
        lsp::Diagnostic {
            range: self.range(&diagnostic.location.source, diagnostic.location.span),
            severity: Some(match diagnostic.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            }),
            code: Some(lsp::NumberOrString::String(diagnostic.code.name().into())),
            source: Some("grain".into()),
            message,
            related_information: (self.client.related_information && !diagnostic.labels.is_empty())
                .then(|| diagnostic.labels.iter().filter_map(related).collect()),
            tags: (is_unused && self.client.diagnostic_tags).then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }
}

pub fn markup(info: &Info, as_markdown: bool) -> lsp::MarkupContent {
    match as_markdown {
        true => lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: info.markdown() },
        false => lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value: info.plain() },
    }
}
