//! Diagnostics as text for people, and as JSON for programs.

use std::path::Path;
use std::sync::Arc;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use grain_syntax::ColumnUnit;

use crate::{Diagnostic, Location, Severity, Source};

/// A line longer than this is not worth drawing.
const LONGEST_SHOWN_LINE: u32 = 1000;

/// A path as the user would write it in `base`.
pub fn display_path(path: &Path, base: &Path) -> String {
    path.strip_prefix(base).unwrap_or(path).display().to_string()
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

impl Diagnostic {
    /// One JSON object. Lines and columns count from 1, columns in characters, the end exclusive.
    pub fn to_json(&self, base: &Path) -> serde_json::Value {
        let [start, end] = self.location.positions(ColumnUnit::Character);
        let mut object = serde_json::json!({
            "file": display_path(&self.location.source.path, base),
            "line": start.line + 1,
            "column": start.column + 1,
            "end_line": end.line + 1,
            "end_column": end.column + 1,
            "severity": self.severity.name(),
            "code": self.code.name(),
            "message": self.message,
        });
        if let Some(hint) = &self.hint {
            object["hint"] = hint.as_str().into();
        }
        object
    }

    /// `file:line:column: severity[code]: message`, as compilers print it.
    pub fn to_line(&self, base: &Path) -> String {
        let (place, severity, code) = (place(&self.location, base), self.severity.name(), self.code.name());
        format!("{place}: {severity}[{code}]: {}", printable(&self.message))
    }
}

fn place(location: &Location, base: &Path) -> String {
    let [start, _] = location.positions(ColumnUnit::Character);
    format!("{}:{}:{}", display_path(&location.source.path, base), start.line + 1, start.column + 1)
}

/// Keeps a file's control characters from steering the terminal, or ending a line that we do not count as ended.
/// Every offset stays as it is.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let is_plain = !character.is_control() && !matches!(character, '\u{2028}' | '\u{2029}');
        match is_plain || matches!(character, '\n' | '\r' | '\t') {
            true => shown.push(character),
            false => shown.extend(std::iter::repeat_n('?', character.len_utf8())),
        }
    }
    shown
}

/// The sources of the reports so far, prepared for drawing.
#[derive(Default)]
struct Pages(Vec<(String, ariadne::Source)>);

impl Pages {
    fn add(&mut self, source: &Arc<Source>, base: &Path) -> String {
        let name = display_path(&source.path, base);
        if !self.0.iter().rev().any(|(known, _)| *known == name) {
            self.0.push((name.clone(), ariadne::Source::from(printable(&source.text) + " ")));
        }
        name
    }
}

impl ariadne::Cache<String> for &Pages {
    type Storage = String;

    fn fetch(&mut self, name: &String) -> Result<&ariadne::Source, impl std::fmt::Debug> {
        self.0.iter().rev().find(|(known, _)| known == name).map(|(_, page)| page).ok_or("not a page")
    }

    fn display<'a>(&self, name: &'a String) -> Option<impl std::fmt::Display + 'a> {
        Some(name)
    }
}

/// Reports with the source drawn beside each message. Paths are shown relative to `base`.
pub fn render(diagnostics: &[Diagnostic], base: &Path, colour: bool) -> String {
    let mut pages = Pages::default();
    let mut output = Vec::new();
    for diagnostic in diagnostics {
        let Location { source, span } = &diagnostic.location;
        let longest = [span.start, span.end].map(|offset| source.whole_line_at(offset).len()).into_iter().max();
        if longest > Some(LONGEST_SHOWN_LINE) || source.text.is_empty() {
            output.extend(format!("{}\n\n", diagnostic.to_line(base)).bytes());
            continue;
        }
        let mut span_of = |location: &Location| (pages.add(&location.source, base), location.span.range());
        let tone = if diagnostic.is_error() { Color::Red } else { Color::Yellow };
        let title = format!("{}[{}]", diagnostic.severity.name(), diagnostic.code.name());
        let mut report = Report::build(ReportKind::Custom(&title, tone), span_of(&diagnostic.location))
            .with_config(Config::new().with_color(colour).with_index_type(IndexType::Byte))
            .with_message(printable(&diagnostic.message));
        let others = diagnostic.labels.iter().map(|(location, message)| (location, message.as_str(), Color::Blue));
        let mut labels: Vec<_> = [(&diagnostic.location, "here", tone)].into_iter().chain(others).collect();
        // In this order, the labels of one file share one excerpt.
        labels
            .sort_by_key(|(location, ..)| (location.source.path != source.path, &location.source.path, location.span));
        for (order, (location, message, colour)) in (0..).zip(labels) {
            report.add_label(Label::new(span_of(location)).with_color(colour).with_message(message).with_order(order));
        }
        if let Some(hint) = &diagnostic.hint {
            report.set_help(printable(hint));
        }
        let mut drawn = Vec::new();
        if report.finish().write(&pages, &mut drawn).is_err() {
            drawn = diagnostic.to_line(base).into_bytes();
        }
        let drawn = String::from_utf8_lossy(&drawn);
        // ariadne colours the title of a custom kind whatever it is told.
        let drawn = match drawn.split_once("\u{1b}[0m") {
            Some((_, rest)) if !colour => format!("{title}:{rest}"),
            _ => drawn.into_owned(),
        };
        output.extend(drawn.lines().flat_map(|line| line.trim_end().bytes().chain(*b"\n")).chain(*b"\n"));
    }
    String::from_utf8_lossy(&output).into_owned()
}

/// Whether to use colour on a stream: only on a terminal, and not under `NO_COLOR`.
fn wants_colour(stream: &impl std::io::IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The directory that paths are shown relative to.
pub fn working_directory() -> std::path::PathBuf {
    crate::workspace::Files::canonical(&crate::workspace::Disk, Path::new("."))
}

/// Writes reports to stderr.
pub fn print(diagnostics: &[Diagnostic]) {
    let text = render(diagnostics, &working_directory(), wants_colour(&std::io::stderr()));
    // There is nowhere to report that stderr is closed.
    let _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes());
}
