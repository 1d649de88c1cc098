//! The grammar. A parser here either declines at its first token or succeeds: it never backs out of what it
//! has read. A mistake is noted in [`state::State`] and parsing goes on, so every text has a tree.

mod declaration;
mod expression;
mod halves;
mod lookahead;
mod recovery;
mod state;
mod statement;
mod variable;

use chumsky::prelude::*;
use typed_arena::Arena;

use self::state::{Grammar, State};
use crate::ast::{Expr, Name, Script};
use crate::{ErrorKind, Span, SyntaxError, Token, limits, preprocess};

/// Parses a script.
pub fn parse(text: &str) -> Script {
    let mut script = Script::default();
    if text.len() > limits::FILE_BYTES {
        let message = format!("this file is larger than {} MiB", limits::FILE_BYTES >> 20);
        script.errors.push(SyntaxError::limit(Span::default(), message));
        return script;
    }
    let strings = Arena::new();
    let mut streams = preprocess::run(text, &strings, &mut script);
    if !hit_limit(&script) {
        let halves = halves::parse(&mut streams.body);
        let expressions = expression::parsers();
        let declaration = declaration::line(&expressions);
        for line in &streams.declarations {
            let parsed = run(&declaration, line, &mut script);
            script.declarations.extend(parsed.filter(|declaration| !declaration.name.text.is_empty()));
        }
        script.declarations.sort_by_key(|declaration| declaration.span);
        let statements = statement::file(&expressions);
        script.declared = run(&statements, &streams.declared, &mut script).unwrap_or_default();
        script.body = halves.or_else(|| run(&statements, &streams.body, &mut script)).unwrap_or_default();
    }
    finish(&mut script);
    script
}

/// Parses only as far as the last `@` line: enough to know a script's declarations, and much quicker.
pub fn parse_header(text: &str) -> Script {
    let last = text.rfind('@').unwrap_or(0);
    parse(&text[..text[last..].find(['\r', '\n']).map_or(text.len(), |length| last + length)])
}

/// Parses a text that holds one expression.
pub fn parse_expression(text: &str) -> Result<Expr, SyntaxError> {
    let mut script = Script::default();
    let strings = Arena::new();
    let streams = preprocess::run(text, &strings, &mut script);
    let whole = expression::parsers().sequence.then_ignore(recovery::end_of_input()).boxed();
    let expr = run(&whole, &streams.body, &mut script);
    finish(&mut script);
    match (script.errors.into_iter().next(), expr) {
        (None, Some(expr)) => Ok(expr),
        (error, _) => Err(error.unwrap_or_else(|| SyntaxError::syntax(Span::default(), "expected an expression"))),
    }
}

fn run<'a, T>(parser: &Grammar<'a, T>, tokens: &'a [Token<'a>], script: &mut Script) -> Option<T> {
    let mut state = extra::SimpleState(State::new(tokens));
    let output = parser.lazy().parse_with_state(tokens, &mut state).into_output();
    state.0.report_to(script);
    output
}

fn hit_limit(script: &Script) -> bool {
    script.errors.iter().any(|error| error.kind == ErrorKind::Limit)
}

fn finish(script: &mut Script) {
    // What was read before a limit is only part of the script, so nothing else said about it would be sound.
    if hit_limit(script) {
        script.errors.retain(|error| error.kind == ErrorKind::Limit);
        script.errors.truncate(1);
        script.declared.clear();
        script.body.clear();
    }
    script.errors.sort_by_key(|error| error.span);
    script.damaged.sort();
    script.damaged.dedup_by(|next, merged| merged.absorb(*next));
}

impl From<&Token<'_>> for Name {
    fn from(token: &Token) -> Self {
        let spelled = (token.spelled_at != Token::NOWHERE)
            .then(|| Span::new(token.spelled_at, token.spelled_at + token.text.len() as u32));
        Name { text: token.text.into(), span: token.span, spelled }
    }
}
