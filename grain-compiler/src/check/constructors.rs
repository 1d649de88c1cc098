//! Constructors of scalars, vectors, matrices, arrays and structs.

use grain_syntax::Span;

use super::Checker;
use crate::Code;
use crate::ir::{Expr, Operation};
use crate::types::{Base, Type, UNSIZED};

impl Checker<'_> {
    pub(super) fn construct(&mut self, mut ty: Type, arguments: Vec<Expr>, span: Span) -> Expr {
        if ty.array == Some(UNSIZED) {
            ty.array = Some(arguments.len().max(1) as u32);
        }
        let (name, given) = (self.type_name(ty), arguments.len());
        let symbols = &self.system.symbols;
        let parts: Vec<Type> = match (ty.base, ty.array) {
            (Base::Error, _) => return Expr::error(span),
            _ if ty.base == Base::Void || symbols.has_sampler(ty) => {
                return self.reject(Code::TypeMismatch, span, format!("a `{name}` cannot be constructed"));
            }
            (_, Some(length)) => vec![ty.element(); (length as usize).min(given + 1)],
            (Base::Struct(id), None) => symbols[id].fields.iter().map(|&field| symbols[field].ty).collect(),
            _ => {
                if let Some((at, problem)) = self.component_problem(ty, &arguments, span) {
                    self.error(Code::TypeMismatch, at, format!("`{name}` {problem}"));
                    return Expr { ty, ..Expr::error(span) };
                }
                return Expr::operation(Operation::Construct, arguments, ty, span);
            }
        };
        if parts.len() != given {
            let wanted = ty.array.map_or(parts.len(), |length| length as usize);
            return self.reject(Code::TypeMismatch, span, format!("`{name}` takes {wanted} values, found {given}"));
        }
        let arguments = arguments.into_iter().zip(parts).map(|(argument, part)| self.coerce(argument, part)).collect();
        Expr::operation(Operation::Construct, arguments, ty, span)
    }

    fn component_problem(&self, ty: Type, arguments: &[Expr], span: Span) -> Option<(Span, String)> {
        if arguments.iter().any(|argument| argument.ty.is_error()) {
            return None;
        }
        if let Some(other) = arguments.iter().find(|argument| argument.ty.shape().is_none()) {
            return Some((other.span, format!("cannot be made from `{}`", self.type_name(other.ty))));
        }
        let wanted = ty.components();
        let total: usize = arguments.iter().map(|argument| argument.ty.components()).sum();
        let matrix = arguments.iter().find(|argument| ty.is_matrix() && argument.ty.is_matrix());
        match (arguments, matrix) {
            ([only], _) if only.ty.is_scalar() || matrix.is_some() => None,
            (_, Some(matrix)) => Some((matrix.span, "takes a matrix only as its one argument".into())),
            ([.., last], _) if total - last.ty.components() >= wanted => {
                Some((last.span, format!("takes {wanted} components, and is full before this argument")))
            }
            _ => (total < wanted).then(|| (span, format!("needs {wanted} components, found {total}"))),
        }
    }
}
