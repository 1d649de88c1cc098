//! The rules of the one namespace that params and attributes share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MOST_ATTRIBUTES, System};
use crate::check::item_text;
use crate::diagnostic::Sink;
use crate::ir::{Stmt, StmtKind, SymbolId, UnitId};
use crate::workspace::Surroundings;
use crate::{Action, Code, Diagnostic, Location};

impl System {
    fn declarations(&self) -> Vec<SymbolId> {
        self.units
            .iter()
            .flat_map(|unit| &unit.declarations)
            .copied()
            .filter(|&id| !self.symbols[id].ty.is_error())
            .collect()
    }

    /// Two declarations in the order of blame: the one to report, and the one to point at.
    fn culprit(&self, later: SymbolId, earlier: SymbolId) -> (SymbolId, SymbolId) {
        if self.is_from_library(later) && !self.is_from_library(earlier) { (earlier, later) } else { (later, earlier) }
    }

    pub(super) fn merge_attributes(&mut self, sink: &mut Sink) {
        for id in self.declarations().into_iter().filter(|&id| self.symbols[id].is_attribute()).collect::<Vec<_>>() {
            let name = self.symbols[id].name.clone();
            let first = *self.attributes.entry(name.clone()).or_insert(id);
            let (blamed, other) = self.culprit(id, first);
            let Some(at) = self.blame(blamed) else { continue };
            let (mine, theirs) = (&self.symbols[blamed], &self.symbols[other]);
            if id == first {
                if self.attributes.len() == MOST_ATTRIBUTES + 1 {
                    sink.error(Code::Limit, at, format!("a system can have at most {MOST_ATTRIBUTES} attributes"));
                }
            } else if mine.ty != theirs.ty {
                let message = format!("the attribute `{name}` is a `{}` here and a `{}` elsewhere", mine.ty, theirs.ty);
                sink.error(Code::AttributeTypeConflict, at, message)
                    .label(theirs.location.clone(), format!("declared as `{}`", theirs.ty))
                    .hint(
                        "all scripts of a system must agree; the library's scripts for three dimensions end in `_3d`",
                    );
            } else if mine.unit == theirs.unit {
                sink.error(Code::Redeclaration, at, format!("this script already declares `{name}`"))
                    .label(theirs.location.clone(), "the first declaration");
            } else if self.symbols[id].value.is_some() {
                if self.symbols[first].value.is_none() || self.is_from_library(first) && !self.is_from_library(id) {
                    self.attributes.insert(name, id);
                } else if mine.value != theirs.value && !self.is_from_library(id) {
                    sink.warning(Code::DefaultConflict, at, format!("this default of `{name}` is not used"))
                        .label(theirs.location.clone(), "this one comes first");
                }
            }
        }
    }

    pub(super) fn check_params(&self, surroundings: &dyn Surroundings, sink: &mut Sink) {
        let mut clashing = FxHashSet::default();
        for id in self.declarations() {
            let symbol = &self.symbols[id];
            if symbol.is_param() {
                sink.0.extend(
                    self.param_clash(id, surroundings)
                        .filter(|clash| clashing.insert((clash.location.source.path.clone(), clash.location.span))),
                );
            } else if let Some(at) = symbol.location.clone().filter(|at| !at.source.is_library())
                && let Some(param) = surroundings.library_param(&symbol.name)
            {
                let mut clash = attribute_clash(at, &symbol.name, Some(param));
                clash.severity = crate::Severity::Warning;
                sink.0.push(clash);
            }
        }
        for &root in &self.roots {
            // The two halves of a renderer are one program, with one uniform for each name.
            let vertex = self.partner(root).filter(|&other| self[other].stage == crate::Stage::Vertex);
            self.check_chain(vertex.into_iter().chain(self.chain(root)), sink);
        }
    }

    fn param_clash(&self, id: SymbolId, surroundings: &dyn Surroundings) -> Option<Diagnostic> {
        let (param, at) = (&self.symbols[id], self.blame(id)?);
        let name = &param.name;
        let mut diagnostic = if name == "dt" || name == "life" {
            Diagnostic::error(Code::NameClash, at, format!("the param `{name}` has the name of a built-in"))
        } else if let Some(&attribute) =
            self.attributes.get(name).filter(|&&attribute| self.symbols[attribute].unit.is_some())
        {
            let declared = self.exported(name).iter().copied().filter(|&other| self.symbols[other].is_attribute());
            let users = declared.into_iter().find(|&other| !self.is_from_library(other));
            if let Some(users) = users.filter(|_| self.is_from_library(id)) {
                return Some(attribute_clash(self.blame(users)?, name, param.location.clone()));
            }
            let mut diagnostic =
                Diagnostic::error(Code::NameClash, at, format!("the param `{name}` has the name of an attribute"));
            let arrival = param.unit.and_then(|unit| self.arrival(unit, attribute));
            diagnostic
                .label(self.symbols[attribute].location.clone(), arrival.unwrap_or_else(|| "the attribute".into()));
            diagnostic
        } else {
            let (_, attribute) = surroundings.attribute(name).filter(|_| !self.is_from_library(id))?;
            let message = format!(
                "the param `{name}` has the name of an attribute of `{}`, so no system can have both scripts",
                attribute.source.file_name()
            );
            let mut diagnostic = Diagnostic::warning(Code::NameClash, at, message);
            diagnostic.label(attribute, "the attribute");
            diagnostic
        };
        if !self.is_from_library(id) {
            offer_rename(&mut diagnostic, "param", &format!("g_{name}"));
        }
        Some(diagnostic)
    }

