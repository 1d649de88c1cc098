//! `@declare` text in a bundle: copied as it stands, unless a driver would then read it differently from us.

use grain_syntax::Span;

use crate::builtins::Family;
use crate::codegen::statement::spills_matrix;
use crate::codegen::writer::Writer;
use crate::ir::{Stmt, StmtKind, SymbolId};
use crate::system::declared_items;
use crate::{Reference, Target};

impl Writer<'_> {
    /// Writes the current script's `@declare` text. `earlier` gathers the items of the chain so far.
    pub(super) fn declared_text(&mut self, earlier: &mut Vec<SymbolId>) {
        let (system, unit) = (self.system, &self.system[self.unit]);
        let is_new = |item: &&Stmt| {
            let names = declared_items(system, std::slice::from_ref(item));
            names.is_empty() || !names.iter().all(|&id| earlier.iter().any(|&other| system.is_twin(id, other)))
        };
        let items: Vec<Stmt> = unit.checked.declared.iter().filter(is_new).cloned().collect();
        earlier.extend(declared_items(system, &items));
        if items.len() < unit.checked.declared.len() || !self.can_copy() {
            return self.statements(&items);
        }
        for &line in &unit.syntax.declared_lines {
            // Extensions have been put first in the shader, where GLSL wants them.
            if !unit.syntax.extensions.iter().any(|extension| line.covers(extension.span)) {
                self.at(line);
                self.out.line(unit.source.slice(line).replace("\r\n", "\n").replace('\r', "\n"));
            }
        }
        for definition in unit.syntax.macros.iter().filter(|definition| unit.is_declared(definition.span)) {
            self.out.line(format!("#undef {}", definition.name.text));
        }
    }

    fn can_copy(&mut self) -> bool {
        let unit = &self.system[self.unit];
        let is_plain = |&line: &Span| {
            let text = unit.source.slice(line);
            let is_safe = |byte: u8| byte != b'\\' && (byte.is_ascii_graphic() || byte.is_ascii_whitespace());
            let changes_numbering =
                text.trim_start().strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("line"));
            text.bytes().all(is_safe)
                && !text.contains("__")
                && !changes_numbering
                && !text.split(['\r', '\n']).any(|row| row.starts_with('@'))
        };
        // A macro of the body, or a conditional that we decided in the driver's place, is not in the copied text.
        let is_self_contained = unit.syntax.errors.is_empty()
            && unit
                .syntax
                .macros
                .iter()
                .filter(|definition| unit.is_declared(definition.span))
                .all(|definition| unit.syntax.declared_lines.iter().any(|line| line.covers(definition.span)));
        let starts_late = |item: &Stmt| matches!(&item.kind, StmtKind::Declare(_, Some(value)) if !value.constant || spills_matrix(value));
        let references: Vec<_> =
            unit.checked.references.iter().filter(|reference| unit.is_declared(reference.span)).collect();
        !unit.checked.needs_rewrite
            && is_self_contained
            && unit.syntax.declared_lines.iter().all(is_plain)
            && !unit.checked.declared.iter().any(starts_late)
            && references.into_iter().all(|reference| self.keeps_spelling(reference))
    }

    fn keeps_spelling(&mut self, reference: &Reference) -> bool {
        match reference.target {
            Target::Function(function, _) => !matches!(function.family, Family::Grain | Family::OldTexture),
            Target::Variable(variable) => self.spelling(variable.name) == variable.name,
            Target::Symbol(id) => {
                let symbol = &self.system.symbols[id];
                let is_header_line =
                    reference.access == crate::Access::Declare && (symbol.is_attribute() || symbol.is_param());
                is_header_line || symbol.scope.is_some() || symbol.name.is_empty() || self.name(id) == symbol.name
            }
        }
    }
}
