//! Warnings about code in one script that is valid, but probably not what was meant.

use grain_syntax::Span;
use grain_syntax::ast::BinaryOp;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Access, Checker, Reference, Target};
use crate::ir::{Expr, ExprKind, Operation, SymbolId, SymbolKind};
use crate::{Action, Code, value};

impl Checker<'_> {
    pub(super) fn lint_division(&mut self, expr: &Expr) {
        if let ExprKind::Operation(Operation::Binary(BinaryOp::Divide), operands) = &expr.kind
            && let [ExprKind::Literal(top), ExprKind::Literal(bottom)] = [&operands[0].kind, &operands[1].kind]
            && expr.ty.is_integer_scalar()
            && *top != 0.0
            && top.abs() < bottom.abs()
        {
            let meant = format!("{top:?} / {bottom:?}");
            let is_spelled_out = self.source.slice(expr.span).contains('/');
            let diagnostic = self.warning(Code::IntegerDivision, expr.span, "this divides whole numbers, and gives 0");
            diagnostic.hint(format!("for a fraction, write `{meant}`"));
            if is_spelled_out {
                diagnostic.fix(format!("Change to `{meant}`"), Action::Replace(expr.span, meant));
            }
        }
    }

    pub(super) fn lint_range(&mut self, call: &Expr) {
        if let ExprKind::Operation(Operation::CallBuiltin(function), bounds) = &call.kind
            && let ("random_range", [low, high]) = (function.name, &bounds[..])
            && let [Some(from), Some(to)] = [low, high].map(|bound| value::constant(bound, &self.system.symbols))
            && from.numbers.iter().zip(&*to.numbers).all(|(from, to)| from > to)
        {
            self.warning(Code::ReversedRange, low.span.to(high.span), "the first bound is above the second")
                .hint("`random_range` takes the lower bound first");
        }
    }

    pub(super) fn lint_locals(&mut self) {
        let symbols = &self.system.symbols;
        let mut uses: FxHashMap<SymbolId, Vec<Reference>> = FxHashMap::default();
        let mut locals = Vec::new();
        let unset: FxHashSet<SymbolId> = self.unset_locals.iter().copied().collect();
        let mut needed = vec![false; symbols.next_id().0 as usize];
        for reference in &self.out.references {
            let Target::Symbol(id) = reference.target else { continue };
            match reference.access {
                Access::Declare if matches!(symbols[id].kind, SymbolKind::Local | SymbolKind::Constant) => {
                    locals.push(id)
                }
                Access::Declare => {}
                access if unset.contains(&id) => {
                    needed[id.0 as usize] |= access != Access::Write;
                    uses.entry(id).or_default().push(*reference);
                }
                access => needed[id.0 as usize] |= access != Access::Write,
            }
        }
        for id in locals {
            if !needed[id.0 as usize] {
                self.unused_local(id);
            } else if let Some(uses) = uses.get(&id) {
                self.lint_first_read(id, uses);
            }
            self.lint_shadowing(id);
        }
    }

    fn unused_local(&mut self, id: SymbolId) {
        let symbol = &self.system.symbols[id];
        let Some(location) = symbol.location.clone().filter(|_| !symbol.name.starts_with('_')) else { return };
        let message = format!("`{}` is never read", symbol.name);
        let removal = self.sink.0.len() < super::unknown::MOST_SUGGESTIONS && self.is_removable(id);
        let declaration = self.source.with_its_line(symbol.declaration);
        let diagnostic = self.sink.warning(Code::UnusedLocal, location, message);
        diagnostic.hint("remove it, or start its name with `_`");
        if removal {
            diagnostic.fix("Remove it", Action::Replace(declaration, String::new()));
        }
    }

    /// Whether the declaration names nothing else new, changes nothing, and nothing assigns to it later.
    fn is_removable(&self, id: SymbolId) -> bool {
        let declaration = self.system.symbols[id].declaration;
        let is_harmless = |reference: &Reference| match reference.target {
            Target::Symbol(other) if other == id => reference.access == Access::Declare,
            _ if !declaration.covers(reference.span) => true,
            Target::Symbol(other) => {
                reference.access == Access::Read && self.system.symbols[other].function().is_none()
            }
            _ => reference.access == Access::Read,
        };
        let before = self.source.text[..declaration.start as usize].trim_end();
        !before.ends_with(['(', ')']) && !before.ends_with("else") && self.out.references.iter().all(is_harmless)
    }

    fn lint_first_read(&mut self, id: SymbolId, uses: &[Reference]) {
        let Some(first) = uses.first().filter(|first| first.access.reads()) else { return };
        let symbol = &self.system.symbols[id];
        // In a loop, a later assignment comes before this read from the second round on.
        let is_set_in = |round: &Span| {
            round.covers(first.span)
                && !round.covers(symbol.declaration)
                && uses.iter().any(|other| other.access == Access::Write && round.covers(other.span))
        };
        if !self.loops.iter().any(is_set_in) {
            let (message, location) = (format!("`{}` is read before it is set", symbol.name), symbol.location.clone());
            self.warning(Code::Uninitialized, first.span, message)
                .label(location, "declared without a value")
                .hint("a GPU does not start variables at zero");
        }
    }

    fn lint_shadowing(&mut self, id: SymbolId) {
        let symbols = &self.system.symbols;
        let symbol = &symbols[id];
        let is_renderer = self.stage.is_some_and(crate::Stage::is_renderer) && !self.source.is_library();
        let of_system = || self.system.attributes.get(&symbol.name).copied().filter(|_| is_renderer);
        let hidden = self
            .visible_exports(&symbol.name)
            .find(|&other| symbols[other].is_attribute() || symbols[other].is_param());
        let in_function = |functions: &[Span]| {
            let next = functions.partition_point(|function| function.end < symbol.declaration.start);
            functions.get(next).is_some_and(|function| function.covers(symbol.declaration))
        };
        let Some(hidden) =
            hidden.or_else(of_system).filter(|_| !self.uses_particle_prefix && !in_function(&self.functions))
        else {
            return;
        };
        let (name, what) = (&symbol.name, if symbols[hidden].is_param() { "param" } else { "attribute" });
        let Some(location) = symbol.location.clone() else { return };
        let arrival = self.unit.and_then(|unit| self.system.arrival(unit, hidden));
        let diagnostic =
            self.sink.warning(Code::ShadowedAttribute, location, format!("this local hides the {what} `{name}`"));
        diagnostic.label(symbols[hidden].location.clone(), arrival.unwrap_or_else(|| "declared here".into()));
        if symbols[hidden].is_attribute() {
            diagnostic
                .hint(format!("to change the attribute, leave out the type; to reach both, write `particle.{name}`"));
        }
    }
}
