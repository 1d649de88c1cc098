//! The places that name a script, and what becomes of them when its file gets another name.

use std::path::{Path, PathBuf};

use grain_compiler::{Location, Stage};
use grain_syntax::Span;

use super::{Edit, Project};

/// Each name of a script in a file, with the script's path.
pub fn links(project: &Project, path: &Path) -> Vec<(Location, PathBuf)> {
    project
        .analyses_of(path)
        .take(1)
        .flat_map(|analysis| named_in(&analysis))
        .filter(|(at, _)| at.source.path == path)
        .collect()
}

fn named_in(analysis: &grain_compiler::workspace::Analysis) -> Vec<(Location, PathBuf)> {
    let mut named = Vec::new();
    for system in analysis.systems() {
        for unit in &system.units {
            named.extend(
                unit.requires
                    .iter()
                    .map(|&(span, required)| (unit.source.at(span), system[required].source.path.clone())),
            );
        }
    }
    for (effect, system) in
        analysis.effect().into_iter().flat_map(|effect| effect.systems.iter().map(move |system| (effect, system)))
    {
        // The default renderer has no place in the file.
        for entry in system.entries.iter().filter(|entry| entry.table.script.span != entry.table.span) {
            let own = &entry.chain[entry.chain.len() - entry.table.role.stages().len()..];
            named.extend(own.iter().map(|&(unit, _)| {
                (effect.source.at(entry.table.script.span), system.linked[unit].source.path.clone())
            }));
        }
    }
    named
}

/// The `@require`s and entries that name a script.
pub fn mentions(project: &Project, script: &Path) -> Vec<Location> {
    let roots = project.roots_mentioning(&script.file_stem().unwrap_or_default().to_string_lossy(), &[script]);
    let mut places: Vec<Location> = Vec::new();
    for (at, named) in roots.iter().filter_map(|root| project.analysis(root)).flat_map(|analysis| named_in(&analysis)) {
        if named == script && !places.contains(&at) {
            places.push(at);
        }
    }
    places
}

/// The script that the cursor is on the name of, or why it cannot be renamed.
pub fn named_at(project: &Project, path: &Path, offset: u32) -> Option<Result<(Span, PathBuf), String>> {
    let (at, script) = links(project, path).into_iter().find(|(at, _)| at.span.touches(offset))?;
    let is_library = project.workspace().source(&script).ok()?.is_library();
    Some(if is_library {
        Err("a script of the standard library cannot be renamed".into())
    } else {
        Ok((at.span, script))
    })
}

pub fn rename(project: &Project, script: &Path, name: &str) -> Result<Edit, String> {
    if name.is_empty()
        || name != name.trim()
        || name.contains(['/', '\\', '"', '\'', ';'])
        || name.contains(char::is_control)
    {
        return Err(format!("`{name}` cannot be the name of a script"));
    }
    let target = script.with_file_name(format!("{name}.{}", script.extension().unwrap_or_default().to_string_lossy()));
    let mut edit = follow(project, &[(script.to_owned(), target.clone())]);
    edit.moved.push((script.to_owned(), target));
    match edit.moved.iter().find(|(_, target)| project.workspace().source(target).is_ok()) {
        Some((_, taken)) => Err(format!("{} already exists", taken.display())),
        None => Ok(edit),
    }
}

/// What else has to change when these files are moved. The other half of a renderer moves too.
pub fn follow(project: &Project, moves: &[(PathBuf, PathBuf)]) -> Edit {
    let mut edit = Edit::default();
    for (old, new) in moves.iter().filter(|(old, new)| {
        Stage::of(old).is_some() && Stage::of(old) == Stage::of(new) && old.file_stem() != new.file_stem()
    }) {
        let name = new.file_stem().unwrap_or_default().to_string_lossy();
        for at in mentions(project, old) {
            let is_quoted = at.source.text[..at.span.start as usize].ends_with('"');
            edit.replace(
                at,
                if is_quoted { name.replace('\\', "\\\\").replace('"', "\\\"") } else { name.to_string() },
            );
        }
        if let Some((partner, stage)) =
            project.workspace().partner_of(old).filter(|(partner, _)| moves.iter().all(|(other, _)| other != partner))
        {
            edit.moved.push((partner, new.with_extension(stage.extension())));
        }
    }
    edit
}
