//! Expressions.

use chumsky::prelude::*;

use super::lookahead::{kind_at, starts_declaration, starts_declaration_line, starts_suffix};
use super::recovery::{bracketed, expect, missing, name};
use super::state::{Cursor, Grammar, Rule, State, Tokens, ahead, nested, next_if, rest, span, tight, token};
use crate::ast::{BinaryOp, Expr, ExprKind, Literal, Name, UnaryOp};
use crate::{Span, SyntaxError, TokenKind, number};

pub(super) struct Expressions<'a> {
    /// A whole expression.
    pub sequence: Grammar<'a, Expr>,
    /// One without a comma at the top.
    pub assignment: Grammar<'a, Expr>,
    /// A bracketed list.
    pub arguments: Grammar<'a, Vec<Expr>>,
}

enum Suffix {
    Field(Name),
    Index(Option<Expr>),
    Call(Vec<Expr>),
    Step(UnaryOp),
}

enum Tail {
    Choice(Expr, Expr),
    Assign(Option<BinaryOp>, Expr),
}

pub(super) fn parsers<'a>() -> Expressions<'a> {
    let assignment = recursive(|assignment| {
        let assignment = assignment.boxed();
        let choice = token(TokenKind::Question)
            .ignore_then(sequence(&assignment))
            .then_ignore(expect(TokenKind::Colon, "`:`"))
            .then(assignment.clone())
            .map(|(chosen, otherwise)| Tail::Choice(chosen, otherwise));
        let operator = next_if(|tokens: Tokens| {
            matches!(tokens[0].kind, TokenKind::Assign | TokenKind::CompoundAssign)
                .then(|| BinaryOp::from_text(tokens[0].text.trim_end_matches('=')))
        });
        let assign = operator.then(assignment.clone()).map(|(op, value)| Tail::Assign(op, value));
        nested(binary(unary(&assignment)).then(assign.or(choice).or_not()).map_with(|(left, tail), parsed| {
            let kind = match tail {
                None => return left,
                Some(Tail::Choice(chosen, otherwise)) => ExprKind::Ternary(Box::new([left, chosen, otherwise])),
                Some(Tail::Assign(op, value)) => ExprKind::Assign(op, Box::new(left), Box::new(value)),
            };
            let span = span(parsed);
            parsed.state().expr(kind, span)
        }))
    })
    .boxed();
    Expressions { sequence: sequence(&assignment), arguments: arguments(&assignment), assignment }
}

fn sequence<'a>(assignment: &Grammar<'a, Expr>) -> Grammar<'a, Expr> {
    let more = token(TokenKind::Comma).ignore_then(assignment.clone()).repeated().collect::<Vec<_>>();
    let list = assignment.clone().then(more).map_with(|(first, mut more), parsed| {
        if more.is_empty() {
            return first;
        }
        more.insert(0, first);
        let span = span(parsed);
        parsed.state().expr(ExprKind::Sequence(more), span)
    });
    list.boxed()
}

fn arguments<'a>(assignment: &Grammar<'a, Expr>) -> Grammar<'a, Vec<Expr>> {
    let void = next_if(|tokens: Tokens| {
        (tokens[0].text == "void" && kind_at(tokens, 1) == TokenKind::CloseParen).then_some(())
    });
    let none = void.or(ahead(|tokens| tokens[0].kind == TokenKind::CloseParen)).map(|()| Vec::new());
    bracketed(TokenKind::OpenParen, none.or(assignment.clone().separated_by(token(TokenKind::Comma)).collect())).boxed()
}

fn leaf<'a>() -> impl Rule<'a, Expr> {
    custom(|cursor: &mut Cursor<'a, '_>| {
        let tokens = rest(cursor);
        let first = &tokens[0];
        let kind = match first.kind {
            TokenKind::Name if !starts_declaration_line(tokens) => ExprKind::Name(first.into()),
            TokenKind::TypeName if !starts_declaration(tokens) => ExprKind::Name(first.into()),
            // The word has been reported where it was declared; the checker finds out whether it was.
            TokenKind::Reserved if !starts_declaration_line(tokens) => ExprKind::Name(first.into()),
            TokenKind::True | TokenKind::False => ExprKind::Literal(Literal::Bool(first.kind == TokenKind::True)),
            TokenKind::Number => number::parse(first.text).map(ExprKind::Literal).unwrap_or_else(|message| {
                cursor.state().fail(SyntaxError::syntax(first.span, message));
                ExprKind::Error
            }),
            _ => return Err(EmptyErr::default()),
        };
        cursor.skip();
        Ok(Expr { kind, span: first.span, height: 0 })
    })
}

