//! Labels that the editor shows inside the text: the names of arguments, and what a `@require` brings in.

use std::path::Path;

use grain_compiler::Target;
use grain_syntax::{Span, Token, TokenKind, tokenize};

use super::Project;
use super::script::Script;

const MOST_NAMES: usize = 8;

pub struct Hint {
    pub offset: u32,
    pub label: String,
    pub is_argument: bool,
}

pub fn inlay_hints(project: &Project, path: &Path, within: Span) -> Vec<Hint> {
    let Some(script) = project.script(path) else { return Vec::new() };
    let mut hints: Vec<_> =
        requires(&script).chain(arguments(&script, within)).filter(|hint| within.touches(hint.offset)).collect();
    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn requires(script: &Script) -> impl Iterator<Item = Hint> {
    script.unit().requires.iter().filter_map(|&(span, required)| {
        let system = script.system();
        let is_brought = |symbol: &&grain_compiler::ir::Symbol| {
            symbol.unit.is_some_and(|unit| system.requires(required, unit))
                && (symbol.is_attribute() || symbol.is_param() || symbol.function().is_some())
        };
        let mut names: Vec<String> = Vec::new();
        for symbol in system.symbols.iter().map(|(_, symbol)| symbol).filter(is_brought) {
            let name = format!("{}{}", symbol.name, if symbol.function().is_some() { "()" } else { "" });
            if !names.contains(&name) && names.len() <= MOST_NAMES {
                names.push(if names.len() == MOST_NAMES { "…".into() } else { name });
            }
        }
        (!names.is_empty()).then(|| Hint { offset: span.end, label: names.join(", "), is_argument: false })
    })
}

fn arguments(script: &Script, within: Span) -> Vec<Hint> {
    let mut tokens = tokenize(&script.source().text);
    tokens.retain(|token| !token.kind.is_comment());
    let mut hints = Vec::new();
    let is_call = |reference: &&grain_compiler::Reference| {
        reference.access.reads() && reference.spelled == Some(reference.span) && reference.span.start <= within.end
    };
    for reference in script.unit().checked.references.iter().filter(is_call) {
        let names: Vec<&str> = match reference.target {
            // The names of `sin(angle)` and `min(a, b)` tell nobody anything.
            Target::Function(_, Some(signature)) if signature.parameters.len() > 1 => signature
                .parameters
                .iter()
                .map(|parameter| if parameter.name.len() > 1 { parameter.name } else { "" })
                .collect(),
            Target::Symbol(id) if let Some(function) = script.symbol(id).function() => {
                function.parameters.iter().map(|&id| script.symbol(id).name.as_str()).collect()
            }
            _ => continue,
        };
        let after = &tokens[tokens.partition_point(|token| token.span.start < reference.span.end)..];
        for (name, argument) in names.into_iter().zip(split_arguments(after)) {
            if !name.is_empty() && !matches!(argument, [only] if only.text.contains(name)) {
                hints.extend(argument.first().map(|first| Hint {
                    offset: first.span.start,
                    label: format!("{name}:"),
                    is_argument: true,
                }));
            }
        }
    }
    hints
}

/// The tokens of each argument of the bracket that `tokens` starts with.
fn split_arguments<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let (mut arguments, mut depth, mut start) = (Vec::new(), 0, 1);
    for (index, token) in tokens.iter().enumerate().take_while(|(_, token)| token.kind != TokenKind::Semicolon) {
        depth += i32::from(token.kind == TokenKind::OpenParen) - i32::from(token.kind == TokenKind::CloseParen);
        if depth == 1 && token.kind == TokenKind::Comma || depth <= 0 {
            arguments.extend(tokens.get(start..index));
            start = index + 1;
        }
        if depth <= 0 {
            break;
        }
    }
    arguments
}
