//! What the cursor is at in an effect file. This works from the text, because TOML that is being typed is rarely valid.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use grain_compiler::effect::schema;
use grain_compiler::workspace::Analysis;
use grain_compiler::{Effect, Source, Stage, is_effect_file};
use grain_syntax::Span;

use super::Project;

pub struct Cursor {
    analysis: Rc<Analysis>,
    pub source: Arc<Source>,
    /// The header of the table, such as `system.emitter`; with `.params` inside an inline table of that key.
    pub table: String,
    pub part: Part,
    /// The word, or the text of the string, that the cursor is in.
    pub word: Span,
    /// The `script` of the entry that the cursor is in.
    script: Option<String>,
    /// The lines of that entry, or of the table.
    lines: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Header,
    Key,
    Value { key: String, is_string: bool },
}

pub fn header(line: &str) -> Option<&str> {
    let inside = line.trim().strip_prefix('[')?.trim_start_matches('[').split(']').next()?.trim();
    inside.chars().all(|character| character.is_ascii_alphabetic() || "._".contains(character)).then_some(inside)
}

impl Project {
    /// None in a comment, and in a file that is not an effect file.
    pub fn effect_cursor(&self, path: &Path, offset: u32) -> Option<Cursor> {
        let analysis = self.analysis(path).filter(|_| is_effect_file(path))?;
        let source = analysis.effect()?.source.clone();
        let index = source.lines();
        let text_of = |line: u32| source.slice(index.line(&source.text, line));
        let here = index.line_of(offset);
        let (table_line, table) =
            (0..here).rev().find_map(|line| Some((line, header(text_of(line))?))).unwrap_or((0, ""));
        let starts_entry = |&line: &u32| header(text_of(line)).is_some_and(|header| !schema::keys(header).is_empty());
        let (first, end) = (
            (0..here).rev().find(starts_entry).unwrap_or(0),
            (here + 1..index.line_count()).find(starts_entry).unwrap_or(index.line_count()),
        );
        let script = (first..end).find_map(|line| {
            let value = text_of(line).trim().strip_prefix("script")?.trim_start().strip_prefix('=')?.trim_start();
            Some(value.strip_prefix(['"', '\''])?.split(['"', '\'']).next()?.to_owned())
        });
        let start_of = |line: u32| index.whole_line(&source.text, line).start;
        let (inner, part, word) = match text_of(here).trim_start() {
            line if line.starts_with('[') && header(line).is_some() => {
                (None, Part::Header, word_at(&source, offset, "._"))
            }
            _ => scan(&source, start_of(table_line + u32::from(!table.is_empty())), offset)?,
        };
        let table = inner
            .map_or_else(|| table.to_owned(), |inner| format!("{table}.{inner}").trim_start_matches('.').to_owned());
        Some(Cursor { table, part, word, script, lines: Span::new(start_of(first), start_of(end)), source, analysis })
    }
}

pub fn word_at(source: &Source, offset: u32, also: &str) -> Span {
    let is_part = |character: char| character.is_alphanumeric() || also.contains(character);
    let (before, after) = source.text.split_at(offset as usize);
    (before.trim_end_matches(is_part).len()..source.text.len() - after.trim_start_matches(is_part).len()).into()
}

/// Reads a table's lines up to the cursor. Returns the key of the inline table that the cursor is in, if any.
fn scan(source: &Source, start: u32, offset: u32) -> Option<(Option<String>, Part, Span)> {
    let (mut inner, mut key, mut in_value, mut arrays) = (None, String::new(), false, 0_u32);
    let (mut string, mut in_comment, mut is_dotted): (Option<(char, u32)>, _, _) = (None, false, false);
    for (at, character) in source.slice(Span::new(start.min(offset), offset)).char_indices() {
        match (character, string) {
            ('\n' | '\r', _) => {
                (string, in_comment) = (None, false);
                if arrays == 0 {
                    (key, in_value) = (String::new(), false);
                    inner = inner.filter(|_| !std::mem::take(&mut is_dotted));
                }
            }
            _ if in_comment => {}
            (_, Some((quote, _))) => string = string.filter(|_| character != quote),
            ('"' | '\'', _) => string = Some((character, start + at as u32 + 1)),
            ('#', _) => in_comment = true,
            ('=', _) => in_value = true,
            ('{', _) => (inner, in_value) = (Some(std::mem::take(&mut key)), false),
            ('.', _) if !in_value => (inner, is_dotted) = (Some(std::mem::take(&mut key)), true),
            ('}', _) => (key, in_value) = (inner.take().unwrap_or_default(), true),
            ('[', _) => arrays += 1,
            (']', _) => arrays = arrays.saturating_sub(1),
            (',', _) if arrays == 0 => (key, in_value) = (String::new(), false),
            _ if !in_value && !character.is_whitespace() => key.push(character),
            _ => {}
        }
    }
    let word = match string {
        Some((quote, first)) => {
            let rest = &source.text[offset as usize..];
            Span::new(first, offset + rest.find([quote, '\r', '\n']).unwrap_or(rest.len()) as u32)
        }
        None => word_at(source, offset, "_"),
    };
    (!in_comment)
        .then(|| (inner, if in_value { Part::Value { key, is_string: string.is_some() } } else { Part::Key }, word))
}

impl Cursor {
    pub fn effect(&self) -> Option<&Effect> {
        self.analysis.effect()
    }

    pub fn text(&self) -> &str {
        self.source.slice(self.word)
    }

    pub fn is_in_params(&self) -> bool {
        self.table.ends_with(".params")
    }

    pub fn is_script_name(&self) -> bool {
        matches!(&self.part, Part::Value { key, .. } if key == "script") && !self.is_in_params()
    }

    /// Whether a string here is an expression.
    pub fn takes_formula(&self) -> bool {
        matches!(&self.part, Part::Value { key, .. } if self.is_in_params() || key == "rate" || key == "chance")
    }

    /// Whether the entry or table already gives `key` a value, elsewhere than at the cursor.
    pub fn has_key(&self, key: &str) -> bool {
        self.source.slice(self.lines).match_indices(key).any(|(at, _)| {
            let word = word_at(&self.source, self.lines.start + at as u32, "_");
            word != self.word
                && self.source.slice(word) == key
                && self.source.text[word.end as usize..].trim_start_matches([' ', '\t']).starts_with('=')
        })
    }

    /// The kinds of script that the entry names.
    pub fn stages(&self) -> &'static [Stage] {
        match self.table.split('.').nth(1) {
            Some("emitter") => &[Stage::Emitter],
            Some("affector") => &[Stage::Affector],
            Some("renderer") => &[Stage::Vertex, Stage::Fragment],
            _ => &[],
        }
    }

    /// The entry's own scripts.
    pub fn scripts(&self, project: &Project) -> Vec<PathBuf> {
        let Some((name, effect)) = self.script.as_ref().zip(self.effect()) else { return Vec::new() };
        self.stages()
            .iter()
            .filter_map(|&stage| project.workspace().path_of(name, stage, None, &effect.search))
            .collect()
    }

    /// Each param of the entry's chain, as a symbol of its own script's system.
    pub fn params(&self, project: &Project) -> Vec<grain_compiler::ir::Symbol> {
        let directories = self.effect().map(|effect| effect.search.after.clone()).unwrap_or_default();
        let Ok(system) = project.workspace().system(&self.scripts(project), directories) else { return Vec::new() };
        system.unit_ids().flat_map(|unit| system.settable(unit)).map(|id| system.symbols[id].clone()).collect()
    }
}
