//! The overloads of the call that the cursor is in.

use std::path::Path;

use grain_compiler::ir::{SymbolId, SymbolKind};
use grain_compiler::types::{Base, Type};
use grain_compiler::{Target, builtins};
use grain_syntax::{Token, TokenKind};

use super::script::Script;
use super::{Info, Project};

pub struct Help {
    pub overloads: Vec<Overload>,
    pub docs: Info,
    pub active_overload: usize,
    pub active_parameter: usize,
}

pub struct Overload {
    /// What stands before the bracket.
    pub head: String,
    pub parameters: Vec<String>,
}

/// A line such as `float f(int a, int b)`.
fn overload(line: &str) -> Overload {
    let (head, list) = line.trim_end_matches(')').split_once('(').unwrap_or((line, ""));
    Overload {
        head: head.to_owned(),
        parameters: list.split(", ").filter(|parameter| !parameter.is_empty()).map(String::from).collect(),
    }
}

pub fn signature_help(project: &Project, path: &Path, offset: u32) -> Option<Help> {
    let script = project.script(path)?;
    let mut tokens = script.tokens_before(offset);
    tokens.retain(|token| !token.kind.is_comment());
    let (callee, active_parameter) = open_call(&tokens)?;
    let target = script
        .reference_at(callee.span.start)
        .filter(|(_, span)| *span == callee.span)
        .map(|(reference, _)| reference.target);
    let (lines, docs, chosen) = match (target, Type::from_name(callee.text)) {
        (_, Some(ty)) => (constructors(ty)?, String::new(), None),
        (Some(Target::Symbol(id)), _) => of_symbol(&script, id)?,
        _ => {
            let function = builtins::function(callee.text)?;
            let lines = function.synopsis();
            let chosen = if let Some(Target::Function(_, Some(signature))) = target {
                function.synopsis_index(signature)
            } else {
                None
            };
            (lines, function.doc.to_owned(), chosen)
        }
    };
    let overloads: Vec<_> = lines.iter().map(|line| overload(line)).collect();
    let is_long_enough = |index: &usize| overloads[*index].parameters.len() > active_parameter;
    let active_overload =
        chosen.filter(is_long_enough).or_else(|| (0..overloads.len()).find(is_long_enough)).unwrap_or(0);
    Some(Help { overloads, docs: Info::default().with(docs), active_overload, active_parameter })
}

/// The name before the innermost open bracket of a call, and the number of commas since.
fn open_call<'a>(tokens: &[Token<'a>]) -> Option<(Token<'a>, usize)> {
    let (mut depth, mut commas) = (0, 0);
    for (index, token) in tokens.iter().enumerate().rev() {
        match token.kind {
            TokenKind::Semicolon | TokenKind::OpenBrace | TokenKind::CloseBrace | TokenKind::At => return None,
            TokenKind::CloseParen | TokenKind::CloseBracket => depth += 1,
            TokenKind::OpenParen | TokenKind::OpenBracket if depth > 0 => depth -= 1,
            TokenKind::OpenParen | TokenKind::OpenBracket => match tokens[..index].last() {
                Some(name)
                    if token.kind == TokenKind::OpenParen
                        && matches!(name.kind, TokenKind::Name | TokenKind::TypeName) =>
                {
                    return Some((*name, commas));
                }
                _ => commas = 0,
            },
            TokenKind::Comma if depth == 0 => commas += 1,
            _ => {}
        }
    }
    None
}

fn of_symbol(script: &Script, id: SymbolId) -> Option<(Vec<String>, String, Option<usize>)> {
    let (system, symbol) = (script.system(), script.symbol(id));
    if let (SymbolKind::Struct, Base::Struct(definition)) = (&symbol.kind, symbol.ty.base) {
        let fields: Vec<_> =
            system.symbols[definition].fields.iter().map(|&field| system.symbols.signature(field)).collect();
        return Some((vec![format!("{}({})", symbol.name, fields.join(", "))], symbol.docs(), None));
    }
    symbol.function()?;
    let overloads: Vec<_> = system
        .exported(&symbol.name)
        .iter()
        .copied()
        .filter(|&other| system.symbols[other].function().is_some() && system.sees(script.id, other))
        .collect();
    Some((
        overloads.iter().map(|&other| system.symbols.signature(other)).collect(),
        symbol.docs(),
        overloads.iter().position(|&other| other == id),
    ))
}

fn constructors(ty: Type) -> Option<Vec<String>> {
    let (scalar, columns, rows) = ty.shape()?;
    let (one, column) = (Type::vector(scalar, 1), Type::vector(scalar, rows));
    let lists = match (columns, rows) {
        (1, 1) => vec![format!("{one} value")],
        (1, _) => vec![
            ["x", "y", "z", "w"]
                .iter()
                .take(rows.into())
                .map(|name| format!("{one} {name}"))
                .collect::<Vec<_>>()
                .join(", "),
            format!("{one} all"),
        ],
        _ => vec![
            (0..columns).map(|index| format!("{column} column{index}")).collect::<Vec<_>>().join(", "),
            "float diagonal".into(),
        ],
    };
    Some(lists.iter().map(|list| format!("{ty}({list})")).collect())
}
