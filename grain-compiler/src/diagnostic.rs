//! The one diagnostic type of the command line, the editor and the preview.

use std::path::PathBuf;
use std::sync::Arc;

use grain_syntax::{ErrorKind, Span, SyntaxError};

use crate::{Code, Location, Source};

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub location: Location,
    /// Other places that take part, in any file.
    pub labels: Vec<(Location, String)>,
    pub hint: Option<String>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// Replaces text in the diagnostic's file.
    Replace(Span, String),
    /// Adds a line to the declarations of the diagnostic's file.
    Declare(String),
    /// Renames what the diagnostic points at, everywhere.
    Rename(String),
    CreateFile(PathBuf),
}

impl Diagnostic {
    pub fn error(code: Code, location: Location, message: impl Into<String>) -> Self {
        let (labels, fixes) = (Vec::new(), Vec::new());
        Self { code, severity: Severity::Error, message: message.into(), location, labels, hint: None, fixes }
    }

    pub fn warning(code: Code, location: Location, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, location, message) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn from_syntax(error: &SyntaxError, source: &Arc<Source>) -> Self {
        let (location, message) = (source.at(error.span), &error.message);
        let mut diagnostic = match error.kind {
            ErrorKind::Syntax => Self::error(Code::Syntax, location, message),
            ErrorKind::Preprocessor => Self::error(Code::Preprocessor, location, message),
            ErrorKind::Limit => Self::error(Code::Limit, location, message),
            ErrorKind::DecidedConditional => Self::warning(Code::DecidedConditional, location, message),
        };
        diagnostic.hint.clone_from(&error.hint);
        if let Some((span, text)) = &error.fix {
            let title = match (span.is_empty(), text.trim()) {
                (true, text) => format!("Insert `{text}`"),
                (false, _) if text.is_empty() => "Remove it".to_owned(),
                (false, _) => format!("Replace with `{text}`"),
            };
            diagnostic.fix(title, Action::Replace(*span, text.clone()));
        }
        diagnostic
    }

    pub(crate) fn label(&mut self, location: impl Into<Option<Location>>, message: impl Into<String>) -> &mut Self {
        self.labels.extend(location.into().map(|location| (location, message.into())));
        self
    }

    pub(crate) fn hint(&mut self, hint: impl Into<String>) -> &mut Self {
        self.hint = Some(hint.into());
        self
    }

    pub(crate) fn fix(&mut self, title: impl Into<String>, action: Action) -> &mut Self {
        self.fixes.push(Fix { title: title.into(), action });
        self
    }

    /// Offers the nearest of `names` in place of `wrong`, if one is near.
    pub(crate) fn suggest<S: AsRef<str>>(&mut self, wrong: &str, names: impl IntoIterator<Item = S>) -> &mut Self {
        if let Some(name) = nearest(wrong, names) {
            self.hint(format!("did you mean `{name}`?"));
            if self.location.text() == wrong {
                self.fix(format!("Change to `{name}`"), Action::Replace(self.location.span, name));
            }
        }
        self
    }

    /// Whether a `grain: allow(code)` comment silences this warning: on its line, alone on a line above it, or
    /// among the `//!` lines at the top of the file.
    fn is_allowed(&self) -> bool {
        let source = &self.location.source;
        let allows = |line: &str| {
            let list = line.split_once("grain: allow(").and_then(|(_, rest)| rest.split_once(')'));
            list.is_some_and(|(codes, _)| codes.split(',').any(|code| code.trim() == self.code.name()))
        };
        let text_of = |line: u32| source.slice(source.lines().line(&source.text, line)).trim();
        let line = self.location.line() - 1;
        let mut above = (0..line).rev().map(text_of).take_while(|line| line.starts_with("//") || line.starts_with('#'));
        !self.is_error() && (allows(text_of(line)) || above.any(allows) || source.docs().lines().any(allows))
    }
}

/// The name that `wrong` is most likely a slip for.
pub fn nearest<S: AsRef<str>>(wrong: &str, names: impl IntoIterator<Item = S>) -> Option<String> {
    let reach = if wrong.len() < 3 { 0 } else { (wrong.len() / 3).min(4) };
    let lower = wrong.to_lowercase();
    let scored = names.into_iter().filter_map(|name| {
        let name = name.as_ref();
        let plausible = name != wrong && name.len().abs_diff(wrong.len()) <= reach && name.len() <= 128;
        let distance = plausible.then(|| strsim::osa_distance(&lower, &name.to_lowercase()))?;
        (distance <= reach).then(|| (distance, name.to_owned()))
    });
    scored.min().map(|(_, name)| name)
}

/// Sorts by place, and drops what is allowed or said twice. Of an error and its warning, the error stays.
pub fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    fn key(diagnostic: &Diagnostic) -> (&PathBuf, Span, Code, Severity, &String) {
        let Diagnostic { location, code, severity, message, .. } = diagnostic;
        (&location.source.path, location.span, *code, *severity, message)
    }
    diagnostics.retain(|diagnostic| !diagnostic.is_allowed());
    diagnostics.sort_by(|a, b| key(a).cmp(&key(b)));
    diagnostics.dedup_by(|later, kept| {
        (later.code, &later.location) == (kept.code, &kept.location)
            && (later.severity != kept.severity || later.message == kept.message || later.code == Code::NameClash)
    });
}

/// A list that diagnostics are added to and then filled in.
#[derive(Debug, Default)]
pub(crate) struct Sink(pub Vec<Diagnostic>);

impl Sink {
    pub fn error(&mut self, code: Code, location: Location, message: impl Into<String>) -> &mut Diagnostic {
        self.0.push_mut(Diagnostic::error(code, location, message))
    }

    pub fn warning(&mut self, code: Code, location: Location, message: impl Into<String>) -> &mut Diagnostic {
        self.0.push_mut(Diagnostic::warning(code, location, message))
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().any(Diagnostic::is_error)
    }
}
