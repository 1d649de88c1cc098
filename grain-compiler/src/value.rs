//! Values known without a GPU, and the evaluation of expressions to them.

use std::sync::Arc;

use grain_syntax::Span;
use grain_syntax::ast::{BinaryOp, UnaryOp};
use smallvec::{SmallVec, smallvec};

use crate::builtins;
use crate::ir::{Expr, ExprKind, Operation, Symbols, deeper};
use crate::types::{Base, Scalar, Type};

/// Larger constants are left to the driver: nested structs could otherwise double in size with every line.
const LARGEST: u64 = 1024;

/// Up to a `mat4` with no allocation, since formulas are evaluated in every step.
pub(crate) type Numbers = SmallVec<[f64; 16]>;

/// A value of any type as a flat list of numbers. A double holds every `int`, `uint` and `bool` exactly.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub ty: Type,
    pub numbers: Arc<[f64]>,
}

impl Value {
    /// A `float` or `vecN`.
    pub fn floats(numbers: &[f64]) -> Value {
        Value { ty: Type::floats(numbers.len() as u8), numbers: numbers.into() }
    }

    /// The constructors and literals that make this value.
    pub(crate) fn to_expr(&self, symbols: &Symbols, span: Span) -> Expr {
        build(self.ty, &self.numbers, symbols, span)
    }
}

fn build(ty: Type, mut numbers: &[f64], symbols: &Symbols, span: Span) -> Expr {
    let parts: Vec<Type> = match (ty.array, ty.base) {
        (Some(length), _) => vec![ty.element(); length as usize],
        (None, Base::Struct(id)) => symbols[id].fields.iter().map(|&field| symbols[field].ty).collect(),
        (None, Base::Numeric { scalar, .. }) if !ty.is_scalar() => {
            let uniform = ty.is_vector() && numbers.iter().all(|number| number.to_bits() == numbers[0].to_bits());
            vec![Type::vector(scalar, 1); if uniform { 1 } else { ty.components() }]
        }
        _ => return Expr::literal(numbers[0], ty, span),
    };
    let operands = parts.into_iter().map(|part| {
        let (own, rest) = numbers.split_at(symbols.size_of(part) as usize);
        numbers = rest;
        deeper(|| build(part, own, symbols, span))
    });
    Expr::operation(Operation::Construct, operands.collect(), ty, span)
}

/// A scalar or vector as it is written in Grain.
impl std::fmt::Display for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let spell = |&number: &f64| match self.ty.element().scalar() {
            Some(Scalar::Bool) => (number != 0.0).to_string(),
            Some(Scalar::Int | Scalar::Uint) => number.to_string(),
            _ => format!("{:?}", number as f32),
        };
        let list = self.numbers.iter().map(spell).collect::<Vec<_>>().join(", ");
        if self.ty.is_scalar() { formatter.write_str(&list) } else { write!(formatter, "{}({list})", self.ty) }
    }
}

pub(crate) struct Evaluator<'a> {
    pub symbols: &'a Symbols,
    /// Rounds each result to a GPU's float. Without this, the arithmetic is in doubles.
    pub single_precision: bool,
    /// The values of built-in variables, by name.
    pub inputs: &'a [(&'a str, &'a [f64])],
}

/// The value that the GPU would give a constant expression.
pub(crate) fn constant(expr: &Expr, symbols: &Symbols) -> Option<Value> {
    Evaluator { symbols, single_precision: true, inputs: &[] }.value(expr)
}

impl Evaluator<'_> {
    pub fn value(&self, expr: &Expr) -> Option<Value> {
        Some(Value { ty: expr.ty, numbers: self.numbers(expr)?[..].into() })
    }

    pub fn numbers(&self, expr: &Expr) -> Option<Numbers> {
        if expr.ty.is_error() || self.symbols.size_of(expr.ty) > LARGEST {
            return None;
        }
        let mut numbers = match &expr.kind {
            ExprKind::Literal(number) => smallvec![*number],
            ExprKind::Variable(id) if expr.constant => self.symbols[*id].value.as_ref()?.numbers[..].into(),
            ExprKind::Builtin(variable) => match variable.value {
                Some(value) => smallvec![value.into()],
                None => self.inputs.iter().find(|(name, _)| *name == variable.name)?.1.into(),
            },
            ExprKind::Operation(operation, operands) => {
                let values = deeper(|| {
                    operands.iter().map(|operand| self.numbers(operand)).collect::<Option<SmallVec<[_; 4]>>>()
                })?;
                self.operate(operation, expr.ty, operands, &values)?
            }
            ExprKind::Variable(_) | ExprKind::Error | ExprKind::Foreign(_) => return None,
        };
        if let Some(scalar) = expr.ty.scalar() {
            numbers.iter_mut().for_each(|number| *number = self.fit(*number, scalar));
        }
        (numbers.len() as u64 == self.symbols.size_of(expr.ty)).then_some(numbers)
    }

    fn fit(&self, number: f64, scalar: Scalar) -> f64 {
        match scalar {
            Scalar::Bool => f64::from(number != 0.0),
            Scalar::Int => f64::from(number as i64 as i32),
            Scalar::Uint => f64::from(number as i64 as u32),
            Scalar::Float if self.single_precision => f64::from(number as f32),
            Scalar::Float => number,
        }
    }

    fn operate(&self, operation: &Operation, ty: Type, operands: &[Expr], values: &[Numbers]) -> Option<Numbers> {
        let size = self.symbols.size_of(ty) as usize;
        let first = values.first()?;
        let each = |change: fn(f64) -> f64| Some(first.iter().copied().map(change).collect());
        match operation {
            Operation::Unary(UnaryOp::Plus) => each(|x| x),
            Operation::Unary(UnaryOp::Negate) => each(|x| -x),
            Operation::Unary(UnaryOp::Not) => each(|x| 1.0 - x),
            Operation::Unary(UnaryOp::Complement) => each(|x| !(x as i64) as f64),
            Operation::Binary(op) => binary(*op, [operands[0].ty, operands[1].ty], first, &values[1]),
            Operation::Ternary => Some(values[if first[0] != 0.0 { 1 } else { 2 }].clone()),
            Operation::Swizzle(picks) => {
                picks[..size].iter().map(|&pick| first.get(usize::from(pick)).copied()).collect()
            }
            Operation::Index => Some(first.chunks(size.max(1)).nth(usize::try_from(values[1][0] as i64).ok()?)?.into()),
            Operation::Field(field) => {
                let Base::Struct(id) = operands[0].ty.base else { return None };
                let before = self.symbols[id].fields.iter().take_while(|&other| other != field);
                let start: u64 = before.map(|&other| self.symbols.size_of(self.symbols[other].ty)).sum();
                Some(first.get(start as usize..start as usize + size)?.into())
            }
            Operation::Construct => Some(construct(ty, operands[0].ty, values)),
            Operation::CallBuiltin(function) => builtins::evaluate(function.name, ty, operands[0].ty, values),
            _ => None,
        }
    }
}

