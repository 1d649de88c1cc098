//! Where a sub-emitter names its parent's attributes, as `parent.NAME`.

use std::path::Path;

use grain_compiler::effect::EffectSystem;
use grain_compiler::{Effect, Location, System};
use grain_syntax::{Span, tokenize};

use super::Project;
use super::script::Script;

/// Outside an effect there is no parent, and these count as uses of the script's own attribute.
pub fn reads_of_parent(system: &System, attribute: &str) -> Vec<Location> {
    let units = system.units.iter().filter(|_| system.parent.is_some());
    let reads = units.flat_map(|unit| {
        let names = unit.checked.parent_attributes.iter().filter(|name| name.text == attribute);
        names.filter_map(|name| Some(unit.source.at(name.spelled?)))
    });
    reads.collect()
}

/// In the scripts and the `when` conditions of the systems that `parent` feeds.
pub fn reads_by_children(effect: &Effect, parent: usize, attribute: &str) -> Vec<Location> {
    let mut reads = Vec::new();
    for child in effect.systems.iter().filter(|system| system.parent == Some(parent)) {
        reads.extend(reads_of_parent(&child.linked, attribute));
        let in_conditions = reads_in_conditions(effect, child).into_iter();
        reads.extend(in_conditions.filter(|read| read.text() == attribute));
    }
    reads
}

fn reads_in_conditions(effect: &Effect, child: &EffectSystem) -> Vec<Location> {
    let mut reads = Vec::new();
    for when in child.entries.iter().filter_map(|entry| entry.table.role.emission()?.when.as_ref()) {
        let Some(quotes) = effect.source.slice(when.span).find(&when.value) else { continue };
        let start = when.span.start + quotes as u32;
        for tokens in tokenize(&when.value).windows(3) {
            if (tokens[0].text, tokens[1].text) == ("parent", ".") {
                reads.push(effect.source.at(Span::new(start + tokens[2].span.start, start + tokens[2].span.end)));
            }
        }
    }
    reads
}

/// The `NAME` under the cursor, and where the parent declares it.
pub fn read_at(script: &Script, offset: u32) -> Option<(Span, Location)> {
    let mut names = script.unit().checked.parent_attributes.iter();
    let name = names.find(|name| name.spelled.is_some_and(|span| span.touches(offset)))?;
    let effect = script.analysis.effect()?;
    Some((name.spelled?, declared_by_parent(effect, &effect.systems[script.system], &name.text)?))
}

/// The same, in a `when` condition of an effect file.
pub fn read_in_condition(project: &Project, path: &Path, offset: u32) -> Option<(Location, Location)> {
    let analysis = project.analysis(path)?;
    let effect = analysis.effect()?;
    effect.systems.iter().find_map(|child| {
        let read = reads_in_conditions(effect, child).into_iter().find(|read| read.span.touches(offset))?;
        let declared = declared_by_parent(effect, child, read.text())?;
        Some((read, declared))
    })
}

fn declared_by_parent(effect: &Effect, child: &EffectSystem, attribute: &str) -> Option<Location> {
    let parent = &effect.systems[child.parent?].linked;
    parent.symbols[*parent.attributes.get(attribute)?].location.clone()
}
