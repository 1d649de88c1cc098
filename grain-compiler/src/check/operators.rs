//! Unary, binary and assignment operators, and `?:`.

use grain_syntax::Span;
use grain_syntax::ast::{self, BinaryOp, UnaryOp};

use super::expressions::convert;
use super::{Access, Checker};
use crate::Code;
use crate::ir::{Expr, ExprKind, Operation};
use crate::types::{Scalar, Type};

impl Checker<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, span: Span) -> Expr {
        let operand = self.expr(operand);
        let ty = operand.ty;
        let (fits, wanted) = match op {
            UnaryOp::Not => (ty == Type::BOOL, "a `bool`"),
            UnaryOp::Complement => (ty.scalar().is_some_and(Scalar::is_integer), "whole numbers"),
            _ => (ty.scalar().is_some_and(|scalar| scalar != Scalar::Bool), "numbers"),
        };
        if !fits && !ty.is_error() {
            return self.reject(
                Code::TypeMismatch,
                span,
                format!("`{}` needs {wanted}, found `{}`", op.text(), self.type_name(ty)),
            );
        }
        if op.writes() {
            self.write(&operand, Access::ReadWrite);
        }
        match (op, &operand.kind) {
            (UnaryOp::Negate, &ExprKind::Literal(value)) if ty == Type::FLOAT || ty == Type::INT && value > 0.0 => {
                Expr::literal(-value, ty, span)
            }
            _ => Expr::operation(Operation::Unary(op), vec![operand], ty, span),
        }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: &ast::Expr, right: &ast::Expr, span: Span) -> Expr {
        let (left, right) = (self.expr(left), self.expr(right));
        let Some([left_type, right_type, ty]) = self.operand_types(op, &left, &right, span) else {
            return Expr::error(span);
        };
        let expr = Expr::operation(
            Operation::Binary(op),
            vec![convert(left, left_type), convert(right, right_type)],
            ty,
            span,
        );
        self.lint_division(&expr);
        expr
    }

    /// The types that the operands convert to, and the result's.
    fn operand_types(&mut self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) -> Option<[Type; 3]> {
        let scales = matches!(op, BinaryOp::Multiply | BinaryOp::Divide);
        for (operand, other) in [(left, right), (right, left)] {
            self.expect(operand, if scales && other.ty.is_floats() { Type::FLOAT } else { other.ty });
        }
        if left.ty.is_error() || right.ty.is_error() {
            return Some([Type::ERROR; 3]);
        }
        let types = binary_types(op, left.ty, right.ty).filter(|_| !self.system.symbols.has_sampler(left.ty));
        if types.is_none() {
            let message = format!(
                "`{}` cannot combine `{}` and `{}`",
                op.text(),
                self.type_name(left.ty),
                self.type_name(right.ty)
            );
            self.error(Code::TypeMismatch, span, message).hint = binary_hint(op, left.ty, right.ty).map(String::from);
        }
        types
    }

    pub(super) fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        target: &ast::Expr,
        value: &ast::Expr,
        span: Span,
    ) -> Expr {
        // The value comes first, so that `x = x + 1.0` reads `x` before it sets it.
        let value = self.expr(value);
        let target = self.expr(target);
        self.write(&target, if op.is_some() { Access::ReadWrite } else { Access::Write });
        let ty = target.ty;
        let value = match op {
            None => {
                self.expect(&target, value.ty);
                self.coerce(value, ty)
            }
            Some(op) => match self.operand_types(op, &target, &value, span) {
                Some([_, value_type, result]) if result == ty || result.is_error() => convert(value, value_type),
                Some([.., result]) => {
                    let message = format!(
                        "this gives `{}`, which cannot be stored in `{}`",
                        self.type_name(result),
                        self.type_name(ty)
                    );
                    self.reject(Code::TypeMismatch, span, message)
                }
                None => Expr::error(span),
            },
        };
        Expr::operation(Operation::Assign(op), vec![target, value], ty, span)
    }

    /// `?:`, and `select`. `parts` is the condition and the two sides.
    pub(super) fn choice(&mut self, parts: &[ast::Expr], span: Span) -> Expr {
        let condition = self.expr_of_type(&parts[0], Type::BOOL);
        let (yes, no) = (self.expr(&parts[1]), self.expr(&parts[2]));
        self.expect(&yes, no.ty);
        self.expect(&no, yes.ty);
        let ty = if yes.ty.is_error() || no.ty.is_error() { Some(Type::ERROR) } else { common_type(yes.ty, no.ty) };
        let Some(ty) = ty else {
            let message = format!("the two sides differ: `{}` and `{}`", self.type_name(yes.ty), self.type_name(no.ty));
            return self.reject(Code::TypeMismatch, yes.span.to(no.span), message);
        };
        if self.system.symbols.has_sampler(ty) {
            return self.reject(Code::TypeMismatch, span, "a sampler cannot be chosen by a condition");
        }
        Expr::operation(Operation::Ternary, vec![condition, convert(yes, ty), convert(no, ty)], ty, span)
    }
}

