//! Questions about the coming tokens, which choose a rule before anything is read.

use super::state::Tokens;
use crate::TokenKind::{self, *};

pub(super) fn kind_at(tokens: Tokens, index: usize) -> TokenKind {
    tokens.get(index).map_or(End, |token| token.kind)
}

/// The index after the `[...]` groups that start at `index`.
fn after_brackets(tokens: Tokens, mut index: usize) -> usize {
    let mut depth = 0;
    loop {
        match kind_at(tokens, index) {
            OpenBracket => depth += 1,
            CloseBracket if depth > 0 => depth -= 1,
            Semicolon | OpenBrace | CloseBrace | End => return index,
            _ if depth == 0 => return index,
            _ => {}
        }
        index += 1;
    }
}

pub(super) fn starts_declaration(tokens: Tokens) -> bool {
    match kind_at(tokens, 0) {
        Qualifier | Layout | Struct => true,
        TypeName => kind_at(tokens, after_brackets(tokens, 1)) != OpenParen,
        Name | Reserved => kind_at(tokens, after_brackets(tokens, 1)) == Name,
        _ => false,
    }
}

/// A declaration at the start of a line, which a half-typed line above must not swallow.
pub(super) fn starts_declaration_line(tokens: Tokens) -> bool {
    tokens[0].starts_line && starts_declaration(tokens) && !(tokens[0].kind == Name && tokens[1].starts_line)
}

pub(super) fn starts_expression(tokens: Tokens) -> bool {
    matches!(
        kind_at(tokens, 0),
        Name | TypeName | Number | True | False | OpenParen | Plus | Minus | Not | Tilde | Increment | Decrement
    )
}

pub(super) fn ends_statements(tokens: Tokens) -> bool {
    matches!(kind_at(tokens, 0), CloseBrace | KeptElse | KeptEndif | End)
}

/// Whether a line starts here that is a statement of its own, and not the rest of the line above.
pub(super) fn starts_new_statement(previous: TokenKind, tokens: Tokens) -> bool {
    let first = &tokens[0];
    if !first.starts_line || !first.kind.is_word() {
        return false;
    }
    let assigns = || {
        let after_target = tokens.iter().take(16).find(|token| !matches!(token.kind, Name | Dot));
        after_target.is_some_and(|token| matches!(token.kind, Assign | CompoundAssign))
    };
    let continues = matches!(
        previous,
        Comma | OpenParen | OpenBracket | Question | Colon | Assign | CompoundAssign | Plus | Minus | Operator
    );
    !continues || first.kind.is_control_word() || starts_declaration(tokens) || assigns()
}

pub(super) fn starts_suffix(tokens: Tokens) -> bool {
    matches!(kind_at(tokens, 0), Dot | OpenParen | OpenBracket | Increment | Decrement)
}
