//! Who reads and writes a system's params and attributes, and warnings about those that nobody does.

use rustc_hash::FxHashSet;

use super::System;
use crate::check::{Access, Target};
use crate::diagnostic::Sink;
use crate::ir::{SymbolId, UnitId};
use crate::workspace::Surroundings;
use crate::{Action, Code};

impl System {
    /// Each use of a symbol in a script.
    fn uses(&self, unit: UnitId) -> impl Iterator<Item = (SymbolId, Access)> {
        self[unit].checked.references.iter().filter_map(|reference| match reference.target {
            Target::Symbol(id) if reference.access != Access::Declare => Some((id, reference.access)),
            _ => None,
        })
    }

    /// The names of the attributes that a script uses in a way that `test` accepts.
    pub fn attributes_used(&self, unit: UnitId, test: impl Fn(Access) -> bool) -> FxHashSet<&str> {
        let attributes = self.uses(unit).filter(|&(id, access)| self.symbols[id].is_attribute() && test(access));
        attributes.map(|(id, _)| self.symbols[id].name.as_str()).collect()
    }

    pub(super) fn lint_unused_params(&self, surroundings: &dyn Surroundings, sink: &mut Sink) {
        let params = self.unit_ids().flat_map(|unit| self.uses(unit)).filter(|&(id, _)| self.symbols[id].is_param());
        let used: FxHashSet<SymbolId> = params.map(|(id, _)| id).collect();
        for &id in self.units.iter().filter(|unit| !unit.source.is_library()).flat_map(|unit| &unit.declarations) {
            let symbol = &self.symbols[id];
            if symbol.is_param() && !used.contains(&id) && !self.may_be_used_elsewhere(id, surroundings) {
                self.report_unused(Code::UnusedParam, id, format!("the param `{}` is never used", symbol.name), sink);
            }
        }
    }

    /// A script may declare a param for those that require it, and they need not be in this system.
    fn may_be_used_elsewhere(&self, id: SymbolId, surroundings: &dyn Surroundings) -> bool {
        let symbol = &self.symbols[id];
        let is_shared = self.exported(&symbol.name).iter().any(|&other| {
            let is_joined =
                symbol.unit.zip(self.symbols[other].unit).is_some_and(|(own, theirs)| self.requires(theirs, own));
            other != id && self.symbols[other].is_param() && is_joined
        });
        is_shared
            || symbol
                .unit
                .is_some_and(|unit| surroundings.is_mentioned_by_requirer(&symbol.name, &self[unit].source.path))
    }

    fn report_unused(&self, code: Code, id: SymbolId, message: String, sink: &mut Sink) {
        let symbol = &self.symbols[id];
        let Some(at) = symbol.location.clone().filter(|_| !symbol.name.starts_with('_')) else { return };
        let line = at.source.with_its_line(symbol.declaration);
        sink.warning(code, at, message).fix("Remove it", Action::Replace(line, String::new()));
    }

    /// For the system of an effect, which is known to be whole.
    pub(crate) fn lint_attributes(&self, sink: &mut Sink) {
        let all = |units: &mut dyn Iterator<Item = UnitId>, test: fn(Access) -> bool| -> FxHashSet<&str> {
            units.flat_map(|unit| self.attributes_used(unit, test)).collect()
        };
        let used = all(&mut self.unit_ids(), |_| true);
        let written = all(&mut self.unit_ids().filter(|&unit| !self[unit].stage.is_renderer()), Access::writes);
        let read = all(&mut self.unit_ids(), Access::reads);
        for (name, &id) in self.attributes.iter().filter(|(name, _)| *name != "life") {
            let name = name.as_str();
            if !used.contains(name) && !self.is_from_library(id) {
                self.report_unused(
                    Code::UnusedAttribute,
                    id,
                    format!("no script of the system uses the attribute `{name}`"),
                    sink,
                );
            } else if read.contains(name) && !written.contains(name) && self.symbols[id].value.is_none() {
                let users = self
                    .exported(name)
                    .iter()
                    .copied()
                    .find(|&other| self.symbols[other].is_attribute() && !self.is_from_library(other));
                let Some(at) = self.blame(users.unwrap_or(id)) else { continue };
                sink.warning(
                    Code::UnsetAttribute,
                    at,
                    format!("the attribute `{name}` is read, but nothing gives it a value"),
                )
                .hint("set it in an emitter, or give it a default; as it is, it is always zero");
            }
        }
    }
}
