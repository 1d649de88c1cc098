//! Statements.

use chumsky::prelude::*;

use super::expression::Expressions;
use super::lookahead::{ends_statements, kind_at, starts_expression};
use super::recovery::{braced, bracketed, expect, missing, semicolon, stray};
use super::state::{Grammar, Rule, Tokens, ahead, nested, next_if, settled, span, tight, token};
use super::variable::{self, Declarations};
use crate::ast::{Expr, ExprKind, Loop, Stmt, StmtKind};
use crate::{TokenKind, limits};

/// All the statements of a text.
pub(super) fn file<'a>(expressions: &Expressions<'a>) -> Grammar<'a, Vec<Stmt>> {
    let unmatched = spanned(settled(stray("a statement")).map(|()| StmtKind::Empty));
    statement(expressions).or(unmatched).repeated().collect().boxed()
}

fn spanned<'a>(kind: impl Rule<'a, StmtKind>) -> Grammar<'a, Stmt> {
    kind.map_with(|kind, parsed| Stmt { kind, span: span(parsed) }).boxed()
}

/// Declines at `}` and at the end of the text, and otherwise reads at least one token.
fn statement<'a>(expressions: &Expressions<'a>) -> Grammar<'a, Stmt> {
    let statement = recursive(|statement| {
        let list = statement.clone().repeated().collect().map(tight).boxed();
        let block = spanned(braced(list.clone()).map(StmtKind::Block));
        let absent = spanned(settled(missing("a statement")).map(|_| StmtKind::Empty));
        let body = choice((block.clone(), statement, absent)).boxed();
        let declarations = variable::parsers(expressions, block);
        let expression = ahead(starts_expression).ignore_then(expressions.sequence.clone()).then_ignore(semicolon());
        let empty = token(TokenKind::Semicolon).map(|_| StmtKind::Empty);
        let simple = choice((declarations.statement.clone(), expression.map(StmtKind::Expr), empty)).boxed();
        let head = head(expressions);
        let cases = braced(list.clone()).or(settled(missing("`{`")).map(|_| Vec::new()));
        let switch = settled(token(TokenKind::Switch).ignore_then(head.clone())).then(cases);
        let kind = choice((
            settled(simple.clone()).boxed(),
            branches(head.clone(), body.clone()),
            braced(list.clone()).map(StmtKind::Block).boxed(),
            loops(expressions, &declarations, simple, head, body),
            switch.map(|(selector, cases)| StmtKind::Switch(selector, cases)).boxed(),
            jump(expressions),
            conditional(list),
            settled(stray("a statement")).map(|()| StmtKind::Empty).boxed(),
        ));
        ahead(|tokens| !ends_statements(tokens)).ignore_then(spanned(nested(kind)))
    });
    statement.boxed()
}

/// The `(...)` after `if`, `switch` or a `do`'s `while`. Without its brackets the expression is still read.
fn head<'a>(expressions: &Expressions<'a>) -> Grammar<'a, Expr> {
    let bare = ahead(|tokens| !tokens[0].starts_line).ignore_then(expressions.sequence.clone());
    let absent = missing("`(`")
        .then(bare.or_not())
        .then_ignore(token(TokenKind::CloseParen).or_not())
        .map(|(span, bare)| bare.unwrap_or(Expr { kind: ExprKind::Error, span, height: 0 }));
    bracketed(TokenKind::OpenParen, expressions.sequence.clone()).or(absent).boxed()
}

/// An `if` and its `else if`s as one flat list, so a long chain needs no stack.
fn branches<'a>(head: Grammar<'a, Expr>, body: Grammar<'a, Stmt>) -> Grammar<'a, StmtKind> {
    let branch = settled(token(TokenKind::If).ignore_then(head)).then(body.clone());
    let else_before_if = next_if(|tokens: Tokens| {
        (tokens[0].kind == TokenKind::Else && kind_at(tokens, 1) == TokenKind::If).then_some(())
    });
    let otherwise = token(TokenKind::Else).ignore_then(body).or_not();
    let chain = branch.separated_by(else_before_if).at_least(1).collect::<Vec<_>>().then(otherwise);
    let checked = chain.map_with(|(branches, otherwise), parsed| {
        if let Some((condition, _)) = branches.get(limits::CHAIN) {
            parsed.state().limit(condition.span, format!("this `if` has more than {} branches", limits::CHAIN));
        }
        StmtKind::If(tight(branches), otherwise.map(Box::new))
    });
    checked.boxed()
}

