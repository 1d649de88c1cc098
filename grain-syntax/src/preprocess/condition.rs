//! Evaluates the integer expressions of `#if` and `#line`.

use super::describe;
use crate::ast::{BinaryOp, Literal};
use crate::{Span, SyntaxError, Token, TokenKind, limits, number};

pub(super) struct Evaluator<'t, 'a> {
    pub rest: &'t [Token<'a>],
    directive: Span,
    depth: usize,
}

type Outcome = Result<i64, SyntaxError>;

/// The value of a whole, expanded condition. Extension macros count as 0.
pub(super) fn evaluate(tokens: &[Token], directive: Span) -> Outcome {
    let mut evaluator = Evaluator::new(tokens, directive);
    let value = evaluator.expression()?;
    match evaluator.rest.first() {
        None => Ok(value),
        Some(_) => Err(evaluator.expected("an operator")),
    }
}

impl<'t, 'a> Evaluator<'t, 'a> {
    pub fn new(tokens: &'t [Token<'a>], directive: Span) -> Self {
        Self { rest: tokens, directive, depth: 0 }
    }

    pub fn expression(&mut self) -> Outcome {
        self.binary(0, true)
    }

    fn expected(&self, what: &str) -> SyntaxError {
        let found = self.rest.first().copied().unwrap_or(Token { span: self.directive, ..Token::end_at(0) });
        SyntaxError::preprocessor(found.span, format!("expected {what}, found {}", describe(&found)))
    }

    /// `counts` is false on the side of `&&` or `||` that cannot change the result.
    fn binary(&mut self, above: u8, counts: bool) -> Outcome {
        let mut left = self.operand(counts)?;
        while let Some((token, rest)) = self.rest.split_first()
            && let Some(op) =
                BinaryOp::from_text(token.text).filter(|&op| op.precedence() > above && op != BinaryOp::Xor)
        {
            self.rest = rest;
            let decided = op == BinaryOp::And && left == 0 || op == BinaryOp::Or && left != 0;
            let right = self.binary(op.precedence(), counts && !decided)?;
            left = match apply(op, left, right) {
                None if counts => return Err(SyntaxError::preprocessor(token.span, "this divides by zero")),
                value => value.unwrap_or(0),
            };
        }
        Ok(left)
    }

    fn operand(&mut self, counts: bool) -> Outcome {
        let missing = self.expected("a whole number");
        let Some((token, rest)) = self.rest.split_first() else { return Err(missing) };
        self.rest = rest;
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(SyntaxError::limit(token.span, format!("this is nested more than {} deep", limits::NESTING)));
        }
        let value = match token.kind {
            TokenKind::Plus => self.operand(counts)?,
            TokenKind::Minus => self.operand(counts)?.wrapping_neg(),
            TokenKind::Tilde => !self.operand(counts)?,
            TokenKind::Not => i64::from(self.operand(counts)? == 0),
            TokenKind::OpenParen => {
                let inner = self.binary(0, counts)?;
                match self.rest.split_first() {
                    Some((close, rest)) if close.kind == TokenKind::CloseParen => self.rest = rest,
                    _ => return Err(self.expected("`)`")),
                }
                inner
            }
            TokenKind::Number => match number::parse(token.text) {
                Ok(Literal::Int(value)) => i64::from(value as u32),
                Ok(Literal::Uint(value)) => i64::from(value),
                _ => return Err(missing),
            },
            kind if kind.is_word()
                && (!counts || token.text.starts_with("GL_") || token.text.starts_with("defined(")) =>
            {
                0
            }
            kind if kind.is_word() => {
                let error = SyntaxError::preprocessor(token.span, format!("there is no macro `{}`", token.text));
                return Err(error.hint(format!("to test whether it exists, write `defined({})`", token.text)));
            }
            _ => return Err(missing),
        };
        self.depth -= 1;
        Ok(value)
    }
}

fn apply(op: BinaryOp, left: i64, right: i64) -> Option<i64> {
    Some(match op {
        BinaryOp::Or => i64::from(left != 0 || right != 0),
        BinaryOp::Xor => i64::from((left != 0) != (right != 0)),
        BinaryOp::And => i64::from(left != 0 && right != 0),
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::BitAnd => left & right,
        BinaryOp::Equal => i64::from(left == right),
        BinaryOp::NotEqual => i64::from(left != right),
        BinaryOp::Less => i64::from(left < right),
        BinaryOp::Greater => i64::from(left > right),
        BinaryOp::LessEqual => i64::from(left <= right),
        BinaryOp::GreaterEqual => i64::from(left >= right),
        BinaryOp::ShiftLeft => left.wrapping_shl(right as u32),
        BinaryOp::ShiftRight => left.wrapping_shr(right as u32),
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Subtract => left.wrapping_sub(right),
        BinaryOp::Multiply => left.wrapping_mul(right),
        BinaryOp::Divide => left.checked_div(right)?,
        BinaryOp::Remainder => left.checked_rem(right)?,
    })
}
