//! Files, and places in them.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use grain_syntax::{ColumnUnit, LineIndex, Position, Span};

/// The kind of a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    Emitter,
    Affector,
    Vertex,
    Fragment,
}

impl Stage {
    pub const ALL: [Stage; 4] = [Stage::Emitter, Stage::Affector, Stage::Vertex, Stage::Fragment];

    pub fn extension(self) -> &'static str {
        match self {
            Stage::Emitter => "emitter",
            Stage::Affector => "affector",
            Stage::Vertex => "vsh",
            Stage::Fragment => "fsh",
        }
    }

    pub fn of(path: &Path) -> Option<Stage> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|stage| extension.eq_ignore_ascii_case(stage.extension()))
    }

    pub fn is_renderer(self) -> bool {
        self.partner().is_some()
    }

    /// The other half of a renderer.
    pub fn partner(self) -> Option<Stage> {
        match self {
            Stage::Vertex => Some(Stage::Fragment),
            Stage::Fragment => Some(Stage::Vertex),
            Stage::Emitter | Stage::Affector => None,
        }
    }
}

pub fn is_effect_file(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().to_ascii_lowercase().ends_with(".effect.toml"))
}

/// Whether the name is that of a script or an effect file.
pub fn is_grain_file(path: &Path) -> bool {
    Stage::of(path).is_some() || is_effect_file(path)
}

/// The directory in the paths of the standard library's scripts.
pub(crate) const LIBRARY: &str = "<std>";

/// One version of a file's text.
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    lines: OnceLock<LineIndex>,
}

impl Source {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { path: path.into(), text: text.into(), lines: OnceLock::new() })
    }

    /// The name by which `@require` and effects know it.
    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn directory(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn is_library(&self) -> bool {
        self.path.starts_with(LIBRARY)
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The line at `offset`, with its ending.
    pub fn whole_line_at(&self, offset: u32) -> Span {
        self.lines().whole_line(&self.text, self.lines().line_of(offset))
    }

    /// What to delete in order to remove `span`: its whole lines and its docs, if it has them to itself.
    pub(crate) fn with_its_line(&self, span: Span) -> Span {
        let mut whole = self.whole_line_at(span.start).to(self.whole_line_at(span.end));
        let (before, after) =
            (self.slice(Span::new(whole.start, span.start)), self.slice(Span::new(span.end, whole.end)));
        if !before.trim().is_empty() || !(after.trim().is_empty() || after.trim_start().starts_with("//")) {
            return span;
        }
        while whole.start > 0 && doc_line(self.slice(self.whole_line_at(whole.start - 1)), "///").is_some() {
            whole.start = self.whole_line_at(whole.start - 1).start;
        }
        whole
    }

    /// The `///` lines directly above the line at `offset`.
    pub fn docs_above(&self, offset: u32) -> String {
        let lines = self.lines();
        let above = (0..lines.line_of(offset)).rev().map(|line| self.slice(lines.line(&self.text, line)));
        let mut docs: Vec<_> = above.map_while(|line| doc_line(line, "///")).collect();
        docs.reverse();
        docs.join("\n")
    }

    /// The `//!` lines at the top.
    pub fn docs(&self) -> String {
        let lines = (0..self.lines().line_count()).map(|line| self.slice(self.lines().line(&self.text, line)).trim());
        let top = lines.take_while(|line| line.is_empty() || line.starts_with("//"));
        top.filter_map(|line| doc_line(line, "//!")).collect::<Vec<_>>().join("\n")
    }

    pub fn at(self: &Arc<Self>, span: Span) -> Location {
        Location { source: self.clone(), span }
    }
}

fn doc_line<'a>(line: &'a str, marker: &str) -> Option<&'a str> {
    let text = line.trim().strip_prefix(marker).filter(|text| !text.starts_with('/'))?;
    Some(text.strip_prefix(' ').unwrap_or(text))
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.path.fmt(formatter)
    }
}

#[derive(Clone, Debug)]
pub struct Location {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Location {
    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    /// The start and the end.
    pub fn positions(&self, unit: ColumnUnit) -> [Position; 2] {
        [self.span.start, self.span.end].map(|offset| self.source.lines().position(&self.source.text, offset, unit))
    }

    /// Counted from 1.
    pub fn line(&self) -> u32 {
        self.source.lines().line_of(self.span.start) + 1
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && self.source.path == other.source.path
    }
}
