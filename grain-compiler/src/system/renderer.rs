//! What the two halves of a renderer owe each other and the screen.

use grain_syntax::Span;

use super::{System, Unit};
use crate::check::{Reference, Target};
use crate::diagnostic::Sink;
use crate::ir::{Storage, SymbolId, SymbolKind, UnitId};
use crate::types::Base;
use crate::{Action, Code, Location, Stage};

impl Unit {
    fn writes_builtin(&self, name: &str) -> Option<&Reference> {
        let is_it = |target: Target| matches!(target, Target::Variable(variable) if variable.name == name);
        self.checked.references.iter().find(|reference| reference.access.writes() && is_it(reference.target))
    }

    fn accesses(&self, id: SymbolId, test: fn(crate::Access) -> bool) -> bool {
        self.checked.references.iter().any(|reference| reference.target == Target::Symbol(id) && test(reference.access))
    }

    /// The first line of the body, for a problem of the script as a whole.
    fn start_of_body(&self) -> Location {
        let start = self.syntax.body.first().map_or(0, |first| first.span.start);
        let lines = self.source.lines();
        self.source.at(Span::new(start, lines.line(&self.source.text, lines.line_of(start)).end.max(start)))
    }
}

impl System {
    pub(super) fn check_renderers(&self, sink: &mut Sink) {
        for unit in self.unit_ids().filter(|&unit| self[unit].stage.is_renderer() && self.is_sound(unit)) {
            if self[unit].stage == Stage::Vertex {
                self.check_vertex_output(&self[unit], sink);
                continue;
            }
            self.check_fragment_outputs(unit, sink);
            if let Some(vertex) = self.partner(unit).filter(|&vertex| self.is_sound(vertex)) {
                self.check_interface(vertex, unit, sink);
            }
        }
    }

    /// In a script with errors, what seems to be missing may be in the broken part.
    fn is_sound(&self, unit: UnitId) -> bool {
        !self.diagnostics.iter().any(|known| known.is_error() && known.location.source.path == self[unit].source.path)
    }

    /// A script's global variables and interface blocks with this storage.
    pub(crate) fn globals(&self, unit: UnitId, storage: Storage) -> Vec<SymbolId> {
        let mut globals = super::declared_items(self, &self[unit].checked.declared);
        globals.retain(|&id| match &self.symbols[id].kind {
            SymbolKind::Global(qualifiers) => qualifiers.storage == storage && qualifiers.block.is_none(),
            kind => *kind == SymbolKind::Block(storage),
        });
        globals
    }

    fn check_vertex_output(&self, vertex: &Unit, sink: &mut Sink) {
        if vertex.writes_builtin("gl_Position").is_none() {
            sink.error(Code::MissingOutput, vertex.start_of_body(), "this `.vsh` never sets `gl_Position`")
                .hint("for example: `gl_Position = uMVP * vec4(position, 0.0, 1.0);`");
        }
    }

