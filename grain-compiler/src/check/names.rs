//! Scopes: declaring names and finding them again.

use grain_syntax::Span;
use grain_syntax::ast::Name;
use smol_str::SmolStr;

use super::{Access, Checker, Target};
use crate::ir::{Expr, ExprKind, Storage, Symbol, SymbolId, SymbolKind};
use crate::types::Type;
use crate::{Action, Code, Stage, builtins};

pub(super) struct Scope {
    names: Vec<SmolStr>,
    /// The symbols from here on that are in `locals` are of this scope or one inside it.
    first_symbol: SymbolId,
    end: u32,
}

impl Checker<'_> {
    pub(super) fn scoped<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(Scope { names: Vec::new(), first_symbol: self.system.symbols.next_id(), end: span.end });
        let result = check(self);
        for name in self.scopes.pop().into_iter().flat_map(|scope| scope.names) {
            self.locals.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    pub(super) fn check_name(&mut self, name: &Name) {
        if let Some(prefix) = ["gl_", "_gr_"].into_iter().find(|prefix| name.text.starts_with(prefix)) {
            let message = format!("`{}` starts with `{prefix}`, which is reserved", name.text);
            self.error(Code::ReservedName, name.span, message).hint("choose another name");
        }
    }

    /// Makes a symbol that no scope holds yet.
    pub(super) fn add_symbol(&mut self, name: &Name, kind: SymbolKind, ty: Type, declaration: Span) -> SymbolId {
        let location = Some(self.source.at(name.spelled.unwrap_or(name.span)));
        let symbol = Symbol {
            name: name.text.clone(),
            kind,
            ty,
            location,
            unit: self.unit,
            declaration,
            scope: None,
            value: None,
        };
        let id = self.system.symbols.add(symbol);
        self.refer(name, Target::Symbol(id), Access::Declare);
        id
    }

    /// What the current scope already holds under `name`.
    pub(super) fn declared_here(&self, name: &str) -> Option<SymbolId> {
        match self.scopes.last() {
            Some(scope) => self.locals.get(name)?.last().copied().filter(|&id| id >= scope.first_symbol),
            None => self.own_globals(name).next_back(),
        }
    }

    /// This script's `@declare` items, helpers and params. An item may share an attribute's name, and hides it.
    pub(super) fn own_globals(&self, name: &str) -> impl DoubleEndedIterator<Item = SymbolId> {
        let is_own = |symbol: &Symbol| symbol.unit == self.unit && !symbol.is_attribute();
        self.system.exported(name).iter().copied().filter(move |&id| is_own(&self.system.symbols[id]))
    }

    /// Whether another branch of a conditional declared `id`, so that the driver sees only one of the two.
    pub(super) fn is_alternative(&self, id: SymbolId) -> bool {
        self.alternatives.iter().any(|range| range.contains(&id))
    }

    pub(super) fn declare(&mut self, name: &Name, kind: SymbolKind, ty: Type, declaration: Span) -> SymbolId {
        self.check_name(name);
        if let Some(earlier) = self.declared_here(&name.text).filter(|_| !name.text.is_empty()) {
            let symbol = &self.system.symbols[earlier];
            if self.is_alternative(earlier) && (&symbol.kind, symbol.ty) == (&kind, ty) {
                self.refer(name, Target::Symbol(earlier), Access::Declare);
                return earlier;
            }
            self.redeclared(name, earlier);
        }
        let id = self.add_symbol(name, kind, ty, declaration);
        match self.scopes.last_mut() {
            _ if name.text.is_empty() => {}
            Some(scope) => {
                self.system.symbols[id].scope = Some(Span::new(name.span.end, scope.end.max(name.span.end)));
                scope.names.push(name.text.clone());
                self.locals.entry(name.text.clone()).or_default().push(id);
            }
            None => self.system.export(id),
        }
        id
    }

    pub(super) fn redeclared(&mut self, name: &Name, earlier: SymbolId) {
        let location = self.system.symbols[earlier].location.clone();
        self.error(Code::Redeclaration, name.span, format!("`{}` is already declared here", name.text))
            .label(location, "the first declaration")
            .hint("choose another name, or leave out the type to assign to the first");
    }

    pub(super) fn local(&self, name: &str) -> Option<SymbolId> {
        self.locals.get(name)?.last().copied().filter(|&id| !self.is_hidden_from_helper(id))
    }

    /// A helper is a function of its own, so the body's variables are out of its reach.
    pub(super) fn is_hidden_from_helper(&self, id: SymbolId) -> bool {
        self.function.as_ref().is_some_and(|function| id < function.first_symbol)
            && self.system.symbols[id].kind == SymbolKind::Local
    }

    /// The names that this script and those it requires export.
    pub(super) fn visible_exports(&self, name: &str) -> impl Iterator<Item = SymbolId> {
        let exported = self.system.exported(name).iter().copied();
        exported.filter(|&id| self.unit.is_some_and(|unit| self.system.sees(unit, id)))
    }

    /// The innermost meaning of `name` among those that `wanted` accepts.
    pub(super) fn lookup(&self, name: &str, wanted: impl Fn(&Symbol) -> bool) -> Option<SymbolId> {
        let symbols = &self.system.symbols;
        self.local(name).or_else(|| {
            let candidates = self.visible_exports(name).filter(|&id| wanted(&symbols[id]));
            candidates.max_by_key(|&id| (symbols[id].unit == self.unit, !symbols[id].is_attribute(), id))
        })
    }

    pub(super) fn name(&mut self, name: &Name) -> Expr {
        if let Some(id) = self.lookup(&name.text, |_| true) {
            return self.read(id, name);
        }
        let is_own_renderer = self.stage.is_some_and(Stage::is_renderer) && !self.source.is_library();
        let shadowing = self.system.attributes.get(&name.text).filter(|_| is_own_renderer);
        match builtins::variable(&name.text).filter(|variable| variable.is_available(self.stage)) {
            Some(variable) if shadowing.is_none() => {
                self.refer(name, Target::Variable(variable), Access::Read);
                let array = if variable.name == "gl_ClipDistance" { self.clip_distances } else { None };
                let ty = Type { array: array.or(variable.ty.array), ..variable.ty };
                Expr { kind: ExprKind::Builtin(variable), ty, span: name.span, constant: variable.value.is_some() }
            }
            _ => self.undeclared_attribute(name).unwrap_or_else(|| self.unknown_name(name)),
        }
    }

    /// `particle.NAME`
    pub(super) fn attribute(&mut self, name: &Name) -> Expr {
        self.uses_particle_prefix = true;
        let symbols = &self.system.symbols;
        let declared = self.visible_exports(&name.text).filter(|&id| symbols[id].is_attribute());
        match declared.max_by_key(|&id| symbols[id].unit == self.unit) {
            Some(id) => self.read(id, name),
            None => self.undeclared_attribute(name).unwrap_or_else(|| self.unknown_attribute(name)),
        }
    }

    /// An attribute that only an unrelated script declares.
    fn undeclared_attribute(&mut self, name: &Name) -> Option<Expr> {
        let unit = self.unit?;
        let known = self.system.attributes.get(&name.text).copied();
        let id = known.or_else(|| {
            let (ty, location) =
                self.surroundings.lends_attributes().then(|| self.surroundings.attribute(&name.text))??;
            Some(self.system.add_attribute(name.text.clone(), ty, Some(location)))
        })?;
        let is_first_use = || !self.out.references.iter().rev().any(|known| known.target == Target::Symbol(id));
        if !self.system[unit].stage.is_renderer()
            && !self.system[unit].incomplete
            && self.function.is_none()
            && is_first_use()
        {
            let Symbol { ty, location, .. } = self.system.symbols[id].clone();
            let line = format!("@attribute {ty} {}", name.text);
            let message = format!("this script does not declare the attribute `{}`", name.text);
            self.warning(Code::UndeclaredAttribute, name.span, message)
                .label(location, "it is declared only here")
                .hint(format!("add `{line}`, so that the script works in any system"))
                .fix(format!("Add `{line}`"), Action::Declare(line));
        }
        Some(self.read(id, name))
    }

    fn read(&mut self, id: SymbolId, name: &Name) -> Expr {
        self.refer(name, Target::Symbol(id), Access::Read);
        let symbol = &self.system.symbols[id];
        let (text, span) = (&name.text, name.span);
        match symbol.kind {
            SymbolKind::Function(_) => {
                self.reject(Code::TypeMismatch, span, format!("`{text}` is a function: call it with `(...)`"))
            }
            SymbolKind::Struct | SymbolKind::Block(_) => {
                self.reject(Code::TypeMismatch, span, format!("`{text}` is a type, not a value"))
            }
            SymbolKind::Attribute if self.function.is_some() || !self.in_body => {
                let hint =
                    if self.function.is_some() { "pass it as an argument" } else { "only the body has a particle" };
                self.error(Code::UnknownName, span, format!("the attribute `{text}` is out of reach here")).hint(hint);
                Expr::error(span)
            }
            _ => {
                let constant = symbol.kind == SymbolKind::Constant || symbol.storage() == Storage::Const;
                Expr { constant: constant || symbol.ty.is_error(), ..Expr::variable(id, symbol.ty, span) }
            }
        }
    }
}
