//! GLSL's declarations: variables, structs, functions and interface blocks.

use chumsky::prelude::*;

use super::expression::Expressions;
use super::lookahead::{ends_statements, kind_at, starts_declaration};
use super::recovery::{braced, bracketed, expect, missing, name, semicolon, stray};
use super::state::{Grammar, Rule, Tokens, ahead, nested, next_if, settled, span, tight, token};
use crate::TokenKind;
use crate::ast::*;

pub(super) struct Declarations<'a> {
    /// Any declaration, with its `;` or body.
    pub statement: Grammar<'a, StmtKind>,
    /// `bool going = ...` as a loop's condition.
    pub condition: Grammar<'a, StmtKind>,
}

enum Rest {
    Function(Name, Vec<Parameter>, Option<Stmt>),
    Variables(Vec<Declarator>),
}

pub(super) fn parsers<'a>(expressions: &Expressions<'a>, block: Grammar<'a, Stmt>) -> Declarations<'a> {
    let size = ahead(|tokens| tokens[0].kind != TokenKind::CloseBracket).ignore_then(expressions.assignment.clone());
    let array = bracketed(TokenKind::OpenBracket, size.or_not())
        .map_with(|size, parsed| ArraySize { size, span: span(parsed) });
    let arrays = array.repeated().collect::<Vec<_>>().boxed();
    let value = token(TokenKind::Assign).ignore_then(expressions.assignment.clone()).or_not();
    let declarator = group((name("a name"), arrays.clone(), value))
        .map(|(name, arrays, value)| Declarator { name, arrays, value })
        .boxed();
    let declarators = declarator.clone().separated_by(token(TokenKind::Comma)).collect().map(tight).boxed();
    let qualifiers = qualifiers(expressions);
    let ty = full_type(qualifiers.clone(), arrays, declarators.clone());

    let precision = token(TokenKind::Precision).ignore_then(ty.clone()).then_ignore(semicolon());
    let names = name("a name").separated_by(token(TokenKind::Comma)).collect();
    let no_names = ahead(|tokens| tokens[0].kind == TokenKind::Semicolon).map(|()| Vec::new());
    let requalify = ahead(is_requalification)
        .ignore_then(qualifiers.clone().then(no_names.clone().or(names)))
        .then_ignore(semicolon());
    let instance = ahead(|tokens| tokens[0].kind == TokenKind::Name).ignore_then(declarator.clone()).or_not();
    let interface = ahead(is_interface_block)
        .ignore_then(group((qualifiers, name("a name"), members(ty.clone(), declarators.clone()), instance)))
        .then_ignore(semicolon())
        .map(|(qualifiers, name, members, instance)| InterfaceBlock { qualifiers, name, members, instance });

    let function = ahead(|tokens| tokens[0].kind.is_word() && kind_at(tokens, 1) == TokenKind::OpenParen)
        .ignore_then(settled(name("a name").then(parameters(ty.clone(), declarator.clone()))))
        .then(block.map(Some).or(semicolon().map(|()| None)))
        .map(|((name, parameters), body)| Rest::Function(name, parameters, body));
    let variables = no_names.map(|_| Vec::new()).or(declarators).then_ignore(semicolon()).map(Rest::Variables);
    let typed = ty.clone().then(function.or(variables)).map(|(ty, rest)| match rest {
        Rest::Variables(declarators) => StmtKind::Variables(Box::new(Variables { ty, declarators })),
        Rest::Function(name, parameters, body) => {
            StmtKind::Function(Box::new(Function { result: ty, name, parameters, body }))
        }
    });

    let statement = choice((
        precision.map(|ty| StmtKind::Precision(Box::new(ty))).boxed(),
        requalify.map(|(qualifiers, names)| StmtKind::Requalify(qualifiers, names)).boxed(),
        interface.map(|block| StmtKind::InterfaceBlock(Box::new(block))).boxed(),
        typed.boxed(),
    ));
    let starts = ahead(|tokens| tokens[0].kind == TokenKind::Precision || starts_declaration(tokens));
    let condition = ahead(starts_declaration)
        .ignore_then(ty.then(declarator))
        .map(|(ty, declarator)| StmtKind::Variables(Box::new(Variables { ty, declarators: vec![declarator] })));
    Declarations { statement: starts.ignore_then(statement).boxed(), condition: condition.boxed() }
}