    fn check_chain(&self, chain: impl Iterator<Item = UnitId>, sink: &mut Sink) {
        let mut first_of_name = FxHashMap::default();
        let params = chain.flat_map(|unit| &self[unit].declarations).filter(|&&id| self.symbols[id].is_param());
        for &id in params.filter(|&&id| !self.symbols[id].ty.is_error()) {
            let first = *first_of_name.entry(&self.symbols[id].name).or_insert(id);
            let (blamed, other) = self.culprit(id, first);
            let Some(at) = self.blame(blamed).filter(|_| first != id) else { continue };
            let (mine, theirs) = (&self.symbols[blamed], &self.symbols[other]);
            let is_renderer_pair =
                mine.unit != theirs.unit && mine.unit.is_some_and(|unit| self[unit].stage.is_renderer());
            let diagnostic = if mine.ty != theirs.ty {
                let message = format!(
                    "the param `{}` is a `{}` here and a `{}` in the same chain",
                    mine.name, mine.ty, theirs.ty
                );
                sink.error(Code::NameClash, at, message)
            } else if is_renderer_pair {
                continue;
            } else {
                sink.warning(
                    Code::SharedParam,
                    at,
                    format!("the param `{}` is declared twice, and one value feeds both", mine.name),
                )
            };
            let arrival = mine.unit.and_then(|unit| self.arrival(unit, other));
            diagnostic.label(theirs.location.clone(), arrival.unwrap_or_else(|| "the other declaration".into()));
            if !self.is_from_library(blamed) {
                offer_rename(diagnostic, "param", &format!("g_{}", mine.name));
            }
        }
    }

    /// In a bundle a chain's `@declare` text is one piece of GLSL, where one name means one thing.
    pub(crate) fn check_declared_items(&mut self) {
        let mut sink = Sink::default();
        for &root in &self.roots {
            let chain = self.chain(root);
            let params =
                chain.iter().flat_map(|&unit| &self[unit].declarations).filter(|&&id| self.symbols[id].is_param());
            let mut seen: FxHashMap<&str, Vec<SymbolId>> =
                params.map(|&id| (self.symbols[id].name.as_str(), vec![id])).collect();
            for id in chain.iter().flat_map(|&unit| declared_items(self, &self[unit].checked.declared)) {
                let earlier = seen.entry(&self.symbols[id].name).or_default();
                let clashes = |&&other: &&SymbolId| {
                    self.symbols[other].unit != self.symbols[id].unit
                        && self.is_rival(id, other)
                        && !self.is_twin(id, other)
                };
                if let Some((&other, at)) = earlier.iter().find(clashes).zip(self.blame(id)) {
                    sink.error(
                        Code::NameClash,
                        at,
                        format!("another script of this chain declares `{}` differently", self.symbols[id].name),
                    )
                    .label(self.symbols[other].location.clone(), "the other declaration")
                    .hint("rename one of them, or write both the same");
                }
                earlier.push(id);
            }
        }
        self.diagnostics.append(&mut sink.0);
    }

    /// Whether two items of one name cannot both stand. Overloads can.
    fn is_rival(&self, a: SymbolId, b: SymbolId) -> bool {
        let Some((a, b)) = self.symbols[a].function().zip(self.symbols[b].function()) else { return true };
        let same = |(&a, &b): (&SymbolId, &SymbolId)| self.symbols.same_type(self.symbols[a].ty, self.symbols[b].ty);
        a.parameters.len() == b.parameters.len() && a.parameters.iter().zip(&b.parameters).all(same)
    }

    /// Whether two `@declare` items are the same words.
    pub(crate) fn is_twin(&self, a: SymbolId, b: SymbolId) -> bool {
        let text = |id: SymbolId| {
            self.symbols[id].unit.map(|unit| item_text(self[unit].source.slice(self.symbols[id].declaration)))
        };
        self.symbols[a].name == self.symbols[b].name && text(a) == text(b)
    }
}

/// The names that a list of global items declares.
pub(crate) fn declared_items(system: &System, items: &[Stmt]) -> Vec<SymbolId> {
    let symbols = &system.symbols;
    let of_item = |item: &Stmt| match &item.kind {
        StmtKind::Declare(id, _) | StmtKind::Function(id, ..) | StmtKind::Prototype(id) => vec![*id],
        StmtKind::Struct(id) => vec![symbols[*id].symbol],
        StmtKind::Interface(id, _, Some(instance)) => vec![symbols[*id].symbol, *instance],
        StmtKind::Interface(id, _, None) => [&[symbols[*id].symbol], &symbols[*id].fields[..]].concat(),
        StmtKind::Conditional(branches) => {
            branches.iter().flat_map(|(_, items)| declared_items(system, items)).collect()
        }
        _ => Vec::new(),
    };
    items.iter().flat_map(of_item).filter(|&id| symbols[id].scope.is_none() && !symbols[id].name.is_empty()).collect()
}

fn attribute_clash(at: Location, name: &str, param: Option<Location>) -> Diagnostic {
    let mut diagnostic = Diagnostic::error(
        Code::NameClash,
        at,
        format!("the attribute `{name}` has the name of a library script's param"),
    );
    offer_rename(diagnostic.label(param, "the param"), "attribute", &format!("g_{name}"));
    diagnostic
}

fn offer_rename(diagnostic: &mut Diagnostic, what: &str, name: &str) {
    diagnostic.hint(format!("params and attributes share one namespace: rename this {what}, for example to `{name}`"));
    diagnostic.fix(format!("Rename the {what} to `{name}`"), Action::Rename(name.to_owned()));
}
