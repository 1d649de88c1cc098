//! Renaming, with a trial run that shows whether the new name would clash or be captured.

use std::path::Path;

use grain_compiler::workspace::Analysis;
use grain_compiler::{Code, Diagnostic, Target};
use grain_syntax::{Span, Token, TokenKind, line_ending, tokenize};

use super::references::{self, Occurrence, Search};
use super::{Edit, Project, rename_script};

const NO_NAME: &str = "there is no name here";

/// The text that a rename at this place would change, or why there can be none.
pub fn prepare(project: &Project, path: &Path, offset: u32) -> Result<Span, String> {
    match rename_script::named_at(project, path, offset) {
        Some(named) => named.map(|(span, _)| span),
        None => Ok(search(project, path, offset)?.origin),
    }
}

fn search(project: &Project, path: &Path, offset: u32) -> Result<Search, String> {
    let search = references::find(project, path, offset, false).ok_or(NO_NAME)?;
    search.fixed_because.map_or(Ok(search), |reason| Err(format!("{reason}, so it cannot be changed")))
}

pub fn rename(project: &Project, path: &Path, offset: u32, name: &str) -> Result<Edit, String> {
    if let Some(named) = rename_script::named_at(project, path, offset) {
        return rename_script::rename(project, &named?.1, name);
    }
    if !matches!(tokenize(name)[..], [Token { kind: TokenKind::Name, text, .. }] if text == name) {
        return Err(format!("`{name}` is not a name that GLSL allows"));
    }
    let search = search(project, path, offset)?;
    let mut edit = Edit::default();
    search.occurrences.iter().for_each(|occurrence| rewrite(occurrence, name, &mut edit));
    let trial = edit.tried_on(project.workspace());
    for root in &search.roots {
        if let Some((before, after)) = project.analysis(root).zip(trial.analyse(root).ok()) {
            compare(&before, &after, name)?;
        }
    }
    Ok(edit)
}

fn rewrite(Occurrence { location, shared_value, .. }: &Occurrence, name: &str, edit: &mut Edit) {
    let (source, key) = (&location.source, location.span);
    let Some(value) = shared_value else { return edit.replace(location.clone(), name) };
    // The other param still needs the key, so the value is given to both.
    let line = source.whole_line_at(key.start);
    let before = source.slice(Span::new(line.start, key.start)).trim_end_matches(['"', '\'']);
    let separator = if before.contains(['{', ',']) || source.slice(line).trim_end().ends_with([',', '}']) {
        ", ".to_owned()
    } else {
        format!("{}{before}", line_ending(&source.text))
    };
    edit.replace(source.at(Span::at(value.end)), format!("{separator}{name} = {}", source.slice(*value)));
}

/// Fails if the rename brings a new problem, or makes any name mean something else.
fn compare(before: &Analysis, after: &Analysis, name: &str) -> Result<(), String> {
    let matters = |diagnostic: &&Diagnostic| {
        diagnostic.is_error()
            || matches!(diagnostic.code, Code::NameClash | Code::SharedParam | Code::ShadowedAttribute)
    };
    let count = |analysis: &Analysis, like: &Diagnostic| {
        analysis
            .diagnostics
            .iter()
            .filter(|other| other.code == like.code && other.location.source.path == like.location.source.path)
            .count()
    };
    if let Some(new) = after.diagnostics.iter().filter(matters).find(|new| count(after, new) > count(before, new)) {
        return Err(format!(
            "with that name, in {} at line {}: {}",
            new.location.source.file_name(),
            new.location.line(),
            new.message
        ));
    }
    for (old, new) in before.systems().into_iter().zip(after.systems()) {
        if new.attributes.len() < old.attributes.len() {
            return Err(format!("there is already an attribute called `{name}`"));
        }
        for (old_unit, new_unit) in old.units.iter().zip(&new.units) {
            let differs = |(old, new): &(&grain_compiler::Reference, &grain_compiler::Reference)| match (
                old.target, new.target,
            ) {
                (Target::Function(a, _), Target::Function(b, _)) => a != b,
                (a, b) => a != b,
            };
            if let Some((_, captured)) =
                old_unit.checked.references.iter().zip(&new_unit.checked.references).find(differs)
            {
                let at = new_unit.source.at(captured.span);
                return Err(format!(
                    "`{name}` would mean something else in {} at line {}",
                    at.source.file_name(),
                    at.line()
                ));
            }
        }
    }
    Ok(())
}
