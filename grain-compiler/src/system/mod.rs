//! A system: a set of scripts, with everything that they require, checked together.

mod graph;
mod namespace;
mod renderer;
mod usage;

use std::collections::BTreeMap;
use std::sync::Arc;

use grain_syntax::{Span, ast};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub(crate) use self::graph::Root;
pub(crate) use self::namespace::declared_items;
use crate::check::{self, Checked};
use crate::diagnostic::Sink;
use crate::ir::{Storage, Symbol, SymbolId, SymbolKind, Symbols, UnitId};
use crate::types::Type;
use crate::workspace::{Search, Surroundings};
use crate::{Code, Diagnostic, Location, Source, Stage, Workspace};

/// How deep `@require`s may go.
pub const REQUIRE_DEPTH: usize = 256;
/// How many attributes a system may have.
pub const MOST_ATTRIBUTES: usize = 256;

pub type AttributeTypes = BTreeMap<SmolStr, Type>;

#[derive(Debug, Default)]
pub struct System {
    /// Each script once, after those that it requires.
    pub units: Vec<Unit>,
    /// The scripts that the system was made from, in the order given.
    pub roots: Vec<UnitId>,
    pub symbols: Symbols,
    /// For each attribute, the declaration that gives it its type and default.
    pub attributes: BTreeMap<SmolStr, SymbolId>,
    pub diagnostics: Vec<Diagnostic>,
    pub(crate) is_optimised: bool,
    /// The attributes of the system that feeds this one.
    pub parent: Option<AttributeTypes>,
    /// The names that one script can see of another.
    exports: FxHashMap<SmolStr, Vec<SymbolId>>,
    /// Which scripts hold each `@declare` item.
    pub(crate) item_texts: FxHashMap<String, Vec<UnitId>>,
}

/// One script of a system.
#[derive(Debug)]
pub struct Unit {
    pub source: Arc<Source>,
    pub stage: Stage,
    pub syntax: Arc<ast::Script>,
    /// Each `@require` that was found, with the span of its name.
    pub requires: Vec<(Span, UnitId)>,
    /// Its attributes and params.
    pub declarations: Vec<SymbolId>,
    pub checked: Checked,
    /// The place in the user's files that brought a library script in.
    brought_in: Option<Location>,
    /// One bit for each script that it requires, directly or not, and for itself.
    closure: Vec<u64>,
    /// A script that it requires could not be read, so an unknown name may be no mistake.
    pub(crate) incomplete: bool,
}

impl Unit {
    /// Whether `span` starts before the end of the `@declare` text.
    pub fn is_declared(&self, span: Span) -> bool {
        self.syntax.declared_lines.last().is_some_and(|last| span.start < last.end)
    }
}

