//! One script as the features see it: inside a checked system.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use grain_compiler::ir::{Symbol, SymbolId, UnitId};
use grain_compiler::workspace::{Analysis, Search};
use grain_compiler::{Reference, Source, Stage, System, Unit};
use grain_syntax::ast::{Declaration, DeclarationKind};
use grain_syntax::{Span, Token, tokenize};

use super::Project;

pub struct Script {
    pub analysis: Rc<Analysis>,
    /// Which of the analysis's systems it is in.
    pub system: usize,
    pub id: UnitId,
}

impl Project {
    /// The script in the first system that uses it. None for a file that is not a Grain script.
    pub fn script(&self, path: &Path) -> Option<Script> {
        if Stage::of(path).is_none() || !self.workspace().is_grain(path) {
            return None;
        }
        // An effect may name a script and yet fail to load it.
        self.analyses_of(path).chain(std::iter::once_with(|| self.analysis(path)).flatten()).find_map(|analysis| {
            let (system, id) = analysis
                .systems()
                .iter()
                .enumerate()
                .find_map(|(index, system)| Some((index, system.unit_at(path)?)))?;
            Some(Script { analysis, system, id })
        })
    }
}

impl Script {
    pub fn system(&self) -> &System {
        self.analysis.system(self.system)
    }

    pub fn unit(&self) -> &Unit {
        &self.system()[self.id]
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.unit().source
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.system().symbols[id]
    }

    /// Where its `@require`s are looked for.
    pub fn search(&self, project: &Project) -> Search {
        self.analysis.effect().map_or_else(|| project.workspace().search(), |effect| effect.search.clone())
    }

    /// The name under the cursor, and where its letters stand.
    pub fn reference_at(&self, offset: u32) -> Option<(&Reference, Span)> {
        let spelled =
            self.unit().checked.references.iter().filter_map(|reference| Some((reference, reference.spelled?)));
        spelled.filter(|(_, span)| span.touches(offset)).max_by_key(|(_, span)| span.start)
    }

    /// The `@require` line under the cursor, and its script if that was found.
    pub fn require_at(&self, offset: u32) -> Option<(&Declaration, Option<UnitId>)> {
        let is_it = |line: &&Declaration| line.kind == DeclarationKind::Require && line.span.touches(offset);
        let line = self.unit().syntax.declarations.iter().find(is_it)?;
        Some((line, self.unit().requires.iter().find(|(span, _)| *span == line.name.span).map(|&(_, unit)| unit)))
    }

    /// The macro whose name is under the cursor: that name's span, and the macro's index.
    pub fn macro_at(&self, offset: u32) -> Option<(Span, usize)> {
        let syntax = &self.unit().syntax;
        let definitions = syntax.macros.iter().enumerate().map(|(index, definition)| (definition.name.span, index));
        definitions.chain(syntax.macro_uses.iter().copied()).find(|(span, _)| span.touches(offset))
    }

    /// The insertion that adds an `@` line: after the last of its kind, or else where it belongs at the top.
    pub fn declaration_edit(&self, line: &str) -> (Span, String) {
        let (source, syntax) = (self.source(), &self.unit().syntax);
        let newline = grain_syntax::line_ending(&source.text);
        let order = |text: &str| {
            ["@require", "@param", "@attribute"].iter().position(|word| text.starts_with(word)).unwrap_or(3)
        };
        let declared = syntax.declared_lines.iter().map(|span| (3, *span));
        let lines: Vec<_> = syntax
            .declarations
            .iter()
            .map(|known| (order(source.slice(known.span)), known.span))
            .chain(declared)
            .collect();
        let after = lines.iter().filter(|(kind, _)| *kind <= order(line)).map(|(_, span)| span.end).max();
        if let Some(end) = after.map(|end| source.lines().line(&source.text, source.lines().line_of(end)).end) {
            let is_in_comment = syntax.comments.iter().any(|comment| comment.start < end && end < comment.end);
            if !is_in_comment {
                return (Span::at(end), format!("{newline}{line}"));
            }
        }
        let mut top = 0;
        let text_at = |offset: u32| source.slice(source.whole_line_at(offset));
        while text_at(top).starts_with("//!") && text_at(top).ends_with(['\r', '\n']) {
            top = source.whole_line_at(top).end;
        }
        if top > 0 && text_at(top).trim().is_empty() {
            top = source.whole_line_at(top).end;
        }
        (Span::at(top), format!("{line}{}", newline.repeat(if lines.is_empty() { 2 } else { 1 })))
    }

    /// The tokens that start before `offset`, comments among them.
    pub fn tokens_before(&self, offset: u32) -> Vec<Token<'_>> {
        let mut tokens = tokenize(&self.source().text[..self.source().whole_line_at(offset).end as usize]);
        tokens.truncate(tokens.partition_point(|token| token.span.start < offset));
        tokens
    }
}
