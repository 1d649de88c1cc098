//! What each name is, for colours that a grammar cannot know.

use std::path::Path;

use grain_compiler::ir::{Direction, Storage, SymbolKind};
use grain_compiler::{Access, Target};
use grain_syntax::Span;

use super::Project;

/// In the order of [`CLASSES`].
#[derive(Clone, Copy)]
pub enum Class {
    Attribute,
    Param,
    Variable,
    Parameter,
    Function,
    Struct,
    Macro,
    Script,
    Inactive,
}

/// Standard names of the protocol, so that every theme has a colour for them. Themes show `enumMember` as a constant.
pub const CLASSES: [&str; 9] =
    ["property", "enumMember", "variable", "parameter", "function", "struct", "macro", "namespace", "comment"];
pub const MODIFIERS: [&str; 4] = ["declaration", "modification", "readonly", "defaultLibrary"];

pub struct Highlight {
    pub span: Span,
    pub class: Class,
    /// One for each of [`MODIFIERS`].
    pub modifiers: [bool; 4],
}

/// In order, apart from each other, and each on one line.
pub fn highlights(project: &Project, path: &Path) -> Vec<Highlight> {
    let Some(script) = project.script(path) else { return Vec::new() };
    let (unit, syntax) = (script.unit(), &script.unit().syntax);
    let of_reference = |reference: &grain_compiler::Reference| {
        let (class, is_readonly, is_built_in) = match reference.target {
            Target::Function(..) => (Class::Function, false, true),
            Target::Variable(variable) => (Class::Variable, !variable.writable, true),
            Target::Symbol(id) => match &script.symbol(id).kind {
                SymbolKind::Attribute => (Class::Attribute, false, script.symbol(id).location.is_none()),
                SymbolKind::Param(_) => (Class::Param, true, false),
                SymbolKind::Parameter(direction) => (Class::Parameter, *direction == Direction::ConstIn, false),
                SymbolKind::Function(_) => (Class::Function, false, false),
                SymbolKind::Struct | SymbolKind::Block(_) => (Class::Struct, false, false),
                kind => (
                    Class::Variable,
                    *kind == SymbolKind::Constant
                        || matches!(script.symbol(id).storage(), Storage::Const | Storage::Uniform | Storage::In),
                    false,
                ),
            },
        };
        Some(Highlight {
            span: reference.spelled?,
            class,
            modifiers: [reference.access == Access::Declare, reference.access.writes(), is_readonly, is_built_in],
        })
    };
    let plain = |class: Class| move |span: Span| Highlight { span, class, modifiers: [false; 4] };
    let macros = syntax
        .macros
        .iter()
        .map(|definition| definition.name.span)
        .chain(syntax.macro_uses.iter().map(|(span, _)| *span));
    let mut all: Vec<_> = unit.checked.references.iter().filter_map(of_reference).collect();
    all.extend(macros.map(plain(Class::Macro)));
    all.extend(unit.requires.iter().map(|(span, _)| *span).map(plain(Class::Script)));
    all.extend(syntax.inactive.iter().copied().map(plain(Class::Inactive)));
    all.retain(|highlight| !highlight.span.is_empty() && !unit.source.slice(highlight.span).contains(['\r', '\n']));
    all.sort_by_key(|highlight| highlight.span);
    all.dedup_by(|next, kept| next.span.start < kept.span.end);
    all
}
