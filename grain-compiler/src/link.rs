//! What the language server and a preview that it has started say to each other: one JSON value on each line.

use std::path::PathBuf;

use grain_syntax::Span;
use serde::{Deserialize, Serialize};

use crate::{Code, Diagnostic, Workspace};

#[derive(Debug, Serialize, Deserialize)]
pub enum ToPreview {
    /// A file's text in the editor, or with `None` that it has been closed.
    Text { path: PathBuf, text: Option<String> },
    /// Every open file has been sent.
    Start,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum FromPreview {
    /// All that only running the effect could find. It replaces the last such list.
    Diagnostics(Vec<Report>),
    /// How the attributes of the living particles lie just now.
    Spreads(Vec<Spread>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    pub system: String,
    pub attribute: String,
    pub live: usize,
    /// The least, the mean and the greatest finite value of each component.
    pub components: Vec<[f32; 3]>,
}

/// A diagnostic on its way between processes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    path: PathBuf,
    line: u32,
    /// The span within the line, and its text.
    columns: [u32; 2],
    text: String,
    code: String,
    is_error: bool,
    message: String,
}

fn line(message: &impl Serialize) -> String {
    // Only a path that is not Unicode cannot be written, and the reader skips an empty line.
    serde_json::to_string(message).unwrap_or_default() + "\n"
}

impl ToPreview {
    pub fn line(&self) -> String {
        line(self)
    }
}

impl FromPreview {
    pub fn line(&self) -> String {
        line(self)
    }
}

impl From<&Diagnostic> for Report {
    fn from(diagnostic: &Diagnostic) -> Report {
        let at = &diagnostic.location;
        let start = at.source.whole_line_at(at.span.start).start;
        Report {
            path: at.source.path.clone(),
            line: at.line() - 1,
            columns: [at.span.start - start, at.span.end - start],
            text: at.text().to_owned(),
            code: diagnostic.code.name().to_owned(),
            is_error: diagnostic.is_error(),
            message: diagnostic.message.clone(),
        }
    }
}

impl Report {
    /// None if the text at its place has changed meanwhile.
    pub fn placed_in(self, workspace: &Workspace) -> Option<Diagnostic> {
        let source = workspace.source(&self.path).ok()?;
        let start = source.lines().whole_line(&source.text, self.line).start;
        let at = Some(source.at(Span::new(start + self.columns[0], start + self.columns[1])))
            .filter(|at| at.text() == self.text)?;
        Some(if self.is_error { Diagnostic::error } else { Diagnostic::warning }(
            Code::from_name(&self.code)?,
            at,
            self.message,
        ))
    }
}