    fn check_fragment_outputs(&self, unit: UnitId, sink: &mut Sink) {
        let (fragment, outputs) = (&self[unit], self.globals(unit, Storage::Out));
        let writes_own = outputs.iter().any(|&id| fragment.accesses(id, crate::Access::writes));
        match (["gl_FragColor", "gl_FragData"].map(|name| fragment.writes_builtin(name)), outputs.first()) {
            ([None, None], _) if writes_own => {}
            ([None, None], Some(&first)) => {
                let symbol = &self.symbols[first];
                let at = symbol.location.clone().unwrap_or_else(|| fragment.start_of_body());
                sink.error(Code::MissingOutput, at, format!("this `.fsh` never sets its output `{}`", symbol.name));
            }
            ([None, None], None) => {
                sink.error(Code::MissingOutput, fragment.start_of_body(), "this `.fsh` writes no colour")
                    .hint("add `@declare out vec4 fragment;`, and set it")
                    .fix("Add an output", Action::Declare("@declare out vec4 fragment;".into()));
            }
            ([Some(old), other] | [other @ None, Some(old)], _) if writes_own || other.is_some() => {
                sink.error(
                    Code::InterfaceMismatch,
                    fragment.source.at(old.span),
                    "a `.fsh` writes its own outputs, `gl_FragColor` or `gl_FragData`, never two of them",
                );
            }
            _ => {}
        }
        let mut taken: Vec<(std::ops::Range<u32>, u32)> = Vec::new();
        for symbol in outputs.iter().map(|&id| &self.symbols[id]) {
            let value = |key: &str| symbol.qualifiers().and_then(|qualifiers| qualifiers.layout_value(key));
            let Some((first, at)) = value("location").zip(symbol.location.clone()) else { continue };
            let (range, index) =
                (first..first.saturating_add(symbol.ty.array.unwrap_or(1)), value("index").unwrap_or(0));
            if taken
                .iter()
                .any(|(other, its_index)| *its_index == index && other.start < range.end && range.start < other.end)
            {
                sink.error(
                    Code::InterfaceMismatch,
                    at,
                    format!("another output already has the location of `{}`", symbol.name),
                );
            }
            taken.push((range, index));
        }
    }

    fn check_interface(&self, vertex: UnitId, fragment: UnitId, sink: &mut Sink) {
        for (theirs, mine) in [(Storage::Out, Storage::In), (Storage::Uniform, Storage::Uniform)] {
            let offered = self.globals(vertex, theirs);
            for id in self.globals(fragment, mine) {
                let symbol = &self.symbols[id];
                let Some(at) = symbol.location.clone() else { continue };
                let (name, is_block) = (&symbol.name, matches!(symbol.kind, SymbolKind::Block(_)));
                let is_read = mine == Storage::In && (is_block || self[fragment].accesses(id, crate::Access::reads));
                let Some(&other) = offered.iter().find(|&&other| self.symbols[other].name == *name) else {
                    if is_read {
                        let message = format!("`{}` has no output `{name}`", self[vertex].source.file_name());
                        sink.error(Code::InterfaceMismatch, at, message)
                            .hint("declare it there with `out` and set it; an attribute needs no declaration at all")
                            .suggest(name, offered.iter().map(|&other| &self.symbols[other].name));
                    }
                    continue;
                };
                let location = self.symbols[other].location.clone();
                if let Some(difference) = self.difference(id, other) {
                    sink.error(
                        Code::InterfaceMismatch,
                        at,
                        format!("`{name}` differs from the `.vsh`'s in its {difference}"),
                    )
                    .label(location, format!("declared as `{}`", self.symbols.signature(other)));
                } else if let Some(location) =
                    location.filter(|_| is_read && !is_block && !self[vertex].accesses(other, crate::Access::writes))
                {
                    sink.error(Code::MissingOutput, location, format!("the output `{name}` is never set"))
                        .label(at, "the `.fsh` reads it");
                }
            }
        }
    }

    fn difference(&self, a: SymbolId, b: SymbolId) -> Option<&'static str> {
        let symbols = &self.symbols;
        let (a, b) = (&symbols[a], &symbols[b]);
        if !symbols.same_type(a.ty, b.ty) {
            return Some("type");
        }
        if let (SymbolKind::Block(_), Base::Struct(a), Base::Struct(b)) = (&a.kind, a.ty.base, b.ty.base) {
            return symbols[a].fields.iter().zip(&symbols[b].fields).find_map(|(&a, &b)| self.difference(a, b));
        }
        if a.value.as_ref().zip(b.value.as_ref()).is_some_and(|(a, b)| a.numbers != b.numbers) {
            return Some("first value");
        }
        let (a, b) = a.qualifiers().zip(b.qualifiers())?;
        ((&a.interpolation, a.centroid, a.invariant) != (&b.interpolation, b.centroid, b.invariant))
            .then_some("qualifiers")
    }
}
