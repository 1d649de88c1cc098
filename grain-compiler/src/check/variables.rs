//! Declarations of variables, local and global.

use grain_syntax::Span;
use grain_syntax::ast::{self, BaseType, Declarator};

use super::qualifiers::Site;
use super::{Access, Checker, Target};
use crate::ir::{Expr, Qualifiers, Stmt, StmtKind, Storage, SymbolId, SymbolKind};
use crate::types::{Base, Type, UNSIZED};
use crate::{Code, value};

impl Checker<'_> {
    pub(super) fn variables(&mut self, written: &ast::Variables, span: Span, out: &mut Vec<Stmt>) {
        let shared = self.full_type(&written.ty);
        let site = if self.is_global() { Site::Global } else { Site::Local };
        let qualifiers = self.qualifiers(&written.ty.qualifiers, shared, site, Storage::Private);
        if written.declarators.is_empty() && !matches!(written.ty.base, BaseType::Struct(..)) {
            self.avoid_verbatim();
        }
        if written.declarators.is_empty() && shared.array.is_some() {
            self.error(Code::InvalidDeclaration, span, "this array has no name");
        }
        for declarator in &written.declarators {
            // A lone word on the line above has been read as this line's type. That makes no new variable.
            let name = &declarator.name;
            if shared.is_error() && self.source.whole_line_at(span.start).end <= name.span.start {
                continue;
            }
            let ty = self.array_of(shared, &declarator.arrays);
            let kind = match self.is_global() && name.text.starts_with("gl_") {
                true => self.redeclare_builtin(name, ty, &qualifiers),
                false => self.variable(declarator, ty, &qualifiers, span),
            };
            let list = if qualifiers.storage == Storage::Const && self.is_top_of_body() {
                &mut self.out.hoisted
            } else {
                &mut *out
            };
            list.extend(kind.map(|kind| Stmt { kind, span: name.span.to(Span::at(span.end)) }));
        }
    }

    fn variable(
        &mut self,
        declarator: &Declarator,
        mut ty: Type,
        qualifiers: &Qualifiers,
        span: Span,
    ) -> Option<StmtKind> {
        let (name, storage) = (&declarator.name, qualifiers.storage);
        if ty.base == Base::Void {
            ty = self.complete(ty, name.span, "a variable");
        }
        self.check_stored_type(ty, qualifiers, name.span);
        if qualifiers.layout.iter().any(|(key, _)| matches!(key.as_str(), "origin_upper_left" | "pixel_center_integer"))
        {
            self.error(Code::InvalidQualifier, name.span, "this layout is only for `gl_FragCoord`");
        }
        let value = declarator.value.as_ref().map(|value| self.initializer(value, &mut ty, storage));
        if value.is_none() && storage == Storage::Const {
            self.error(Code::InvalidDeclaration, name.span, format!("the constant `{}` needs a value", name.text));
        }
        if let Some(earlier) =
            self.declared_here(&name.text).filter(|&earlier| self.is_unsized_twin(earlier, ty, storage))
        {
            self.refer(name, Target::Symbol(earlier), Access::Declare);
            return self.give_size(earlier, ty, value, name.span);
        }
        let kind = match storage {
            _ if self.is_global() => SymbolKind::Global(Box::new(qualifiers.clone())),
            Storage::Const => SymbolKind::Constant,
            _ => SymbolKind::Local,
        };
        let fresh = self.system.symbols.next_id();
        let id = self.declare(name, kind, ty, span);
        // A constant that two branches of a conditional declare has the value that the driver picks.
        let known = value.as_ref().filter(|_| id == fresh && matches!(storage, Storage::Const | Storage::Uniform));
        self.system.symbols[id].value = known.and_then(|value| value::constant(value, &self.system.symbols));
        if value.is_none() && !self.is_global() {
            self.unset_locals.push(id);
        }
        if ty.array == Some(UNSIZED) {
            self.needed_lengths.insert(id, 1);
        }
        Some(StmtKind::Declare(id, value))
    }

    fn initializer(&mut self, written: &ast::Expr, ty: &mut Type, storage: Storage) -> Expr {
        let value = self.expr(written);
        if ty.array == Some(UNSIZED) {
            *ty = if value.ty.is_error() { Type::ERROR } else { Type { array: value.ty.array.or(ty.array), ..*ty } };
        }
        let value = self.coerce(value, *ty);
        match storage {
            Storage::In | Storage::Out => {
                self.error(Code::InvalidDeclaration, value.span, "an input or output cannot be given a value here");
            }
            Storage::Const => self.require_constant(&value, "the value of a `const`"),
            Storage::Uniform => self.require_constant(&value, "the first value of a `uniform`"),
            Storage::Private => {}
        }
        value
    }

    /// Whether `earlier` is an array without a size that a declaration of type `ty` may declare again.
    fn is_unsized_twin(&self, earlier: SymbolId, ty: Type, storage: Storage) -> bool {
        let symbol = &self.system.symbols[earlier];
        symbol.ty.array == Some(UNSIZED)
            && symbol.ty.base == ty.base
            && ty.array.is_some()
            && symbol.storage() == storage
    }

    fn give_size(&mut self, id: SymbolId, ty: Type, value: Option<Expr>, span: Span) -> Option<StmtKind> {
        self.avoid_verbatim();
        if ty.array != Some(UNSIZED) {
            self.system.symbols[id].ty = ty;
            if let Some(needed) = self.needed_lengths.remove(&id).filter(|&needed| Some(needed) > ty.array) {
                self.error(
                    Code::OutOfRange,
                    span,
                    format!("this size leaves out the index {}, which is used above", needed - 1),
                );
            }
        }
        let assign = |value: Expr| {
            Expr::operation(crate::ir::Operation::Assign(None), vec![Expr::variable(id, ty, span), value], ty, span)
        };
        value.filter(|_| !self.is_global()).map(assign).map(StmtKind::Expr)
    }

    /// Gives each array that never got a size the one that its indices need.
    pub(super) fn size_implicit_arrays(&mut self) {
        for (id, length) in self.needed_lengths.drain() {
            self.system.symbols[id].ty.array = Some(length);
        }
    }
}