fn construct(ty: Type, first_type: Type, values: &[Numbers]) -> Numbers {
    let (Some((_, columns, rows)), first) = (ty.shape(), &values[0]) else {
        return values.iter().flatten().copied().collect();
    };
    let cells = (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)));
    match first_type.shape() {
        Some((_, 1, 1)) if values.len() == 1 => {
            cells.map(|(column, row)| if columns == 1 || column == row { first[0] } else { 0.0 }).collect()
        }
        Some((_, from_columns @ 2.., from_rows)) if columns > 1 => {
            let cell = |(column, row): (u8, u8)| match column < from_columns && row < from_rows {
                true => first[usize::from(column * from_rows + row)],
                false => f64::from(column == row),
            };
            cells.map(cell).collect()
        }
        _ => values.iter().flatten().copied().take(ty.components()).collect(),
    }
}

fn binary(op: BinaryOp, types: [Type; 2], left: &[f64], right: &[f64]) -> Option<Numbers> {
    if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
        return Some(smallvec![f64::from((left == right) == (op == BinaryOp::Equal))]);
    }
    let (scalar, left_columns, left_rows) = types[0].shape()?;
    if op == BinaryOp::Multiply && types.iter().any(|ty| ty.is_matrix()) && !types.iter().any(|ty| ty.is_scalar()) {
        let (inner, rows) = if left_columns == 1 { (left_rows, 1) } else { (left_columns, left_rows) };
        let (inner, rows) = (usize::from(inner), usize::from(rows));
        let cell = |column: &[f64], row: usize| (0..inner).map(|k| left[k * rows + row] * column[k]).sum();
        return Some(right.chunks(inner).flat_map(|column| (0..rows).map(move |row| cell(column, row))).collect());
    }
    let pairs = (0..left.len().max(right.len())).map(|index| (left[index % left.len()], right[index % right.len()]));
    pairs.map(|(a, b)| component(op, scalar, a, b)).collect()
}

/// None where GLSL leaves the result undefined.
fn component(op: BinaryOp, scalar: Scalar, a: f64, b: f64) -> Option<f64> {
    let (x, y) = (a as i64, b as i64);
    let low_bits = |whole: i64| f64::from(whole as u32);
    let shift = || (0..32).contains(&y).then_some(y);
    Some(match op {
        BinaryOp::Add => a + b,
        BinaryOp::Subtract => a - b,
        BinaryOp::Multiply if scalar == Scalar::Float => a * b,
        BinaryOp::Multiply => low_bits(x.wrapping_mul(y)),
        BinaryOp::Divide if scalar == Scalar::Float => a / b,
        BinaryOp::Divide => x.checked_div(y)? as f64,
        BinaryOp::Remainder => x.checked_rem(y)? as f64,
        BinaryOp::ShiftLeft => low_bits(x << shift()?),
        BinaryOp::ShiftRight => low_bits(x >> shift()?),
        BinaryOp::BitAnd | BinaryOp::And => low_bits(x & y),
        BinaryOp::BitOr | BinaryOp::Or => low_bits(x | y),
        BinaryOp::BitXor | BinaryOp::Xor => low_bits(x ^ y),
        BinaryOp::Less => f64::from(a < b),
        BinaryOp::Greater => f64::from(a > b),
        BinaryOp::LessEqual => f64::from(a <= b),
        BinaryOp::GreaterEqual => f64::from(a >= b),
        BinaryOp::Equal | BinaryOp::NotEqual => return None,
    })
}
