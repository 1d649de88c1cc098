//! Functions that the user defines: helpers, and those in `@declare` text.

use grain_syntax::Span;
use grain_syntax::ast::{self, BaseType, Name};
use rustc_hash::FxHashMap;

use super::qualifiers::Site;
use super::{Access, Checker, Target};
use crate::Code;
use crate::ir::{Expr, FunctionInfo, StmtKind, SymbolId, SymbolKind};
use crate::types::Type;

/// The function whose body is being checked.
pub(super) struct Current {
    pub result: Type,
    pub first_symbol: SymbolId,
    pub calls: Vec<(SymbolId, Span)>,
    returns: bool,
}

impl Checker<'_> {
    pub(super) fn function(&mut self, function: &ast::Function, span: Span) -> StmtKind {
        let result = self.result_type(&function.result);
        self.functions.push(span);
        let current =
            Current { result, first_symbol: self.system.symbols.next_id(), calls: Vec::new(), returns: false };
        let (outer, outer_jumps) = (self.function.replace(current), std::mem::take(&mut self.jumps));
        let (id, parameters, body) = self.scoped(span, |checker| {
            let parameters = checker.parameters(&function.parameters);
            let id = checker.declare_function(function, result, &parameters, span);
            let body = function.body.as_ref().map(|body| checker.function_body(body, &parameters));
            (id, parameters, body)
        });
        self.jumps = outer_jumps;
        let current = std::mem::replace(&mut self.function, outer);
        let (Some(body), Some(current)) = (body, current) else { return StmtKind::Prototype(id) };
        if !current.returns && result != Type::VOID && !result.is_error() && !self.is_damaged(span) {
            let message = format!("`{}` never returns its `{}`", function.name.text, self.type_name(result));
            self.error(Code::MissingReturn, function.name.span, message).hint("add a `return`, or make it `void`");
        }
        if let SymbolKind::Function(info) = &mut self.system.symbols[id].kind {
            info.calls.extend(current.calls);
        }
        StmtKind::Function(id, parameters, body)
    }

    fn is_damaged(&self, span: Span) -> bool {
        self.unit.is_some_and(|unit| {
            let damaged = &self.system[unit].syntax.damaged;
            damaged
                .get(damaged.partition_point(|region| region.start < span.start))
                .is_some_and(|region| region.start < span.end)
        })
    }

    fn result_type(&mut self, written: &ast::FullType) -> Type {
        let ty = self.full_type(written);
        self.check_qualifier_words(&written.qualifiers, ty, Site::Result);
        if self.system.symbols.has_sampler(ty) {
            self.error(Code::InvalidDeclaration, written.span, "a function cannot return a sampler");
        }
        if matches!(written.base, BaseType::Struct(..)) {
            self.avoid_verbatim();
        }
        if ty == Type::VOID { ty } else { self.complete(ty, written.span, "what a function returns") }
    }

    fn parameters(&mut self, written: &[ast::Parameter]) -> Vec<SymbolId> {
        if let [ast::Parameter { ty, declarator: None }] = written
            && matches!(&ty.base, BaseType::Named(name) if name.text == "void" && ty.span == name.span)
        {
            return Vec::new();
        }
        let parameter = |ast::Parameter { ty: full, declarator }: &ast::Parameter| {
            let unnamed = Name { text: Default::default(), span: full.span, spelled: None };
            let name = declarator.as_ref().map_or(&unnamed, |declarator| &declarator.name);
            if matches!(full.base, BaseType::Struct(..)) || declarator.is_none() {
                self.avoid_verbatim();
            }
            let ty = self.full_type(full);
            let ty = self.array_of(ty, declarator.as_ref().map_or(&[], |declarator| &declarator.arrays));
            let ty = self.complete(ty, name.span, "a parameter");
            if let Some(value) = declarator.as_ref().and_then(|declarator| declarator.value.as_ref()) {
                self.error(Code::InvalidDeclaration, value.span, "a parameter cannot have a default");
            }
            let direction = self.direction(full, ty);
            self.declare(name, SymbolKind::Parameter(direction), ty, full.span.to(name.span))
        };
        written.iter().map(parameter).collect()
    }

    fn function_body(&mut self, body: &ast::Stmt, parameters: &[SymbolId]) -> Vec<crate::ir::Stmt> {
        let ast::StmtKind::Block(statements) = &body.kind else { return Vec::new() };
        self.scoped(body.span, |checker| {
            let checked = checker.statements(statements);
            // The specification lets a local hide a parameter; drivers do not.
            if parameters.iter().any(|&id| checker.declared_here(&checker.system.symbols[id].name).is_some()) {
                checker.avoid_verbatim();
            }
            checked
        })
    }

    fn declare_function(
        &mut self,
        function: &ast::Function,
        result: Type,
        parameters: &[SymbolId],
        span: Span,
    ) -> SymbolId {
        let (name, defines) = (&function.name, function.body.is_some());
        self.check_name(name);
        let symbols = &self.system.symbols;
        let own: Vec<_> = self.own_globals(&name.text).collect();
        let types_match = |info: &FunctionInfo| {
            let types = |list: &[SymbolId]| list.iter().map(|&id| symbols[id].ty).collect::<Vec<_>>();
            info.parameters.len() == parameters.len() && types(&info.parameters) == types(parameters)
        };
        let same = own.iter().find_map(|&id| Some((id, symbols[id].function().filter(|info| types_match(info))?)));
        let Some((earlier, info)) = same else {
            if let Some(&other) = own.iter().find(|&&id| symbols[id].function().is_none()) {
                self.redeclared(name, other);
            }
            let info = FunctionInfo { parameters: parameters.to_vec(), defined: defines, calls: Vec::new() };
            let id = self.add_symbol(name, SymbolKind::Function(Box::new(info)), result, span);
            self.system.export(id);
            return id;
        };
        let directions_match =
            info.parameters.iter().zip(parameters).all(|(&a, &b)| symbols[a].kind == symbols[b].kind);
        let problem = if info.defined && defines && !self.is_alternative(earlier) {
            Some("is already defined with these parameter types")
        } else if symbols[earlier].ty != result {
            Some("was declared with another result type")
        } else {
            (!directions_match).then_some("was declared with other parameter qualifiers")
        };
        let location = symbols[earlier].location.clone();
        if let Some(problem) = problem {
            self.error(Code::Redeclaration, name.span, format!("`{}` {problem}", name.text))
                .label(location, "the first declaration");
        }
        if let SymbolKind::Function(info) = &mut self.system.symbols[earlier].kind {
            info.defined |= defines;
        }
        self.refer(name, Target::Symbol(earlier), Access::Declare);
        earlier
    }

    pub(super) fn returned(&mut self, value: Option<&ast::Expr>, span: Span) -> Option<Expr> {
        let result = self.function.as_mut().map_or(Type::VOID, |function| {
            function.returns = true;
            function.result
        });
        let Some(value) = value.map(|value| self.expr(value)) else {
            if result != Type::VOID && !result.is_error() {
                self.error(Code::TypeMismatch, span, format!("this must return a `{}`", self.type_name(result)));
            }
            return None;
        };
        if result == Type::VOID {
            let what = if self.function.is_some() { "a `void` function" } else { "a script" };
            self.error(Code::TypeMismatch, value.span, format!("{what} returns no value"));
            return None;
        }
        if value.ty != result {
            self.avoid_verbatim();
        }
        Some(self.coerce(value, result))
    }

    /// Reports calls of functions that have no body, and recursion.
    pub(super) fn check_calls_between_functions(&mut self) {
        let mut finished = FxHashMap::default();
        for index in 0..self.out.references.len() {
            let reference = self.out.references[index];
            let Target::Symbol(id) = reference.target else { continue };
            let symbol = &self.system.symbols[id];
            match symbol.function() {
                Some(info) if reference.access == Access::Read && !info.defined => {
                    let (message, location) =
                        (format!("`{}` is declared but never defined", symbol.name), symbol.location.clone());
                    self.error(Code::UndefinedFunction, reference.span, message).label(location, "this has no body");
                }
                Some(_) if reference.access == Access::Declare => self.find_recursion(id, &mut finished),
                _ => {}
            }
        }
    }

    /// A depth-first walk of the calls. `finished` is false for the functions on the current path.
    fn find_recursion(&mut self, start: SymbolId, finished: &mut FxHashMap<SymbolId, bool>) {
        let mut path = vec![(start, 0)];
        while let Some((caller, next)) = path.pop() {
            if *finished.entry(caller).or_insert(false) {
                continue;
            }
            let symbol = &self.system.symbols[caller];
            let call = symbol.function().filter(|_| symbol.unit == self.unit).and_then(|info| info.calls.get(next));
            let Some(&(callee, span)) = call else {
                finished.insert(caller, true);
                continue;
            };
            path.push((caller, next + 1));
            if finished.get(&callee) == Some(&false) {
                let message = format!(
                    "this call makes `{}` call itself, which a GPU cannot do",
                    self.system.symbols[callee].name
                );
                self.error(Code::Recursion, span, message).hint("use a loop");
            } else {
                path.push((callee, 0));
            }
        }
    }
}
