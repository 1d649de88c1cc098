//! What could be typed at the cursor.

mod effect;
mod header;
mod names;

use std::path::Path;

use grain_compiler::ir::Symbol;
use grain_compiler::types::{Base, Type};
use grain_compiler::{COMPONENT_NAMES, Source, builtins};
use grain_syntax::{Span, Token, TokenKind};

use super::effect_file::word_at;
use super::script::Script;
use super::{Info, Project};

pub struct Completions {
    /// The word that an item replaces.
    pub span: Span,
    pub items: Vec<Item>,
    /// The list depends on what has been typed: names that it does not fit are left out, and rare ones until it does.
    pub is_incomplete: bool,
}

#[derive(Default)]
pub struct Item {
    pub label: String,
    pub kind: Kind,
    pub detail: String,
    pub docs: Info,
    /// What is inserted, with tab stops, where the editor has those.
    pub snippet: Option<String>,
    /// What is inserted otherwise, if that is not the label.
    pub insert: Option<String>,
    /// Another change that comes with it.
    pub also: Option<(Span, String)>,
    /// Lower comes first.
    pub rank: u8,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Keyword,
    Snippet,
    Type,
    Attribute,
    Param,
    Variable,
    Constant,
    Function,
    Field,
    Script,
}

impl Item {
    fn new(label: impl Into<String>, kind: Kind) -> Self {
        Self { label: label.into(), kind, ..Self::default() }
    }

    fn described(self, detail: impl Into<String>, docs: impl Into<String>) -> Self {
        Self { detail: detail.into(), docs: Info::default().with(docs), ..self }
    }
}

pub fn complete(project: &Project, path: &Path, offset: u32) -> Option<Completions> {
    let Some(script) = project.script(path) else {
        return effect::complete(project, &project.effect_cursor(path, offset)?, offset);
    };
    let mut tokens = script.tokens_before(offset);
    if tokens.last().is_some_and(|last| {
        last.kind.is_comment()
            && (offset < last.span.end || last.kind != TokenKind::BlockComment && offset == last.span.end)
    }) {
        return None;
    }
    tokens.retain(|token| !token.kind.is_comment());
    let line_start = script.source().whole_line_at(offset).start;
    let line = &tokens[tokens.partition_point(|token| token.span.start < line_start)..];
    if let Some(completions) = header::complete(project, &script, line, offset) {
        return Some(completions);
    }
    let span = word_at(script.source(), offset, "_");
    if tokens.last().is_some_and(|last| last.kind == TokenKind::Number && last.span.end >= offset) {
        return None;
    }
    let before = &tokens[..tokens.partition_point(|token| token.span.start < span.start)];
    let place = names::Place::new(project, &script, before, span);
    let items = match before {
        [.., Token { text: "particle", .. }, Token { kind: TokenKind::Dot, .. }]
            if members(&script, before).is_none() =>
        {
            place.attributes(true)
        }
        [.., Token { text: "parent" | "]", .. }, Token { kind: TokenKind::Dot, .. }]
            if members(&script, before).is_none() =>
        {
            let parent = script.system().parent.as_ref().filter(|_| before[before.len() - 2].text == "parent");
            let item = |(name, ty): (&str, String)| Item { detail: ty, ..Item::new(name, Kind::Attribute) };
            parent.map_or_else(
                || place.attributes(true),
                |parent| parent.iter().map(|(name, ty)| item((name, ty.to_string()))).collect(),
            )
        }
        [.., Token { kind: TokenKind::Dot, .. }] => members(&script, before)?,
        // A new name is being declared.
        [.., Token { kind: TokenKind::TypeName | TokenKind::Struct, span: last, .. }] if last.start >= line_start => {
            return None;
        }
        _ => {
            let mut items = place.everything();
            let typed = script.source().slice(Span::new(span.start, offset));
            items.retain(|item| is_abbreviation(typed, &item.label));
            return Some(Completions { span, items, is_incomplete: true });
        }
    };
    Some(Completions { span, items, is_incomplete: false })
}

/// Whether `name` holds the letters of `typed` in their order, in any case.
pub fn is_abbreviation(typed: &str, name: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    typed.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}

/// A built-in's signatures and docs. There are too many built-ins to send those with every list.
pub fn built_in_details(label: &str) -> Option<(String, Info)> {
    let function = builtins::function(label)?;
    Some((function.synopsis().join("\n"), Info::default().with(function.doc)))
}

/// What may follow the `.` that `before` ends with.
fn members(script: &Script, before: &[Token]) -> Option<Vec<Item>> {
    let dot = before.last()?.span.end;
    let follows_dot =
        |span: &Span| span.start >= dot && script.source().slice(Span::new(dot, span.start)).trim().is_empty();
    let &(span, ty) = script.unit().checked.members.iter().find(|(span, _)| follows_dot(span))?;
    let symbols = &script.system().symbols;
    let field = |symbol: &Symbol| {
        Item::new(symbol.name.as_str(), Kind::Field).described(symbols.type_name(symbol.ty), symbol.docs())
    };
    Some(match (ty.base, ty.array) {
        (_, Some(_)) => vec![Item {
            insert: Some("length()".into()),
            ..Item::new("length", Kind::Function).described("int", "The number of elements.")
        }],
        (Base::Struct(id), None) => symbols[id].fields.iter().map(|&id| field(&symbols[id])).collect(),
        _ if ty.is_vector() => swizzles(ty, script.source(), span),
        _ => Vec::new(),
    })
}

/// The single components and the usual runs, and each way to go on from what has been typed.
fn swizzles(ty: Type, source: &Source, typed: Span) -> Vec<Item> {
    let typed = source.slice(typed);
    let mut items: Vec<Item> = Vec::new();
    for (rank, set) in (0..).step_by(2).zip(COMPONENT_NAMES.map(|set| &set[..ty.components()])) {
        let runs = (2..=set.len()).map(|length| set[..length].to_owned());
        let stem = Some(typed)
            .filter(|typed| typed.chars().all(|letter| set.contains(letter)) && typed.len() <= 4)
            .unwrap_or_default();
        let longer = set.chars().filter(|_| stem.len() < 4).map(|letter| format!("{stem}{letter}"));
        for label in set.chars().map(String::from).chain(runs).chain([stem.to_owned()]).chain(longer) {
            if let Some(scalar) =
                ty.scalar().filter(|_| !label.is_empty() && items.iter().all(|item| item.label != label))
            {
                let (detail, rank) =
                    (Type::vector(scalar, label.len() as u8).to_string(), rank + u8::from(label.len() > 1));
                items.push(Item { detail, rank, ..Item::new(label, Kind::Field) });
            }
        }
    }
    items
}
