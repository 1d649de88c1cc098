//! Conversion between byte offsets and lines and columns. LF, CRLF and CR each end a line.

use crate::Span;

/// A line and a column, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Byte,
    Utf16,
    Character,
}

impl ColumnUnit {
    fn width(self, character: char) -> u32 {
        match self {
            ColumnUnit::Byte => character.len_utf8() as u32,
            ColumnUnit::Utf16 => character.len_utf16() as u32,
            ColumnUnit::Character => 1,
        }
    }
}

/// The line ending that a text uses first.
pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// Where the lines of one text start. Every method that takes a text wants that same text.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    ascii: bool,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for (index, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || byte == b'\r' && bytes.get(index + 1) != Some(&b'\n') {
                starts.push(index as u32 + 1);
            }
        }
        Self { starts, ascii: text.is_ascii() }
    }

    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// A line with its ending; empty, at the end of the text, for a line past the last.
    pub fn whole_line(&self, text: &str, line: u32) -> Span {
        let start_of = |line: usize| self.starts.get(line).copied().unwrap_or(text.len() as u32);
        Span::new(start_of(line as usize), start_of(line as usize + 1))
    }

    /// A line without its ending.
    pub fn line(&self, text: &str, line: u32) -> Span {
        let whole = self.whole_line(text, line);
        Span::new(whole.start, whole.start + text[whole.range()].trim_end_matches(['\r', '\n']).len() as u32)
    }

    pub fn position(&self, text: &str, offset: u32, unit: ColumnUnit) -> Position {
        let offset = text.floor_char_boundary(offset as usize);
        let line = self.line_of(offset as u32);
        let before = &text[self.starts[line as usize] as usize..offset];
        let column = if self.ascii { before.len() as u32 } else { before.chars().map(|c| unit.width(c)).sum() };
        Position { line, column }
    }

    /// The offset of a position. One past the end of its line, or inside a character, moves back.
    pub fn offset(&self, text: &str, position: Position, unit: ColumnUnit) -> u32 {
        let line = self.line(text, position.line);
        let mut column = 0;
        for (index, character) in text[line.range()].char_indices() {
            column += unit.width(character);
            if column > position.column {
                return line.start + index as u32;
            }
        }
        line.end
    }
}
