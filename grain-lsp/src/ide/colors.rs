//! Colours that the editor can show as swatches, and change with its picker.

use std::path::Path;

use grain_compiler::effect::Raw;
use grain_compiler::ir::{Storage, Symbol, SymbolKind};
use grain_compiler::{Effect, Stage, Target};
use grain_syntax::{Span, Token, TokenKind, tokenize};

use super::Project;
use super::script::Script;

/// Red, green, blue and alpha.
pub type Color = [f32; 4];

pub fn colors(project: &Project, path: &Path) -> Vec<(Span, Color)> {
    let found = match project.script(path) {
        Some(script) => in_script(&script),
        None => project.analysis(path).and_then(|analysis| analysis.effect().map(in_effect_file)).unwrap_or_default(),
    };
    let is_color = |(_, numbers): &(Span, Vec<f64>)| {
        (3..=4).contains(&numbers.len()) && numbers.iter().all(|part| (0.0..=1.0).contains(part))
    };
    found
        .into_iter()
        .filter(is_color)
        .map(|(span, numbers)| (span, std::array::from_fn(|part| numbers.get(part).map_or(1.0, |&part| part as f32))))
        .collect()
}

/// `color` in the form of the text that it replaces.
pub fn spell(color: Color, old: &str) -> String {
    let size = if old.starts_with('[') {
        old.trim_end_matches([']', ',', ' ']).split(',').count()
    } else if old.starts_with("vec3") {
        3
    } else {
        4
    };
    let list = color
        .iter()
        .take(size)
        .map(|part| format!("{:?}", (part * 1000.0).round() / 1000.0))
        .collect::<Vec<_>>()
        .join(", ");
    if old.starts_with('[') { format!("[{list}]") } else { format!("vec{size}({list})") }
}

/// Each `vecN(...)` of nothing but numbers, with its components.
pub fn literal_vectors<'a>(tokens: &'a [Token]) -> impl Iterator<Item = (Span, Vec<f64>)> + 'a {
    (0..tokens.len()).filter_map(|index| {
        let size: usize = tokens[index]
            .text
            .strip_prefix("vec")
            .filter(|_| tokens[index].kind == TokenKind::TypeName)?
            .parse()
            .ok()?;
        let rest = tokens[index + 1..].split_first().filter(|(open, _)| open.kind == TokenKind::OpenParen)?.1;
        let close = rest.iter().take(12).position(|token| token.kind == TokenKind::CloseParen)?;
        let number = |part: &[Token]| match part {
            [Token { kind: TokenKind::Number, text, .. }] => text.trim_end_matches(['f', 'F']).parse().ok(),
            [Token { kind: TokenKind::Minus, .. }, Token { kind: TokenKind::Number, text, .. }] => {
                text.trim_end_matches(['f', 'F']).parse::<f64>().ok().map(|number| -number)
            }
            _ => None,
        };
        let numbers: Vec<f64> =
            rest[..close].split(|token| token.kind == TokenKind::Comma).map(number).collect::<Option<_>>()?;
        (numbers.len() == 1 || numbers.len() == size)
            .then(|| (tokens[index].span.to(rest[close].span), numbers.iter().copied().cycle().take(size).collect()))
    })
}

fn is_named_like_a_color(name: &str) -> bool {
    ["color", "colour", "tint", "rgb"].iter().any(|word| name.to_ascii_lowercase().contains(word))
}

fn is_color(symbol: &Symbol) -> bool {
    matches!(symbol.kind, SymbolKind::Param(control) if control.color) || is_named_like_a_color(&symbol.name)
}

/// The literals on the lines that declare or set something that is a colour.
fn in_script(script: &Script) -> Vec<(Span, Vec<f64>)> {
    let (source, is_fragment) = (script.source(), script.unit().stage == Stage::Fragment);
    let takes_color = |reference: &&grain_compiler::Reference| match reference.target {
        _ if !reference.access.writes() && reference.access != grain_compiler::Access::Declare => false,
        Target::Symbol(id) => is_color(script.symbol(id)) || is_fragment && script.symbol(id).storage() == Storage::Out,
        Target::Variable(variable) => is_named_like_a_color(variable.name),
        Target::Function(..) => false,
    };
    let lines: rustc_hash::FxHashSet<_> = script
        .unit()
        .checked
        .references
        .iter()
        .filter(takes_color)
        .map(|reference| source.lines().line_of(reference.span.start))
        .collect();
    literal_vectors(&tokenize(&source.text))
        .filter(|(span, _)| lines.contains(&source.lines().line_of(span.start)))
        .collect()
}

fn in_effect_file(effect: &Effect) -> Vec<(Span, Vec<f64>)> {
    let mut found = Vec::from_iter(effect.file.background_at.map(|span| (span, effect.file.view.background.to_vec())));
    for (system, entry) in
        effect.systems.iter().flat_map(|system| system.entries.iter().map(move |entry| (&system.linked, entry)))
    {
        let is_a_color = |name: &str| {
            entry.settable(system).iter().any(|&id| system.symbols[id].name == name && is_color(&system.symbols[id]))
        };
        for (_, value) in entry.table.params.iter().filter(|(key, _)| is_a_color(&key.value)) {
            found.extend(if let Raw::List(numbers) = &value.value {
                Some((value.span, numbers.clone()))
            } else {
                None
            });
        }
    }
    found
}