impl System {
    pub(crate) fn link(
        workspace: &Workspace,
        roots: &[Root],
        search: &Search,
        surroundings: &dyn Surroundings,
        parent: Option<AttributeTypes>,
    ) -> System {
        let mut system = System { parent, ..System::default() };
        graph::load(&mut system, workspace, roots, search);
        let life = system.add_attribute("life".into(), Type::FLOAT, None);
        system.export(life);
        for unit in system.unit_ids() {
            check::declare_header(&mut system, unit);
        }
        let mut sink = Sink::default();
        system.merge_attributes(&mut sink);
        for unit in system.unit_ids() {
            check::check_unit(&mut system, unit, surroundings, workspace.keeps_bodies);
        }
        system.check_params(surroundings, &mut sink);
        system.check_renderers(&mut sink);
        system.diagnostics.append(&mut sink.0);
        if !system.has_errors() {
            system.lint_unused_params(surroundings, &mut sink);
            system.diagnostics.append(&mut sink.0);
        }
        system
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub(crate) fn attribute_types(&self) -> AttributeTypes {
        self.attributes.iter().map(|(name, &id)| (name.clone(), self.symbols[id].ty)).collect()
    }

    pub fn unit_ids(&self) -> impl DoubleEndedIterator<Item = UnitId> + use<> {
        (0..self.units.len() as u32).map(UnitId)
    }

    pub fn unit_at(&self, path: &std::path::Path) -> Option<UnitId> {
        self.unit_ids().find(|&unit| self[unit].source.path == path)
    }

    /// The scripts that run for `unit`, in their order. It is the last.
    pub fn chain(&self, unit: UnitId) -> Vec<UnitId> {
        fn visit(system: &System, unit: UnitId, seen: &mut [bool], chain: &mut Vec<UnitId>) {
            if !std::mem::replace(&mut seen[unit.0 as usize], true) {
                system[unit].requires.iter().for_each(|&(_, required)| visit(system, required, seen, chain));
                chain.push(unit);
            }
        }
        let mut chain = Vec::new();
        visit(self, unit, &mut vec![false; self.units.len()], &mut chain);
        chain
    }

    /// Whether `other` is in the chain of `unit`.
    pub fn requires(&self, unit: UnitId, other: UnitId) -> bool {
        self[unit].closure.get(other.0 as usize / 64).is_some_and(|bits| bits >> (other.0 % 64) & 1 == 1)
    }

    /// Whether a name that some script exports is in reach of `unit`.
    pub fn sees(&self, unit: UnitId, symbol: SymbolId) -> bool {
        self.symbols[symbol].unit.is_none_or(|owner| self.requires(unit, owner))
    }

    /// How a name of another script came to `unit`.
    pub fn arrival(&self, mut unit: UnitId, symbol: SymbolId) -> Option<String> {
        let owner = self.symbols[symbol].unit.filter(|&owner| owner != unit)?;
        let mut path = Vec::new();
        while unit != owner {
            unit = self[unit].requires.iter().find(|&&(_, next)| self.requires(next, owner))?.1;
            path.push(format!("`@require {}`", self[unit].source.name()));
        }
        Some(format!("declared here, and brought in by {}", path.join(", then ")))
    }

    /// What an effect file can give a value to in one script: its params, and its `float`, `vecN` and `sampler2D` uniforms.
    pub fn settable(&self, unit: UnitId) -> impl Iterator<Item = SymbolId> {
        let params = self[unit].declarations.iter().copied().filter(|&id| self.symbols[id].is_param());
        let takes_value = |&id: &SymbolId| self.symbols[id].ty.is_floats() || self.symbols[id].is_image();
        params.chain(self.globals(unit, Storage::Uniform).into_iter().filter(takes_value))
    }

    /// The other half of a renderer.
    pub fn partner(&self, unit: UnitId) -> Option<UnitId> {
        let (stage, name) = (self[unit].stage.partner()?, self[unit].source.name());
        self.roots.iter().copied().find(|&other| self[other].stage == stage && self[other].source.name() == name)
    }

    /// The attributes, params, helpers and `@declare` items of this name, of every script.
    pub fn exported(&self, name: &str) -> &[SymbolId] {
        self.exports.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn exported_names(&self) -> impl Iterator<Item = &SmolStr> {
        self.exports.keys()
    }

    pub(crate) fn export(&mut self, id: SymbolId) {
        self.exports.entry(self.symbols[id].name.clone()).or_default().push(id);
    }

    /// Adds an attribute that no script of the system declares.
    pub(crate) fn add_attribute(&mut self, name: SmolStr, ty: Type, location: Option<Location>) -> SymbolId {
        let (kind, declaration) = (SymbolKind::Attribute, Span::default());
        let id = self.symbols.add(Symbol {
            name: name.clone(),
            kind,
            ty,
            location,
            unit: None,
            declaration,
            scope: None,
            value: None,
        });
        self.attributes.insert(name, id);
        id
    }

    pub(crate) fn is_from_library(&self, id: SymbolId) -> bool {
        self.symbols[id].location.as_ref().is_none_or(|location| location.source.is_library())
    }

    /// Where to report something about a declaration. The user cannot edit the library, so for a name from there
    /// it is where its script was brought in.
    pub(crate) fn blame(&self, id: SymbolId) -> Option<Location> {
        let symbol = &self.symbols[id];
        symbol.unit.and_then(|unit| self[unit].brought_in.clone()).or_else(|| symbol.location.clone())
    }

    /// Adds one file's diagnostics, up to a number that a person could still read.
    pub(crate) fn report(&mut self, mut diagnostics: Vec<Diagnostic>) {
        const MOST: usize = 500;
        if diagnostics.len() > MOST {
            diagnostics.sort_by_key(|diagnostic| (diagnostic.severity, diagnostic.location.span));
            let (left_out, first) = (diagnostics.len() - MOST, diagnostics[MOST].clone());
            diagnostics.truncate(MOST);
            let message = format!("{left_out} more problems from here on are not shown");
            diagnostics.push(Diagnostic {
                severity: first.severity,
                ..Diagnostic::error(Code::Limit, first.location, message)
            });
        }
        self.diagnostics.append(&mut diagnostics);
    }
}
