//! One `@attribute` or `@param` line.

use chumsky::prelude::*;

use super::expression::Expressions;
use super::lookahead::kind_at;
use super::recovery::{end_of_input, missing, name};
use super::state::{Grammar, Tokens, next_if, settled, span, token};
use crate::TokenKind;
use crate::ast::{Annotation, Declaration, DeclarationKind, Name};

pub(super) fn line<'a>(expressions: &Expressions<'a>) -> Grammar<'a, Declaration> {
    let keyword = token(TokenKind::At)
        .map(|token| if token.text == "@param" { DeclarationKind::Param } else { DeclarationKind::Attribute });
    // A lone word is the name of a declaration whose type was forgotten.
    let ty = next_if(|tokens: Tokens| {
        let is_type = tokens[0].kind == TokenKind::TypeName || tokens[0].kind.is_word() && kind_at(tokens, 1).is_word();
        is_type.then(|| Some(Name::from(&tokens[0])))
    });
    let ty = ty.or(missing("`float`, `vec2`, `vec3` or `vec4`").map(|_| None));
    let default = token(TokenKind::Assign).ignore_then(expressions.assignment.clone()).or_not();
    let annotation = token(TokenKind::At)
        .then(expressions.arguments.clone().or_not())
        .map(|(name, arguments)| Annotation { name: name.into(), arguments: arguments.unwrap_or_default() });
    let semicolon = token(TokenKind::Semicolon).or_not();
    let annotations = semicolon.clone().ignore_then(annotation.repeated().collect()).then_ignore(semicolon);
    let declaration = group((keyword, ty, name("a name"), default, annotations)).then_ignore(end_of_input()).map_with(
        |(kind, ty, name, default, annotations), parsed| Declaration {
            kind,
            name,
            ty,
            default,
            annotations,
            span: span(parsed),
        },
    );
    settled(declaration).boxed()
}
