//! The runs of lines that can be folded away.

use grain_compiler::{Source, is_effect_file};
use grain_syntax::{TokenKind, tokenize};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Code,
    Comment,
    Declarations,
}

/// The first and last line of each.
pub fn folds(source: &Source) -> Vec<(u32, u32, Kind)> {
    let mut folds = if is_effect_file(&source.path) { tables(source) } else { in_script(source) };
    folds.retain(|(first, last, _)| first < last);
    folds.sort_by_key(|&(first, last, _)| (first, std::cmp::Reverse(last)));
    folds
}

fn in_script(source: &Source) -> Vec<(u32, u32, Kind)> {
    let (tokens, line_of) = (tokenize(&source.text), |offset: u32| source.lines().line_of(offset));
    let (mut folds, mut braces, mut conditionals) = (Vec::new(), Vec::new(), Vec::new());
    let mut runs: [Option<(u32, u32, Kind)>; 2] = [None; 2];
    for (index, token) in tokens.iter().enumerate() {
        let line = line_of(token.span.start);
        // The line of a closing brace or directive stays in view: it may go on with an `else`.
        let close = |open: Option<u32>| open.map(|first| (first, line.saturating_sub(1), Kind::Code));
        match (token.kind, tokens.get(index + 1).map(|next| next.text)) {
            (TokenKind::OpenBrace, _) => braces.push(line),
            (TokenKind::CloseBrace, _) => folds.extend(close(braces.pop())),
            (TokenKind::Hash, Some("if" | "ifdef" | "ifndef")) => conditionals.push(line),
            (TokenKind::Hash, Some(word @ ("elif" | "else" | "endif"))) => {
                folds.extend(close(conditionals.pop()));
                conditionals.extend((word != "endif").then_some(line));
            }
            (TokenKind::BlockComment, _) => folds.push((line, line_of(token.span.end), Kind::Comment)),
            (TokenKind::LineComment, _) if token.starts_line => match &mut runs[0] {
                Some((_, last, _)) if *last + 1 == line => *last = line,
                run => folds.extend(run.replace((line, line, Kind::Comment))),
            },
            (TokenKind::At, _) => runs[1].get_or_insert((line, line, Kind::Declarations)).1 = line,
            _ => {}
        }
    }
    folds.into_iter().chain(runs.into_iter().flatten()).collect()
}

/// Each table, with the tables inside it.
fn tables(source: &Source) -> Vec<(u32, u32, Kind)> {
    let (mut folds, mut open): (_, Vec<(u32, usize)>) = (Vec::new(), Vec::new());
    let mut last_text = 0;
    for line in 0..source.lines().line_count() {
        let text = source.slice(source.lines().line(&source.text, line)).trim();
        if let Some(depth) = super::effect_file::header(text).map(|header| header.split('.').count()) {
            folds.extend(
                std::iter::from_fn(|| open.pop_if(|(_, outer)| *outer >= depth))
                    .map(|(first, _)| (first, last_text, Kind::Code)),
            );
            open.push((line, depth));
        }
        last_text = if text.is_empty() || text.starts_with('#') { last_text } else { line };
    }
    folds.into_iter().chain(open.into_iter().map(|(first, _)| (first, last_text, Kind::Code))).collect()
}