fn common_type(a: Type, b: Type) -> Option<Type> {
    [a, b].into_iter().find(|&ty| a.converts_to(ty) && b.converts_to(ty))
}

fn binary_types(op: BinaryOp, left: Type, right: Type) -> Option<[Type; 3]> {
    use BinaryOp::*;
    if let Equal | NotEqual = op {
        return common_type(left, right).filter(|&ty| ty != Type::VOID).map(|ty| [ty, ty, Type::BOOL]);
    }
    let scalars = [left.scalar()?, right.scalar()?];
    if let ShiftLeft | ShiftRight = op {
        let fits = scalars.iter().all(|scalar| scalar.is_integer())
            && (right.is_scalar() || right.components() == left.components());
        return fits.then_some([left, right, left]);
    }
    let scalar = common_type(Type::vector(scalars[0], 1), Type::vector(scalars[1], 1))?.scalar()?;
    let (left, right) = (left.with_scalar(scalar), right.with_scalar(scalar));
    let both_scalar = left.is_scalar() && right.is_scalar();
    let result = match op {
        And | Or | Xor => (both_scalar && scalar == Scalar::Bool).then_some(Type::BOOL)?,
        _ if scalar == Scalar::Bool => return None,
        Less | Greater | LessEqual | GreaterEqual => both_scalar.then_some(Type::BOOL)?,
        Remainder | BitAnd | BitOr | BitXor if !scalar.is_integer() => return None,
        _ if left.is_scalar() => right,
        _ if right.is_scalar() => left,
        Multiply if left.is_matrix() || right.is_matrix() => match (left.shape()?, right.shape()?) {
            ((_, 1, size), (_, columns, rows)) => (size == rows).then(|| Type::floats(columns))?,
            ((_, inner, rows), (_, columns, size)) => (inner == size).then(|| Type::matrix(columns, rows))?,
        },
        _ => (left == right).then_some(left)?,
    };
    Some([left, right, result])
}

fn binary_hint(op: BinaryOp, left: Type, right: Type) -> Option<&'static str> {
    use BinaryOp::*;
    let scalars = [left.scalar()?, right.scalar()?];
    Some(match op {
        Remainder if scalars.contains(&Scalar::Float) => "for floats, use `mod(a, b)`",
        BitXor if scalars.contains(&Scalar::Float) => "for a power, use `pow(a, b)`",
        Less | Greater | LessEqual | GreaterEqual if left.is_vector() || right.is_vector() => {
            "compare a `length(...)` or one component, or all of them with `lessThan(a, b)`"
        }
        And | Or | Xor => "both sides must be `bool`",
        _ if scalars.contains(&Scalar::Bool) => "turn the `bool` into a number with `float(...)`",
        _ if scalars.contains(&Scalar::Int) && scalars.contains(&Scalar::Uint) => {
            "`int` and `uint` do not mix: write `1u`, or `uint(...)`"
        }
        _ if left.is_vector() && right.is_vector() && left.components() != right.components() => {
            "both vectors need the same size: pick components, as in `v.xy`"
        }
        Multiply if left.is_matrix() || right.is_matrix() => {
            "the left side needs as many columns as the right side has rows"
        }
        _ => return None,
    })
}
