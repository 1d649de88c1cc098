//! Follows the blocks and statements of the code, to say where lines break and how far they are indented.

use super::spacing::Roles;
use crate::Token;
use crate::TokenKind::{self, *};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Break {
    Always,
    Never,
    AsWritten,
}

#[derive(Default)]
struct Block {
    /// The level of its `}`, and of its statements.
    outer: usize,
    inner: usize,
    /// The keyword that opened it: none for a bare block or a function, `Struct` also for an interface block.
    owner: Option<TokenKind>,
    /// The level of each `if` that an `else` could still belong to.
    open_ifs: Vec<usize>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    BetweenStatements,
    /// After `if (...)`, `else` and the like.
    BeforeBody,
    Inside,
}

#[derive(Default)]
pub(super) struct Structure {
    pub roles: Roles,
    outer_blocks: Vec<Block>,
    block: Block,
    /// For each open `(` and `[`, the level of its line.
    brackets: Vec<usize>,
    place: Place,
    /// The level of the line on which the current statement, or the head before it, began.
    level: usize,
    /// The statement's first token, and the last token so far.
    first: Option<TokenKind>,
    last: Option<TokenKind>,
    /// The owner of the block that the last token closed.
    closed: Option<TokenKind>,
    /// The `?`s that wait for their `:`.
    questions: usize,
}

impl Structure {
    /// To be called before the other methods, for each token of code.
    pub fn arrive(&mut self, token: &Token) {
        if self.place == Place::BetweenStatements && token.kind != Else {
            self.block.open_ifs.clear();
        }
        self.roles.in_label =
            matches!(self.first, Some(Case | Default)) && self.questions == 0 && self.place == Place::Inside;
    }

    pub fn break_before(&self, token: &Token) -> Break {
        match (self.last, token.kind) {
            _ if !self.brackets.is_empty() => Break::AsWritten,
            (Some(OpenBrace), CloseBrace) | (Some(CloseBrace), Else) | (Some(Else), If) => Break::Never,
            (Some(CloseBrace), While) if self.closed == Some(Do) => Break::Never,
            (Some(CloseBrace), Semicolon) | (Some(Colon), OpenBrace) => Break::Never,
            (_, OpenBrace) if self.place != Place::BetweenStatements => Break::Never,
            (_, CloseBrace) => Break::Always,
            _ if self.place == Place::BetweenStatements => Break::Always,
            _ => Break::AsWritten,
        }
    }

    /// The level of a line that starts with `token`, or with a comment before it.
    pub fn indent(&self, token: &Token, is_itself: bool) -> usize {
        match (self.brackets.last(), self.place, token.kind) {
            (Some(&level), _, CloseParen | CloseBracket) if is_itself => level,
            (Some(&level), ..) => level + 1,
            (_, _, CloseBrace) if is_itself => self.block.outer,
            (_, Place::BetweenStatements, Else) => self.block.open_ifs.last().copied().unwrap_or(self.block.inner),
            (_, Place::BetweenStatements, Case | Default) => self.block.inner.saturating_sub(1),
            (_, Place::BetweenStatements, _) => self.block.inner,
            (_, _, OpenBrace) => self.level,
            _ => self.level + 1,
        }
    }

    /// `indent` is the level of the line that the token has been put on.
    pub fn pass(&mut self, token: &Token, indent: usize) {
        let head = self.first.filter(|_| self.place != Place::BetweenStatements);
        if self.place != Place::Inside && token.kind != OpenBrace {
            (self.place, self.first, self.level) = (Place::Inside, Some(token.kind), indent);
        }
        self.roles.pass(token.kind);
        match token.kind {
            OpenParen | OpenBracket => self.brackets.push(indent),
            CloseParen | CloseBracket => {
                let was_open = self.brackets.pop().is_some();
                if was_open && self.brackets.is_empty() && matches!(self.first, Some(If | For | While | Switch)) {
                    (self.place, self.roles) = (Place::BeforeBody, Roles::default());
                }
            }
            Question => self.questions += 1,
            Colon if self.questions > 0 => self.questions -= 1,
            _ if !self.brackets.is_empty() => {}
            Semicolon | Colon => self.place = Place::BetweenStatements,
            If => self.block.open_ifs.push(indent),
            Else | Do => {
                self.block.open_ifs.pop_if(|_| token.kind == Else);
                self.place = Place::BeforeBody;
            }
            OpenBrace => {
                let owner = if matches!(self.last, Some(Name | Struct)) { Some(Struct) } else { head };
                let outer = if head.is_some() { self.level } else { indent };
                let block =
                    Block { outer, inner: outer + 1 + usize::from(owner == Some(Switch)), owner, open_ifs: Vec::new() };
                self.outer_blocks.push(std::mem::replace(&mut self.block, block));
                self.place = Place::BetweenStatements;
            }
            CloseBrace => {
                self.closed = std::mem::replace(&mut self.block, self.outer_blocks.pop().unwrap_or_default()).owner;
                self.place = if self.closed == Some(Struct) { Place::Inside } else { Place::BetweenStatements };
            }
            _ => {}
        }
        self.last = Some(token.kind);
    }
}
