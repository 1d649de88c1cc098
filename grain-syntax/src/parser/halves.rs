//! Parses the two halves of a very large body at once.

use super::{expression, run, statement};
use crate::ast::{Script, Stmt};
use crate::{Token, TokenKind};

/// Below this, starting a thread costs more than it saves.
const FEWEST_TOKENS: usize = 30_000;

/// None if the body is small or has a mistake: recovery needs to see the text as a whole.
pub(super) fn parse(tokens: &mut Vec<Token>) -> Option<Vec<Stmt>> {
    let middle = (tokens.len() >= FEWEST_TOKENS).then(|| boundary(tokens))??;
    tokens.insert(middle, Token::end_at(tokens[middle - 1].span.end));
    let (first, second) = tokens.split_at(middle + 1);
    let halves = std::thread::scope(|scope| {
        let second = std::thread::Builder::new().spawn_scoped(scope, || flawless(second)).ok()?;
        flawless(first).zip(second.join().ok()?)
    });
    let Some((mut first, mut second)) = halves else {
        tokens.remove(middle);
        return None;
    };
    first.append(&mut second);
    Some(first)
}

fn flawless(tokens: &[Token]) -> Option<Vec<Stmt>> {
    let mut script = Script::default();
    run(&statement::file(&expression::parsers()), tokens, &mut script).filter(|_| script.errors.is_empty())
}

/// The start of the first top-level statement past the middle.
fn boundary(tokens: &[Token]) -> Option<usize> {
    use TokenKind::*;
    let mut depth = 0;
    let is_boundary = |(index, pair): (usize, &[Token])| {
        depth += i32::from(matches!(pair[0].kind, OpenBrace | OpenParen | KeptIf));
        depth -= i32::from(matches!(pair[0].kind, CloseBrace | CloseParen | KeptEndif));
        let ends = pair[0].kind == Semicolon && !matches!(pair[1].kind, Else | While)
            || pair[0].kind == CloseBrace && pair[1].kind == TypeName;
        depth == 0 && ends && index >= tokens.len() / 2
    };
    Some(tokens.windows(2).enumerate().position(is_boundary)? + 1)
}