fn loops<'a>(
    expressions: &Expressions<'a>,
    declarations: &Declarations<'a>,
    simple: Grammar<'a, StmtKind>,
    head: Grammar<'a, Expr>,
    body: Grammar<'a, Stmt>,
) -> Grammar<'a, StmtKind> {
    let unless = |kind: TokenKind| ahead(move |tokens| tokens[0].kind != kind);
    let condition = spanned(declarations.condition.clone().or(expressions.sequence.clone().map(StmtKind::Expr)));
    let clauses = group((
        spanned(simple.or(missing("a declaration or `;`").map(|_| StmtKind::Empty))).map(Some),
        unless(TokenKind::Semicolon)
            .ignore_then(condition.clone())
            .or_not()
            .then_ignore(expect(TokenKind::Semicolon, "`;`")),
        unless(TokenKind::CloseParen).ignore_then(expressions.sequence.clone()).or_not(),
    ));
    let no_clauses = missing("`(`").map(|_| (None, None, None));
    let for_head = token(TokenKind::For).ignore_then(bracketed(TokenKind::OpenParen, clauses).or(no_clauses));
    let bare = spanned(head.clone().map(StmtKind::Expr));
    let while_head = token(TokenKind::While)
        .ignore_then(bracketed(TokenKind::OpenParen, condition).or(bare))
        .map(|condition| (None, Some(condition), None));
    let tested_first = settled(for_head.or(while_head))
        .then(body.clone())
        .map(|((init, condition, step), body)| StmtKind::Loop(Box::new(Loop { init, condition, step, body })));
    let test = token(TokenKind::While).ignore_then(head).then_ignore(semicolon());
    let no_test = missing("`while`").map(|span| Expr { kind: ExprKind::Error, span, height: 0 });
    let tested_last = token(TokenKind::Do)
        .ignore_then(body.then(settled(test.or(no_test))))
        .map(|(body, condition)| StmtKind::DoWhile(Box::new(body), condition));
    tested_first.or(tested_last).boxed()
}

fn jump<'a>(expressions: &Expressions<'a>) -> Grammar<'a, StmtKind> {
    let value = ahead(starts_expression).ignore_then(expressions.sequence.clone()).or_not();
    let jump = choice((
        token(TokenKind::Return).ignore_then(value).map(StmtKind::Return),
        token(TokenKind::Break).map(|_| StmtKind::Break),
        token(TokenKind::Continue).map(|_| StmtKind::Continue),
        token(TokenKind::Discard).map(|_| StmtKind::Discard),
    ));
    let case = token(TokenKind::Case).ignore_then(expressions.sequence.clone()).map(Some);
    let label = case.or(token(TokenKind::Default).map(|_| None)).then_ignore(expect(TokenKind::Colon, "`:`"));
    settled(jump.then_ignore(semicolon()).or(label.map(StmtKind::Label))).boxed()
}

fn conditional<'a>(list: Grammar<'a, Vec<Stmt>>) -> Grammar<'a, StmtKind> {
    let branch = |kind: TokenKind| token(kind).map(|directive| directive.text.to_owned()).then(list.clone());
    let others = branch(TokenKind::KeptElse).repeated().collect::<Vec<_>>();
    let whole = branch(TokenKind::KeptIf).then(others).then_ignore(expect(TokenKind::KeptEndif, "`#endif`"));
    settled(whole.map(|(first, others)| StmtKind::Conditional(std::iter::once(first).chain(others).collect()))).boxed()
}
