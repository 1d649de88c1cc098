//! Expressions: the dispatch, implicit conversion and constants.

use grain_syntax::ast::{self, Literal};

use super::Checker;
use crate::ir::{Expr, ExprKind, Operation, deeper};
use crate::types::{Scalar, Type, UNSIZED};
use crate::{Action, Code, Value, value};

impl Checker<'_> {
    /// An expression whose value is used, which an array without a size has none of.
    pub(super) fn expr(&mut self, written: &ast::Expr) -> Expr {
        let expr = self.any_expr(written);
        match expr.ty.array {
            Some(UNSIZED) => {
                self.reject(Code::TypeMismatch, expr.span, "this array has no size yet, so it can only be indexed")
            }
            _ => expr,
        }
    }

    pub(super) fn any_expr(&mut self, written: &ast::Expr) -> Expr {
        let span = written.span;
        deeper(|| match &written.kind {
            ast::ExprKind::Error => Expr::error(span),
            &ast::ExprKind::Literal(Literal::Bool(value)) => Expr::literal(value.into(), Type::BOOL, span),
            &ast::ExprKind::Literal(Literal::Int(value)) => Expr::literal(value.into(), Type::INT, span),
            &ast::ExprKind::Literal(Literal::Uint(value)) => Expr::literal(value.into(), Type::UINT, span),
            &ast::ExprKind::Literal(Literal::Float(value)) => Expr::literal(value, Type::FLOAT, span),
            ast::ExprKind::Name(name) => self.name(name),
            ast::ExprKind::Paren(inner) => self.any_expr(inner),
            ast::ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ast::ExprKind::Binary(op, left, right) => self.binary(*op, left, right, span),
            ast::ExprKind::Assign(op, target, value) => self.assignment(*op, target, value, span),
            ast::ExprKind::Ternary(parts) => self.choice(&parts[..], span),
            ast::ExprKind::Sequence(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.expr(part)).collect();
                let ty = parts.last().map_or(Type::ERROR, |last| last.ty);
                Expr::operation(Operation::Sequence, parts, ty, span)
            }
            ast::ExprKind::Field(base, name) => self.member(base, name, span),
            ast::ExprKind::Index(base, index) => self.index(base, index.as_deref(), span),
            ast::ExprKind::Call(callee, arguments) => self.call(callee, arguments, span),
        })
    }

    pub(super) fn expr_of_type(&mut self, written: &ast::Expr, wanted: Type) -> Expr {
        let expr = self.expr(written);
        self.coerce(expr, wanted)
    }

    /// Converts `expr` to `wanted`, or reports that it cannot be.
    pub(super) fn coerce(&mut self, expr: Expr, wanted: Type) -> Expr {
        self.expect(&expr, wanted);
        if expr.ty.converts_to(wanted) {
            return convert(expr, wanted);
        }
        let (found, span, name) = (expr.ty, expr.span, self.type_name(wanted));
        let message = format!("expected `{name}`, found `{}`", self.type_name(found));
        let text = self.source.slice(span).to_owned();
        let diagnostic = self.error(Code::TypeMismatch, span, message);
        let is_assignment = matches!(expr.kind, ExprKind::Operation(Operation::Assign(None), _));
        match (wanted.shape(), found.shape()) {
            (Some((Scalar::Bool, 1, 1)), _) if is_assignment => {
                _ = diagnostic.hint("`=` assigns; to compare, write `==`")
            }
            (Some((Scalar::Bool, 1, 1)), Some((Scalar::Bool, ..))) => {
                _ = diagnostic.hint("use `any(...)` or `all(...)`")
            }
            (Some((Scalar::Bool, 1, 1)), Some(_)) => _ = diagnostic.hint("compare it with something, as in `x > 0.0`"),
            (Some((_, 1, 1)), Some((_, 1, 2..))) => {
                _ = diagnostic.hint("take one component, such as `.x`, or its `length(...)`")
            }
            (Some(_), Some(_)) if found.is_scalar() || found.components() >= wanted.components() => {
                diagnostic.hint(format!("convert it with `{name}(...)`"));
                diagnostic.fix(format!("Convert with `{name}(...)`"), Action::Replace(span, format!("{name}({text})")));
            }
            (Some((_, 1, _)), Some((_, 1, _))) => {
                _ = diagnostic.hint(format!("give the missing components, as in `{name}(v, 0.0)`"))
            }
            _ => {}
        }
        Expr::error(span)
    }

    /// Notes the type that a name's place calls for. Completion ranks by it, and fixes declare with it.
    pub(super) fn expect(&mut self, expr: &Expr, wanted: Type) {
        if matches!(expr.kind, ExprKind::Error | ExprKind::Variable(_)) && !wanted.is_error() {
            self.out.expectations.push((expr.span, wanted));
        }
    }

    pub(super) fn require_constant(&mut self, expr: &Expr, what: &str) {
        if !expr.constant && !expr.ty.is_error() {
            self.error(Code::NotConstant, expr.span, format!("{what} must be a constant expression"))
                .hint("it may use literals, `const` variables and built-in functions of those");
        }
    }

    fn known_value(&mut self, expr: &Expr, what: &str) -> Option<Value> {
        self.require_constant(expr, what);
        let value = value::constant(expr, &self.system.symbols);
        // After an error, a constant without a value is most likely its echo.
        if value.is_none() && !self.sink.has_errors() && !expr.any(&mut |part| matches!(part.kind, ExprKind::Error)) {
            self.error(
                Code::NotConstant,
                expr.span,
                format!("{what} has no value that is known before the driver runs"),
            );
        }
        value
    }

    pub(super) fn constant_of_type(&mut self, written: &ast::Expr, ty: Type, what: &str) -> Option<Value> {
        let expr = self.expr_of_type(written, ty);
        let value = self.known_value(&expr, what).filter(|_| !ty.is_error())?;
        if value.numbers.iter().all(|number| number.is_finite()) {
            return Some(value);
        }
        self.error(Code::OutOfRange, expr.span, format!("{what} must be a finite number"));
        None
    }

    pub(super) fn integer_constant(&mut self, written: &ast::Expr, what: &str) -> Option<(i64, Type)> {
        let expr = self.expr(written);
        if !expr.ty.is_integer_scalar() && !expr.ty.is_error() {
            let message = format!("{what} must be an `int` or `uint`, found `{}`", self.type_name(expr.ty));
            self.error(Code::TypeMismatch, expr.span, message);
            return None;
        }
        Some((self.known_value(&expr, what)?.numbers[0] as i64, expr.ty))
    }
}

/// Writes out an implicit conversion.
pub(super) fn convert(expr: Expr, wanted: Type) -> Expr {
    match expr.kind {
        _ if expr.ty == wanted || expr.ty.is_error() || wanted.is_error() => expr,
        ExprKind::Literal(_) => Expr { ty: wanted, ..expr },
        _ => {
            let span = expr.span;
            Expr::operation(Operation::Construct, vec![expr], wanted, span)
        }
    }
}
