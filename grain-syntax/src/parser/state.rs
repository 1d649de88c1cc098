//! What the parsers share: their types, the errors so far, and the smallest building blocks.

use chumsky::input::{InputRef, MapExtra};
use chumsky::prelude::*;

use crate::ast::{Expr, ExprKind, Script};
use crate::preprocess::describe;
use crate::{Span, SyntaxError, Token, TokenKind, limits};

pub(super) type Tokens<'a> = &'a [Token<'a>];
pub(super) type Extra<'a> = extra::Full<EmptyErr, extra::SimpleState<State<'a>>, ()>;
pub(super) type Grammar<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;
pub(super) type Cursor<'a, 'p> = InputRef<'a, 'p, Tokens<'a>, Extra<'a>>;
pub(super) type Parsed<'a, 'p> = MapExtra<'a, 'p, Tokens<'a>, Extra<'a>>;

pub(super) trait Rule<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a {}
impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a> Rule<'a, T> for P {}

pub(super) struct State<'a> {
    tokens: Tokens<'a>,
    errors: Vec<SyntaxError>,
    damaged: Vec<Span>,
    /// The current statement has had its one error.
    pub failed: bool,
    depth: usize,
}

impl<'a> State<'a> {
    pub fn new(tokens: Tokens<'a>) -> Self {
        Self { tokens, errors: Vec::new(), damaged: Vec::new(), failed: false, depth: 0 }
    }

    pub fn fail(&mut self, error: SyntaxError) {
        if !std::mem::replace(&mut self.failed, true) {
            self.errors.push(error);
        }
    }

    /// Ends a statement. If it failed, `span` is damaged and the next one may report again.
    pub fn settle(&mut self, span: Span) {
        if std::mem::take(&mut self.failed) {
            self.damaged.push(span);
        }
    }

    pub fn limit(&mut self, span: Span, message: String) {
        self.errors.push(SyntaxError::limit(span, message));
    }

    /// Makes a node, unless it would make the tree too tall to walk.
    pub fn expr(&mut self, kind: ExprKind, span: Span) -> Expr {
        let mut expr = Expr { kind, span, height: 0 };
        let mut height = 0;
        expr.each_child(|child| height = height.max(child.height + 1));
        if usize::from(height) > limits::CHAIN {
            self.limit(span, format!("this expression chains more than {} operations", limits::CHAIN));
            return Expr { kind: ExprKind::Error, span, height: 0 };
        }
        expr.height = height;
        expr
    }

    pub fn report_to(mut self, script: &mut Script) {
        // The preprocessor has said why a statement with a broken macro call or name does not parse.
        script.damaged.sort();
        let explained = |statement: &&Span| {
            let next = script.damaged.partition_point(|known| known.start < statement.start);
            script.damaged.get(next).is_some_and(|known| known.start < statement.end)
        };
        let echoes: Vec<Span> = self.damaged.iter().filter(explained).copied().collect();
        self.errors.retain(|error| {
            let next = echoes.partition_point(|statement| statement.end < error.span.start);
            error.kind == crate::ErrorKind::Limit
                || !echoes.get(next).is_some_and(|statement| statement.covers(error.span))
        });
        script.errors.append(&mut self.errors);
        script.damaged.append(&mut self.damaged);
    }
}

/// The tokens not yet read. They always end with [`TokenKind::End`], which nothing consumes.
pub(super) fn rest<'a>(cursor: &mut Cursor<'a, '_>) -> Tokens<'a> {
    cursor.slice_from(&cursor.cursor()..)
}

pub(super) fn previous<'a>(cursor: &mut Cursor<'a, '_>) -> Option<&'a Token<'a>> {
    let tokens = cursor.state().tokens;
    tokens[..tokens.len() - rest(cursor).len()].last()
}

/// The text that a parser has read.
pub(super) fn span(parsed: &mut Parsed) -> Span {
    let (read, tokens) = (parsed.span(), parsed.state().tokens);
    match read.end > read.start {
        true => tokens[read.start].span.to(tokens[read.end - 1].span),
        false => Span::at(tokens[read.start.saturating_sub(1)].span.end),
    }
}

/// "Expected X". If the next token is on a later line, the mistake is at the end of this one.
pub(super) fn expected(cursor: &mut Cursor, what: &str) -> SyntaxError {
    let next = &rest(cursor)[0];
    match previous(cursor) {
        Some(last) if next.starts_line && next.kind != TokenKind::Unknown => {
            SyntaxError::syntax(last.span, format!("expected {what} after {}", describe(last)))
        }
        _ => SyntaxError::syntax(next.span, format!("expected {what}, found {}", describe(next))),
    }
}

pub(super) fn fail_expecting(cursor: &mut Cursor, what: &str) {
    if !cursor.state().failed {
        let error = expected(cursor, what);
        cursor.state().fail(error);
    }
}

/// Reads the next token if `read` makes something of it and those after it.
pub(super) fn next_if<'a, T: 'a>(read: impl Fn(Tokens<'a>) -> Option<T> + Clone + 'a) -> impl Rule<'a, T> {
    custom(move |cursor: &mut Cursor<'a, '_>| {
        let value = read(rest(cursor)).ok_or_else(EmptyErr::default)?;
        cursor.skip();
        Ok(value)
    })
}

pub(super) fn token<'a>(kind: TokenKind) -> impl Rule<'a, &'a Token<'a>> {
    next_if(move |tokens: Tokens<'a>| tokens.first().filter(|token| token.kind == kind))
}

/// Reads nothing, and declines unless `test` holds for the coming tokens.
pub(super) fn ahead<'a>(test: impl Fn(Tokens<'a>) -> bool + Clone + 'a) -> impl Rule<'a, ()> {
    custom(move |cursor: &mut Cursor<'a, '_>| if test(rest(cursor)) { Ok(()) } else { Err(EmptyErr::default()) })
}

/// Ends a statement, or the head of one, with what `rule` reads.
pub(super) fn settled<'a, T: 'a>(rule: impl Rule<'a, T>) -> impl Rule<'a, T> {
    rule.map_with(|value, parsed| {
        let span = span(parsed);
        parsed.state().settle(span);
        value
    })
}

/// Counts `rule` as one level of nesting. Past the limit it gives up on the rest of the text.
pub(super) fn nested<'a, T: 'a>(rule: impl Rule<'a, T>) -> impl Rule<'a, T> {
    custom(move |cursor: &mut Cursor<'a, '_>| {
        // A statement and its expression are two levels before any bracket opens.
        if cursor.state().depth >= limits::NESTING + 2 {
            let remaining = rest(cursor);
            cursor.state().limit(remaining[0].span, format!("this is nested more than {} deep", limits::NESTING));
            remaining[1..].iter().for_each(|_| cursor.skip());
        }
        cursor.state().depth += 1;
        let result = cursor.parse(&rule);
        cursor.state().depth -= 1;
        result
    })
}

/// A list for the tree. Most hold one or two items and have room for four, and fresh memory is what parsing costs.
pub(super) fn tight<T>(mut list: Vec<T>) -> Vec<T> {
    if list.len() >= 4 { list } else { list.split_off(0) }
}
