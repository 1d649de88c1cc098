//! Expressions as GLSL text.

use grain_syntax::ast::BinaryOp;

use super::writer::Writer;
use crate::builtins::{Family, Function};
use crate::ir::{Expr, ExprKind, Operation, deeper};
use crate::types::Type;

/// How tightly an expression binds. The binary operators lie between `TERNARY` and `PREFIX`.
const SEQUENCE: u8 = 0;
const ASSIGNMENT: u8 = 1;
const TERNARY: u8 = 2;
const PREFIX: u8 = 20;
const POSTFIX: u8 = 21;

fn binding(op: BinaryOp) -> u8 {
    TERNARY + op.precedence()
}

fn strength(expr: &Expr) -> u8 {
    match &expr.kind {
        ExprKind::Literal(value) if value.is_sign_negative() => PREFIX,
        ExprKind::Operation(Operation::Unary(op), _) if !op.is_postfix() => PREFIX,
        ExprKind::Operation(Operation::Binary(op), _) => binding(*op),
        ExprKind::Operation(Operation::Assign(_), _) => ASSIGNMENT,
        ExprKind::Operation(Operation::Ternary, _) => TERNARY,
        ExprKind::Operation(Operation::Sequence, _) => SEQUENCE,
        _ => POSTFIX,
    }
}

pub(super) fn literal(value: f64, ty: Type) -> String {
    match ty {
        Type::BOOL => (value != 0.0).to_string(),
        Type::UINT => format!("{value}u"),
        Type::INT if value == f64::from(i32::MIN) => "int(0x80000000u)".to_owned(),
        Type::INT => (value as i32).to_string(),
        _ if (value as f32).is_finite() => format!("{:?}", value as f32),
        _ => format!("uintBitsToFloat({:#x}u)", (value as f32).to_bits()),
    }
}

impl Writer<'_> {
    pub fn expression(&mut self, expr: &Expr) -> String {
        self.text_of(expr, SEQUENCE)
    }

    /// An expression where a comma would mean something else.
    pub fn value(&mut self, expr: &Expr) -> String {
        self.text_of(expr, ASSIGNMENT)
    }

    fn text_of(&mut self, expr: &Expr, least: u8) -> String {
        let mut text = String::new();
        self.write(expr, least, &mut text);
        text
    }

    /// Brackets `expr` if it binds less tightly than `least`.
    fn write(&mut self, expr: &Expr, least: u8, text: &mut String) {
        let is_bracketed = strength(expr) < least;
        text.extend(is_bracketed.then_some('('));
        match &expr.kind {
            ExprKind::Error => text.push('0'),
            ExprKind::Literal(value) => text.push_str(&literal(*value, expr.ty)),
            ExprKind::Variable(id) if self.system.symbols[*id].is_attribute() => {
                text.push_str(&self.attribute(&self.system.symbols[*id].name));
            }
            ExprKind::Variable(id) => text.push_str(&self.name(*id)),
            ExprKind::Builtin(variable) => match variable.value {
                Some(value) => text.push_str(&value.to_string()),
                None => {
                    self.needs.insert(variable.name);
                    text.push_str(self.spelling(variable.name));
                }
            },
            ExprKind::Foreign(name) => text.push_str(name),
            ExprKind::Operation(operation, operands) => deeper(|| self.operation(operation, operands, expr.ty, text)),
        }
        text.extend(is_bracketed.then_some(')'));
    }

    pub fn spelling(&self, builtin: &'static str) -> &'static str {
        self.spellings.iter().find(|(name, _)| *name == builtin).map_or(builtin, |(_, spelled)| spelled)
    }

    fn operation(&mut self, operation: &Operation, operands: &[Expr], ty: Type, text: &mut String) {
        let mut joined = |writer: &mut Self, parts: &[(&str, u8)], end: &str| {
            for (operand, (before, least)) in operands.iter().zip(parts) {
                text.push_str(before);
                writer.write(operand, *least, text);
            }
            text.push_str(end);
        };
        let callee = match operation {
            Operation::Unary(op) if op.is_postfix() => return joined(self, &[("", POSTFIX)], op.text()),
            Operation::Unary(op) => return joined(self, &[(op.text(), POSTFIX)], ""),
            Operation::Binary(op) => {
                return joined(self, &[("", binding(*op)), (&format!(" {} ", op.text()), binding(*op) + 1)], "");
            }
            Operation::Assign(op) => {
                return joined(
                    self,
                    &[("", PREFIX), (&format!(" {}= ", op.map_or("", BinaryOp::text)), ASSIGNMENT)],
                    "",
                );
            }
            Operation::Ternary => {
                return joined(self, &[("", TERNARY + 1), (" ? ", TERNARY + 1), (" : ", TERNARY)], "");
            }
            Operation::Swizzle(picks) => {
                let letters: String =
                    picks[..ty.components()].iter().map(|&pick| char::from(b"xyzw"[usize::from(pick)])).collect();
                return joined(self, &[("", POSTFIX)], &format!(".{letters}"));
            }
            Operation::Field(id) => {
                let name = self.name(*id);
                return joined(self, &[("", POSTFIX)], &format!(".{name}"));
            }
            Operation::ForeignField(name) => return joined(self, &[("", POSTFIX)], &format!(".{name}")),
            Operation::Parent(name) => return text.push_str(&format!("{}.{}", self.parent, self.names.member(name))),
            Operation::OtherParticle(id) => {
                self.needs.insert(super::support::OTHERS);
                let name = self.names.member(&self.system.symbols[*id].name);
                return joined(self, &[("_gr_other(", ASSIGNMENT)], &format!(").{name}"));
            }
            Operation::Index => return joined(self, &[("", POSTFIX), ("[", SEQUENCE)], "]"),
            Operation::Sequence => return self.list(operands, text),
            Operation::Construct => self.type_name(ty),
            Operation::Call(id) => self.name(*id).into(),
            Operation::CallBuiltin(function) => self.builtin_function(function),
            Operation::CallForeign(name) => name.to_string(),
        };
        text.push_str(&callee);
        text.push('(');
        self.list(operands, text);
        text.push(')');
    }

    fn list(&mut self, operands: &[Expr], text: &mut String) {
        for (index, operand) in operands.iter().enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            self.write(operand, ASSIGNMENT, text);
        }
    }

    fn builtin_function(&mut self, function: &Function) -> String {
        if function.family != Family::Grain {
            return function.name.to_owned();
        }
        self.needs.insert(function.name);
        format!("_gr_{}", function.name)
    }
}