fn qualifiers<'a>(expressions: &Expressions<'a>) -> Grammar<'a, Vec<Qualifier>> {
    // Layout names are not keywords, so `packed` and `row_major` are allowed here.
    let key =
        next_if(|tokens: Tokens| tokens[0].kind.is_word().then(|| Name::from(&tokens[0]))).or(name("a layout name"));
    let entry = key.then(token(TokenKind::Assign).ignore_then(expressions.assignment.clone()).or_not());
    let list = bracketed(TokenKind::OpenParen, entry.separated_by(token(TokenKind::Comma)).collect());
    let layout = token(TokenKind::Layout).then(list.or(missing("`(`").map(|_| Vec::new())));
    let word = token(TokenKind::Qualifier).map(|word| (word, Vec::new()));
    word.or(layout).map(|(word, layout)| Qualifier { word: word.into(), layout }).repeated().collect().boxed()
}

fn full_type<'a>(
    qualifiers: Grammar<'a, Vec<Qualifier>>,
    arrays: Grammar<'a, Vec<ArraySize>>,
    declarators: Grammar<'a, Vec<Declarator>>,
) -> Grammar<'a, FullType> {
    let ty = recursive(|ty| {
        let tag = ahead(|tokens| tokens[0].kind != TokenKind::OpenBrace).ignore_then(name("a name")).or_not();
        let fields =
            nested(members(ty.boxed(), declarators)).or(expect(TokenKind::OpenBrace, "`{`").map(|()| Vec::new()));
        let structure =
            token(TokenKind::Struct).ignore_then(tag.then(fields)).map(|(tag, fields)| BaseType::Struct(tag, fields));
        let named = next_if(|tokens: Tokens| {
            matches!(tokens[0].kind, TokenKind::TypeName | TokenKind::Name | TokenKind::Reserved)
                .then(|| Name::from(&tokens[0]))
        });
        let base = choice((named.map(BaseType::Named), structure.boxed(), name("a type").map(BaseType::Named)));
        group((qualifiers, base, arrays)).map_with(|(qualifiers, base, arrays), parsed| FullType {
            qualifiers,
            base,
            arrays,
            span: span(parsed),
        })
    });
    ty.boxed()
}

fn members<'a>(ty: Grammar<'a, FullType>, declarators: Grammar<'a, Vec<Declarator>>) -> impl Rule<'a, Vec<Variables>> {
    let member = ahead(starts_declaration)
        .ignore_then(ty.then(declarators))
        .then_ignore(semicolon())
        .map(|(ty, declarators)| Some(Variables { ty, declarators }));
    let entry =
        ahead(|tokens| !ends_statements(tokens)).ignore_then(settled(member.or(stray("a member").map(|()| None))));
    braced(entry.repeated().collect::<Vec<_>>()).map(|members| members.into_iter().flatten().collect())
}

fn parameters<'a>(ty: Grammar<'a, FullType>, declarator: Grammar<'a, Declarator>) -> impl Rule<'a, Vec<Parameter>> {
    let named = ahead(|tokens| tokens[0].kind.is_word()).ignore_then(declarator).or_not();
    let parameter = ty.then(named).map(|(ty, declarator)| Parameter { ty, declarator });
    let none = ahead(|tokens| tokens[0].kind == TokenKind::CloseParen).map(|()| Vec::new());
    bracketed(TokenKind::OpenParen, none.or(parameter.separated_by(token(TokenKind::Comma)).collect()))
}

/// The tokens after the qualifiers, if there is at least one.
fn after_qualifiers(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    let mut index = 0;
    loop {
        index += match kind_at(tokens, index) {
            TokenKind::Qualifier => 1,
            TokenKind::Layout => {
                let ends = |kind: TokenKind| matches!(kind, TokenKind::CloseParen | TokenKind::Semicolon);
                tokens[index..].iter().position(|token| ends(token.kind))? + 1
            }
            _ => return (index > 0).then(|| &tokens[index..]),
        };
    }
}

fn is_requalification(tokens: Tokens) -> bool {
    after_qualifiers(tokens).is_some_and(|rest| match kind_at(rest, 0) {
        TokenKind::Name => matches!(kind_at(rest, 1), TokenKind::Comma | TokenKind::Semicolon),
        other => other == TokenKind::Semicolon,
    })
}

fn is_interface_block(tokens: Tokens) -> bool {
    after_qualifiers(tokens)
        .is_some_and(|rest| (kind_at(rest, 0), kind_at(rest, 1)) == (TokenKind::Name, TokenKind::OpenBrace))
}
