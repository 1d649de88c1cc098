//! The values of an effect file: constants, and expressions over `time` and `mouse`.

use std::sync::Arc;

use grain_syntax::Span;

use super::table::{Raw, Written, inside_quotes};
use crate::diagnostic::Sink;
use crate::ir::{Expr, ExprKind, Operation, Symbols};
use crate::system::AttributeTypes;
use crate::types::Type;
use crate::value::Evaluator;
use crate::{Action, Code, Source, Value, check};

#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) expr: Expr,
    /// As it would stand in an effect file.
    pub text: String,
}

impl Formula {
    pub fn constant(value: &Value) -> Formula {
        let numbers: Vec<_> = value.numbers.iter().map(|&number| (number as f32).to_string()).collect();
        let text = if value.ty.is_scalar() { numbers.concat() } else { format!("[{}]", numbers.join(", ")) };
        Formula { expr: value.to_expr(&Symbols::default(), Span::default()), text }
    }

    /// Reads a value as a command line gives it: `2`, `1,2`, `[1, 2]`, or an expression.
    pub fn parse(text: &str, ty: Type) -> Result<Formula, String> {
        let list = text.trim().trim_start_matches('[').trim_end_matches(']').split(',');
        let numbers: Option<Vec<f64>> =
            list.map(|number| number.trim().parse().ok().filter(|number: &f64| number.is_finite())).collect();
        let value = numbers.map_or_else(
            || Raw::Text(text.into()),
            |numbers| if let [only] = numbers[..] { Raw::Number(only) } else { Raw::List(numbers) },
        );
        let mut sink = Sink::default();
        let formula =
            Self::check(&Written { value, span: (0..text.len()).into() }, ty, &Source::new("", text), &mut sink);
        formula.ok_or_else(|| sink.0.first().map(|first| first.message.clone()).unwrap_or_default())
    }

    pub fn ty(&self) -> Type {
        self.expr.ty
    }

    /// The value at one moment, in double precision, and filled up with 0. There is none if it uses noise, which only
    /// the GPU computes.
    pub fn evaluate(&self, time: f64, mouse: [f64; 2]) -> Option<[f64; 4]> {
        let inputs: [(&str, &[f64]); 2] = [("time", &[time]), ("mouse", &mouse)];
        let evaluator = Evaluator { symbols: &Symbols::default(), single_precision: false, inputs: &inputs };
        let numbers = evaluator.numbers(&self.expr)?;
        Some(std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(0.0)))
    }

    /// The value, if it is always the same.
    pub fn fixed(&self) -> Option<Value> {
        Evaluator { symbols: &Symbols::default(), single_precision: false, inputs: &[] }.value(&self.expr)
    }

    pub(crate) fn uses(&self, name: &str) -> bool {
        self.expr.any(&mut |part| matches!(part.kind, ExprKind::Builtin(variable) if variable.name == name))
    }

    pub(crate) fn uses_noise(&self) -> bool {
        self.expr.any(&mut |part| matches!(part.kind, ExprKind::Operation(Operation::CallBuiltin(function), _) if !function.is_foldable()))
    }

    pub(super) fn is_same_as(&self, other: &Formula) -> bool {
        let single = |formula: &Formula| {
            formula.fixed().map(|value| value.numbers.iter().map(|&number| number as f32).collect::<Vec<_>>())
        };
        let words = |formula: &Formula| formula.text.split_whitespace().collect::<String>();
        single(self).zip(single(other)).map_or_else(|| words(self) == words(other), |(a, b)| a == b)
    }

    pub(super) fn check(written: &Written<Raw>, ty: Type, source: &Arc<Source>, sink: &mut Sink) -> Option<Formula> {
        let numbers = match &written.value {
            _ if ty.is_error() => return None,
            Raw::Invalid => return None,
            Raw::Text(text) => return Self::expression(text, written.span, ty, None, source, sink),
            Raw::Number(number) => std::slice::from_ref(number),
            Raw::List(numbers) => numbers,
        };
        let is_list = matches!(written.value, Raw::List(_));
        if numbers.len() == ty.components() && is_list != ty.is_scalar() {
            let value = Value { ty, numbers: numbers.into() };
            return Some(Formula { text: source.slice(written.span).to_owned(), ..Self::constant(&value) });
        }
        let wanted =
            if ty.is_scalar() { "one number".to_owned() } else { format!("an array of {} numbers", ty.components()) };
        let found = if is_list { format!("an array of {}", numbers.len()) } else { "one number".to_owned() };
        sink.error(
            Code::TypeMismatch,
            source.at(written.span),
            format!("expected a `{ty}`, which is {wanted}; found {found}"),
        );
        None
    }

    pub(super) fn expression(
        text: &str,
        span: Span,
        ty: Type,
        parent: Option<AttributeTypes>,
        source: &Arc<Source>,
        sink: &mut Sink,
    ) -> Option<Formula> {
        let inside = inside_quotes(source, span);
        // With escapes in the string, places in the expression are not places in the file.
        let is_verbatim = source.slice(inside) == text;
        let place = |within: Span| {
            if is_verbatim { Span::new(inside.start + within.start, inside.start + within.end) } else { span }
        };
        let diagnostics = match check::check_formula(&Source::new("", text), ty, parent) {
            Ok(expr) => return Some(Formula { expr, text: source.slice(span).to_owned() }),
            Err(diagnostics) => diagnostics,
        };
        for mut diagnostic in diagnostics {
            diagnostic.location = source.at(place(diagnostic.location.span));
            diagnostic.fixes.retain_mut(|fix| match &mut fix.action {
                Action::Replace(span, _) if is_verbatim => {
                    *span = place(*span);
                    true
                }
                _ => false,
            });
            sink.0.push(diagnostic);
        }
        None
    }
}
