//! Parts of values (components, fields and elements), and what may be assigned to.

use grain_syntax::Span;
use grain_syntax::ast::{self, Name};

use super::{Access, Checker, Target};
use crate::ir::{Direction, Expr, ExprKind, Operation, Storage, SymbolId, SymbolKind};
use crate::types::{Base, Type, UNSIZED};
use crate::{Code, Stage, value};

pub const COMPONENT_NAMES: [&str; 3] = ["xyzw", "rgba", "stpq"];

impl Checker<'_> {
    pub(super) fn member(&mut self, base: &ast::Expr, name: &Name, span: Span) -> Expr {
        if let Some(attribute) = self.particle_member(base, name, span) {
            return attribute;
        }
        let base = self.any_expr(base);
        self.out.members.push((name.span, base.ty));
        let text = name.text.as_str();
        let is_depth_range = matches!(base.kind, ExprKind::Builtin(known) if known.name == "gl_DepthRange");
        let (operation, ty) = match (base.ty.base, base.ty.array) {
            _ if text.is_empty() => return Expr::error(span),
            _ if is_depth_range && matches!(text, "near" | "far" | "diff") => {
                (Operation::ForeignField(text.into()), Type::FLOAT)
            }
            _ if is_depth_range => {
                return self.reject(Code::UnknownMember, name.span, "this has `near`, `far` and `diff`");
            }
            (Base::Error, _) => (Operation::ForeignField(text.into()), Type::ERROR),
            (Base::Struct(id), None) => {
                let symbols = &self.system.symbols;
                let Some(&field) = symbols[id].fields.iter().find(|&&field| symbols[field].name == text) else {
                    let names: Vec<_> =
                        symbols[id].fields.iter().take(256).map(|&field| symbols[field].name.clone()).collect();
                    let message = format!("`{}` has no field `{text}`", self.type_name(base.ty));
                    self.error(Code::UnknownMember, name.span, message).suggest(text, names);
                    return Expr::error(span);
                };
                self.refer(name, Target::Symbol(field), Access::Read);
                (Operation::Field(field), self.system.symbols[field].ty)
            }
            (Base::Numeric { scalar, columns: 1, rows: rows @ 2.. }, None) => match swizzle(text, rows, base.ty) {
                Ok(picks) => (Operation::Swizzle(picks), Type::vector(scalar, text.len() as u8)),
                Err(problem) => return self.reject(Code::UnknownMember, name.span, problem),
            },
            (_, Some(_)) if text == "length" => {
                return self.reject(Code::UnknownMember, name.span, "write `.length()`, with brackets");
            }
            _ => {
                return self.reject(
                    Code::UnknownMember,
                    name.span,
                    format!("`{}` has no `.{text}`", self.type_name(base.ty)),
                );
            }
        };
        Expr::operation(operation, vec![base], ty, span)
    }

    pub(super) fn method(&mut self, base: &ast::Expr, name: &Name, arguments: &[ast::Expr], span: Span) -> Expr {
        let base = self.expr(base);
        self.out.members.push((name.span, base.ty));
        self.mark(&base, Access::Mention);
        match base.ty.array {
            _ if base.ty.is_error() => Expr::error(span),
            Some(length) if name.text == "length" && arguments.is_empty() => {
                Expr::literal(length.into(), Type::INT, span)
            }
            Some(_) => {
                self.reject(Code::UnknownMember, name.span, "an array's only method is `length()`, with no arguments")
            }
            None => {
                let message = format!("`{}` has no methods", self.type_name(base.ty));
                let diagnostic = self.error(Code::UnknownMember, name.span, message);
                if crate::builtins::function(&name.text).is_some() {
                    diagnostic.hint(format!("call the function: `{}(v)`", name.text));
                }
                Expr::error(span)
            }
        }
    }

    pub(super) fn index(&mut self, base: &ast::Expr, index: Option<&ast::Expr>, span: Span) -> Expr {
        let base = self.any_expr(base);
        let Some(index) = index.map(|index| self.expr(index)) else {
            return self.reject(Code::Syntax, span, "there is no index between these brackets");
        };
        self.expect(&index, Type::INT);
        let (ty, length) = match (base.ty.array, base.ty.shape()) {
            _ if base.ty.is_error() => (Type::ERROR, u32::MAX),
            (Some(length), _) => (base.ty.element(), length),
            (_, Some((scalar, 1, rows @ 2..))) => (Type::vector(scalar, 1), rows.into()),
            (_, Some((scalar, columns @ 2.., rows))) => (Type::vector(scalar, rows), columns.into()),
            _ => {
                return self.reject(
                    Code::TypeMismatch,
                    base.span,
                    format!("`{}` cannot be indexed", self.type_name(base.ty)),
                );
            }
        };
        if !index.ty.is_integer_scalar() && !index.ty.is_error() {
            let message = format!("an index is an `int` or `uint`, found `{}`", self.type_name(index.ty));
            self.error(Code::TypeMismatch, index.span, message).hint("convert it with `int(...)`");
            return Expr::error(span);
        }
        self.check_bounds(&base, &index, length);
        Expr::operation(Operation::Index, vec![base, index], ty, span)
    }

    fn check_bounds(&mut self, base: &Expr, index: &Expr, length: u32) {
        let symbols = &self.system.symbols;
        if !index.constant {
            let is_uniform_block = matches!(base.ty.base, Base::Struct(id) if symbols[symbols[id].symbol].kind == SymbolKind::Block(Storage::Uniform));
            if length == UNSIZED {
                self.require_constant(index, "the index of an array without a size");
            } else if is_uniform_block || matches!(base.ty.base, Base::Sampler(..)) {
                self.require_constant(index, "the index of an array of samplers or uniform blocks");
            }
            return;
        }
        let Some(at) = value::constant(index, symbols).map(|value| value.numbers[0] as i64) else { return };
        let length = match (length, &base.kind) {
            (UNSIZED, &ExprKind::Variable(id) | &ExprKind::Operation(Operation::Field(id), _))
                if (0..i32::MAX.into()).contains(&at) =>
            {
                let needed = self.needed_lengths.entry(id).or_default();
                return *needed = (*needed).max(at as u32 + 1);
            }
            (UNSIZED, _) => 8,
            _ => length,
        };
        if !(0..length.into()).contains(&at) {
            let message = format!("the index {at} is outside this `{}`", self.type_name(base.ty));
            self.error(Code::OutOfRange, index.span, message).hint(format!("its indices run from 0 to {}", length - 1));
        }
    }

    /// Records how the variable at the root of `expr` is used.
    pub(super) fn mark(&mut self, expr: &Expr, access: Access) {
        let root = expr.root();
        let target = match root.kind {
            ExprKind::Variable(id) => Target::Symbol(id),
            ExprKind::Builtin(variable) => Target::Variable(variable),
            _ => return,
        };
        let is_it = |reference: &&mut super::Reference| reference.target == target && reference.span == root.span;
        if let Some(reference) = self.out.references.iter_mut().rev().find(is_it) {
            reference.access = access;
        }
    }

    /// Checks that `target` can be assigned to, and records that it is.
    pub(super) fn write(&mut self, target: &Expr, access: Access) {
        self.mark(target, access);
        let mut part = target;
        while let ExprKind::Operation(
            operation @ (Operation::Swizzle(_) | Operation::Field(_) | Operation::Index),
            operands,
        ) = &part.kind
        {
            if let Operation::Swizzle(picks) = operation
                && (1..part.ty.components()).any(|index| picks[..index].contains(&picks[index]))
            {
                self.error(Code::NotAssignable, part.span, "this names a component twice, so it cannot be assigned to");
                return;
            }
            part = &operands[0];
        }
        let problem = match part.kind {
            ExprKind::Variable(id) => return self.write_variable(id, part.span),
            ExprKind::Builtin(known)
                if known.writable && (known.name, self.stage) != ("gl_ClipDistance", Some(Stage::Fragment)) =>
            {
                return;
            }
            ExprKind::Builtin(known) => format!("`{}` is read-only", known.name),
            _ if part.ty.is_error() => return,
            _ => "this is a value, not a variable, so it cannot be assigned to".to_owned(),
        };
        self.error(Code::NotAssignable, part.span, problem);
    }

    fn write_variable(&mut self, id: SymbolId, span: Span) {
        let symbols = &self.system.symbols;
        let (symbol, location) = (&symbols[id], || symbols[id].location.clone());
        let what = match (&symbol.kind, symbol.storage()) {
            // The clash with the attribute is the mistake, and has been reported.
            (SymbolKind::Param(_), _) if self.system.attributes.contains_key(&symbol.name) => return,
            (SymbolKind::Param(_), _) => {
                let (message, location) = (format!("the param `{}` is read-only", symbol.name), location());
                let arrival = self.unit.and_then(|unit| self.system.arrival(unit, id));
                self.error(Code::ReadonlyParam, span, message)
                    .label(location, arrival.unwrap_or_else(|| "declared here".into()))
                    .hint("copy it to a local, or make it an `@attribute` if each particle needs its own");
                return;
            }
            (SymbolKind::Constant | SymbolKind::Parameter(Direction::ConstIn), _) | (_, Storage::Const) => "a constant",
            (_, Storage::Uniform) => "a uniform",
            (_, Storage::In) => "an input",
            _ if symbols.has_sampler(symbol.ty) => "a sampler, or holds one",
            _ => return,
        };
        let (message, location) = (format!("`{}` is {what}, so it cannot be changed", symbol.name), location());
        self.error(Code::NotAssignable, span, message).label(location, "declared here");
    }
}

fn swizzle(text: &str, size: u8, ty: Type) -> Result<[u8; 4], String> {
    let set = COMPONENT_NAMES.iter().find(|set| text.starts_with(|first| set.contains(first)));
    let is_component = |letter: char| COMPONENT_NAMES.iter().any(|set| set.contains(letter));
    let Some(set) = set.filter(|_| text.chars().all(is_component)) else {
        return Err(format!(
            "`{ty}` has no `.{text}`: its components are {}",
            spell(&COMPONENT_NAMES[0][..size.into()])
        ));
    };
    if text.len() > 4 {
        return Err(format!("`.{text}` picks more than four components"));
    }
    let mut picks = [0; 4];
    for (pick, letter) in picks.iter_mut().zip(text.chars()) {
        *pick =
            set.find(letter).ok_or_else(|| format!("`.{text}` mixes `{letter}` with the letters of `{set}`"))? as u8;
        if *pick >= size {
            return Err(format!("`{ty}` has no `{letter}`, only {}", spell(&set[..size.into()])));
        }
    }
    Ok(picks)
}

fn spell(letters: &str) -> String {
    letters.chars().map(|letter| format!("`{letter}`")).collect::<Vec<_>>().join(", ")
}
