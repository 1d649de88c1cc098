//! Parsers for what must come next. When it is missing they report that and find a place to go on from.

use chumsky::prelude::*;

use super::lookahead::{ends_statements, starts_declaration_line, starts_new_statement};
use super::state::{Cursor, Rule, expected, fail_expecting, previous, rest, token};
use crate::ast::Name;
use crate::preprocess::describe;
use crate::{Span, SyntaxError, TokenKind};

fn at_boundary(cursor: &mut Cursor) -> bool {
    let tokens = rest(cursor);
    matches!(tokens[0].kind, TokenKind::Semicolon | TokenKind::OpenBrace | TokenKind::KeptIf)
        || ends_statements(tokens)
        || previous(cursor).is_some_and(|last| starts_new_statement(last.kind, tokens))
}

pub(super) fn expect<'a>(kind: TokenKind, what: &'static str) -> impl Rule<'a, ()> {
    custom(move |cursor: &mut Cursor<'a, '_>| {
        if rest(cursor)[0].kind == kind {
            cursor.skip()
        } else {
            fail_expecting(cursor, what)
        }
        Ok(())
    })
}

/// A name. A keyword in its place is reported and taken as the name; otherwise a missing name is empty.
pub(super) fn name<'a>(what: &'static str) -> impl Rule<'a, Name> {
    custom(move |cursor: &mut Cursor<'a, '_>| {
        let tokens = rest(cursor);
        let next = &tokens[0];
        if next.kind == TokenKind::Name && !starts_declaration_line(tokens) {
            cursor.skip();
            return Ok(Name::from(next));
        }
        if next.kind.is_word() && !next.starts_line {
            let error = SyntaxError::syntax(next.span, format!("`{}` is a word that GLSL reserves", next.text));
            cursor.state().fail(error.hint("choose another name"));
            cursor.skip();
            return Ok(Name::from(next));
        }
        fail_expecting(cursor, what);
        let span = Span::at(previous(cursor).map_or(0, |last| last.span.end));
        Ok(Name { text: Default::default(), span, spelled: None })
    })
}

/// `inner` between `(` and `)` or `[` and `]`. Declines without the opening one.
pub(super) fn bracketed<'a, T: 'a>(open: TokenKind, inner: impl Rule<'a, T>) -> impl Rule<'a, T> {
    let (close, text) = match open {
        TokenKind::OpenParen => (TokenKind::CloseParen, "`)`"),
        _ => (TokenKind::CloseBracket, "`]`"),
    };
    custom(move |cursor: &mut Cursor<'a, '_>| {
        let opening = cursor.parse(token(open))?;
        let value = cursor.parse(&inner)?;
        if rest(cursor)[0].kind != close && !cursor.state().failed {
            let error = match at_boundary(cursor) {
                true => {
                    SyntaxError::syntax(opening.span, format!("this `{}` is never closed with {text}", opening.text))
                }
                false => expected(cursor, text),
            };
            cursor.state().fail(error);
        }
        let mut depth = 1;
        while depth > 0 && !at_boundary(cursor) {
            let kind = rest(cursor)[0].kind;
            depth += i32::from(kind == open) - i32::from(kind == close);
            cursor.skip();
        }
        Ok(value)
    })
}

/// `inner` between braces. Declines without the opening one.
pub(super) fn braced<'a, T: 'a>(inner: impl Rule<'a, T>) -> impl Rule<'a, T> {
    custom(move |cursor: &mut Cursor<'a, '_>| {
        let opening = cursor.parse(token(TokenKind::OpenBrace))?;
        let head_failed = std::mem::take(&mut cursor.state().failed);
        let value = cursor.parse(&inner)?;
        if rest(cursor)[0].kind == TokenKind::CloseBrace {
            cursor.skip();
        } else {
            cursor.state().fail(SyntaxError::syntax(opening.span, "this `{` is never closed with `}`"));
            cursor.state().settle(opening.span);
        }
        cursor.state().failed = head_failed;
        Ok(value)
    })
}

/// The `;` of a statement. After a mistake it skips to the next statement.
pub(super) fn semicolon<'a>() -> impl Rule<'a, ()> {
    custom(|cursor: &mut Cursor<'a, '_>| {
        let next = &rest(cursor)[0];
        if next.kind != TokenKind::Semicolon && !cursor.state().failed {
            let error = match previous(cursor) {
                Some(last) if at_boundary(cursor) => expected(cursor, "`;`").fix(Span::at(last.span.end), ";"),
                _ => SyntaxError::syntax(next.span, format!("expected `;` or an operator, found {}", describe(next))),
            };
            cursor.state().fail(error);
        }
        skip_statement(cursor);
        Ok(())
    })
}

fn skip_statement(cursor: &mut Cursor) {
    loop {
        while !at_boundary(cursor) {
            cursor.skip();
        }
        // `= { 1, 2 }` is C's initialiser: part of this statement, not a block after it.
        let tokens = rest(cursor);
        let after_assign = previous(cursor).is_some_and(|last| last.kind == TokenKind::Assign);
        let close = tokens.iter().take_while(|token| after_assign && token.kind != TokenKind::Semicolon);
        match close.enumerate().filter(|(_, token)| token.kind == TokenKind::CloseBrace).last() {
            Some((length, _)) if tokens[0].kind == TokenKind::OpenBrace => (0..=length).for_each(|_| cursor.skip()),
            _ if tokens[0].kind == TokenKind::Semicolon => return cursor.skip(),
            _ => return,
        }
    }
}

/// Reports a token that cannot start `what`, and skips the statement. Declines only at the end of the text.
pub(super) fn stray<'a>(what: &'static str) -> impl Rule<'a, ()> {
    custom(move |cursor: &mut Cursor<'a, '_>| {
        let next = &rest(cursor)[0];
        let message = match next.kind {
            TokenKind::End => return Err(EmptyErr::default()),
            TokenKind::CloseBrace => "this `}` has no `{`".to_owned(),
            TokenKind::Else => "this `else` has no `if`".to_owned(),
            _ => format!("expected {what}, found {}", describe(next)),
        };
        cursor.state().fail(SyntaxError::syntax(next.span, message));
        cursor.skip();
        if !matches!(next.kind, TokenKind::CloseBrace | TokenKind::Else) {
            skip_statement(cursor);
        }
        Ok(())
    })
}

pub(super) fn end_of_input<'a>() -> impl Rule<'a, ()> {
    custom(|cursor: &mut Cursor<'a, '_>| {
        let tokens = rest(cursor);
        if tokens.len() > 1 {
            fail_expecting(cursor, "the end of the line");
        }
        tokens[1..].iter().for_each(|_| cursor.skip());
        Ok(())
    })
}

/// Reports that `what` is missing, reads nothing, and gives the place.
pub(super) fn missing<'a>(what: &'static str) -> impl Rule<'a, Span> {
    custom(move |cursor: &mut Cursor<'a, '_>| {
        fail_expecting(cursor, what);
        Ok(Span::at(previous(cursor).map_or(0, |last| last.span.end)))
    })
}