fn unary<'a>(assignment: &Grammar<'a, Expr>) -> impl Rule<'a, Expr> + use<'a> {
    let inner = sequence(assignment);
    let parenthesised = bracketed(TokenKind::OpenParen, inner.clone()).map_with(|inner, parsed| {
        let span = span(parsed);
        parsed.state().expr(ExprKind::Paren(Box::new(inner)), span)
    });
    let absent = missing("an expression").map(|span| Expr { kind: ExprKind::Error, span, height: 0 });
    let index = ahead(|tokens| tokens[0].kind != TokenKind::CloseBracket).ignore_then(inner).or_not();
    let suffix = choice((
        token(TokenKind::Dot).ignore_then(name("a component or field")).map(Suffix::Field),
        arguments(assignment).map(Suffix::Call),
        bracketed(TokenKind::OpenBracket, index).map(Suffix::Index),
        token(TokenKind::Increment).map(|_| Suffix::Step(UnaryOp::PostIncrement)),
        token(TokenKind::Decrement).map(|_| Suffix::Step(UnaryOp::PostDecrement)),
    ));
    let suffixes = ahead(starts_suffix).ignore_then(suffix.boxed()).repeated();
    let postfix = choice((leaf(), parenthesised, absent)).foldl_with(suffixes, |base, suffix, parsed| {
        let span = base.span.to(span(parsed));
        let base = Box::new(base);
        let kind = match suffix {
            Suffix::Field(name) => ExprKind::Field(base, Box::new(name)),
            Suffix::Index(index) => ExprKind::Index(base, index.map(Box::new)),
            Suffix::Call(arguments) => ExprKind::Call(base, tight(arguments)),
            Suffix::Step(op) => ExprKind::Unary(op, base),
        };
        parsed.state().expr(kind, span)
    });
    let prefix = next_if(|tokens: Tokens| {
        let op = match tokens[0].kind {
            TokenKind::Plus => UnaryOp::Plus,
            TokenKind::Minus => UnaryOp::Negate,
            TokenKind::Not => UnaryOp::Not,
            TokenKind::Tilde => UnaryOp::Complement,
            TokenKind::Increment => UnaryOp::PreIncrement,
            TokenKind::Decrement => UnaryOp::PreDecrement,
            _ => return None,
        };
        Some((op, tokens[0].span))
    });
    let prefixed = prefix.repeated().foldr_with(postfix, |(op, at): (UnaryOp, Span), operand, parsed| {
        let span = at.to(operand.span);
        parsed.state().expr(ExprKind::Unary(op, Box::new(operand)), span)
    });
    // Most operands are one token, and go the short way.
    ahead(|tokens| !starts_suffix(&tokens[1..])).ignore_then(leaf()).or(prefixed.boxed())
}

/// Reads operands and operators as a flat list, which needs no stack however long it is.
fn binary<'a>(operand: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let operator = next_if(|tokens: Tokens| match tokens[0].kind {
        TokenKind::Operator | TokenKind::Plus | TokenKind::Minus => BinaryOp::from_text(tokens[0].text),
        _ => None,
    });
    let rest = operator.then(operand.clone()).repeated().collect::<Vec<_>>();
    operand.then(rest).map_with(|(first, rest), parsed| match rest.is_empty() {
        true => first,
        false => group(first, &mut rest.into_iter().peekable(), 0, parsed.state()),
    })
}

type Operations = std::iter::Peekable<std::vec::IntoIter<(BinaryOp, Expr)>>;

/// Joins `left` with the operations that bind more tightly than `above`.
fn group(mut left: Expr, rest: &mut Operations, above: u8, state: &mut State) -> Expr {
    while let Some((op, right)) = rest.next_if(|(op, _)| op.precedence() > above) {
        let right = group(right, rest, op.precedence(), state);
        let span = left.span.to(right.span);
        left = state.expr(ExprKind::Binary(op, Box::new(left), Box::new(right)), span);
    }
    left
}
