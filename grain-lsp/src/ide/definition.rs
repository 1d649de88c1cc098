//! Where a name is declared.

use std::path::Path;

use grain_compiler::{Location, Target};
use grain_syntax::Span;

use super::Project;
use super::effect_file::Part;
use super::script::Script;

/// The name under the cursor, and its declarations.
pub fn definition(project: &Project, path: &Path, offset: u32) -> Option<(Span, Vec<Location>)> {
    let Some(script) = project.script(path) else { return in_effect_file(project, path, offset) };
    let (span, target) = in_script(&script, offset)?;
    Some((span, vec![target]))
}

fn in_script(script: &Script, offset: u32) -> Option<(Span, Location)> {
    if let Some((span, index)) = script.macro_at(offset) {
        return Some((span, script.source().at(script.unit().syntax.macros[index].name.span)));
    }
    if let Some((line, unit)) = script.require_at(offset) {
        return Some((line.name.span, script.system()[unit?].source.at(Span::default())));
    }
    if let Some(declared) = super::lineage::read_at(script, offset) {
        return Some(declared);
    }
    let (reference, span) = script.reference_at(offset)?;
    let Target::Symbol(id) = reference.target else { return None };
    Some((span, script.symbol(id).location.clone()?))
}

fn in_effect_file(project: &Project, path: &Path, offset: u32) -> Option<(Span, Vec<Location>)> {
    if let Some((read, declared)) = super::lineage::read_in_condition(project, path, offset) {
        return Some((read.span, vec![declared]));
    }
    let cursor = project.effect_cursor(path, offset)?;
    let targets = if cursor.is_script_name() {
        cursor
            .scripts(project)
            .iter()
            .filter_map(|script| Some(project.workspace().source(script).ok()?.at(Span::default())))
            .collect()
    } else if cursor.part == Part::Key && cursor.is_in_params() {
        cursor
            .params(project)
            .into_iter()
            .filter(|param| param.name == cursor.text())
            .filter_map(|param| param.location)
            .collect()
    } else {
        return None;
    };
    Some((cursor.word, targets))
}
