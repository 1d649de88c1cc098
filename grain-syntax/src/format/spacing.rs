//! Whether a space stands between two tokens of one line.

use crate::TokenKind::{self, *};
use crate::{Token, tokenize};

/// What the tokens so far say about the next gap.
#[derive(Clone, Copy, Default)]
pub(super) struct Roles {
    /// The last token ends an operand.
    pub after_operand: bool,
    /// The last token is an operator before its operand.
    pub after_prefix: bool,
    /// The next `:` ends a label.
    pub in_label: bool,
}

impl Roles {
    pub fn pass(&mut self, kind: TokenKind) {
        let is_step = matches!(kind, Increment | Decrement);
        self.after_prefix = !self.after_operand && (is_step || matches!(kind, Plus | Minus | Not | Tilde));
        self.after_operand = matches!(kind, Name | TypeName | Number | True | False | CloseParen | CloseBracket)
            || is_step && self.after_operand;
    }

    pub fn on_declaration(before: &[Token]) -> Roles {
        let mut roles = Roles::default();
        before[before.len().saturating_sub(8)..]
            .iter()
            .filter(|token| !token.kind.is_comment())
            .for_each(|token| roles.pass(token.kind));
        roles
    }
}

pub(super) fn is_spaced(left: &Token, right: &Token, roles: Roles) -> bool {
    let is_spaced = match (left.kind, right.kind) {
        (_, LineComment) => true,
        (OpenParen | OpenBracket | Dot, _)
        | (_, CloseParen | CloseBracket | Comma | Semicolon)
        | (OpenBrace, CloseBrace) => false,
        (BlockComment, _) | (_, BlockComment) => true,
        (_, Dot | OpenBracket) => false,
        (Layout | At, OpenParen) => false,
        (_, OpenParen | Increment | Decrement) if roles.after_operand => false,
        (_, Colon) => !roles.in_label,
        _ => !roles.after_prefix,
    };
    // `- -x` and `1 .x` would become other tokens.
    is_spaced
        || matches!(left.kind, Plus | Minus | Number | Dot | Not)
            && !matches!(tokenize(&[left.text, right.text].concat())[..], [first, _] if first.text == left.text)
}
