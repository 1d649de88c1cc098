//! Every use of what a name means, across scripts and effect files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use grain_compiler::effect::Entry;
use grain_compiler::ir::{Storage, Symbol, SymbolId};
use grain_compiler::workspace::Analysis;
use grain_compiler::{Access, Location, System, Target};
use grain_syntax::Span;

use super::effect_file::Part;
use super::script::Script;
use super::{Project, lineage, rename_script};

pub struct Occurrence {
    pub location: Location,
    pub access: Access,
    /// For the key of an effect's entry that also sets another param of that name: its value.
    pub shared_value: Option<Span>,
}

pub struct Search {
    /// The name under the cursor.
    pub origin: Span,
    pub occurrences: Vec<Occurrence>,
    /// The roots whose systems hold them.
    pub roots: Vec<PathBuf>,
    /// Why the name cannot be changed.
    pub fixed_because: Option<&'static str>,
}

const IN_LIBRARY: &str = "the standard library uses this name";
const BUILT_IN: &str = "this name is built in";

/// What is being looked for, in terms that hold across systems.
enum Wanted {
    /// The attribute of this name, in the systems that these files join.
    Attribute(BTreeSet<PathBuf>),
    /// What is declared at these places.
    Declared(Vec<Location>),
}

/// `only_here` looks no further than the file's own system.
pub fn find(project: &Project, path: &Path, offset: u32, only_here: bool) -> Option<Search> {
    let Some(script) = project.script(path) else { return from_effect_file(project, path, offset) };
    let local = |origin: Span, found: Vec<(Span, Access)>, fixed_because| {
        let occurrences = found.into_iter().map(|(span, access)| Occurrence {
            location: script.source().at(span),
            access,
            shared_value: None,
        });
        Search { origin, occurrences: occurrences.collect(), roots: project.workspace().roots_of(path), fixed_because }
    };
    let syntax = &script.unit().syntax;
    if let Some((origin, index)) = script.macro_at(offset) {
        // A macro is text, so every word with its name counts, in other macros and in conditions too.
        let name = &syntax.macros[index].name;
        let words = grain_syntax::tokenize(&script.source().text)
            .into_iter()
            .filter(|token| token.text == name.text && token.span >= name.span);
        return Some(local(
            origin,
            words
                .map(|token| (token.span, if token.span == name.span { Access::Declare } else { Access::Read }))
                .collect(),
            None,
        ));
    }
    if let Some((line, unit)) = script.require_at(offset) {
        return Some(of_script(project, line.name.span, &script.system()[unit?].source.path));
    }
    if let Some((origin, declared)) = lineage::read_at(&script, offset).filter(|_| !only_here) {
        return Some(of_parents_attribute(project, &script.source().at(origin), &declared));
    }
    let (reference, origin) = script.reference_at(offset)?;
    match reference.target {
        Target::Symbol(id) if script.symbol(id).scope.is_none() && !only_here => {
            Some(of_symbol(project, &script, id, origin))
        }
        target => {
            let is_same = |other: Target| match (other, target) {
                (Target::Function(a, _), Target::Function(b, _)) => a == b,
                (Target::Symbol(a), Target::Symbol(b))
                    if script.symbol(a).is_attribute() && script.symbol(b).is_attribute() =>
                {
                    script.symbol(a).name == script.symbol(b).name
                }
                _ => other == target,
            };
            let same = script.unit().checked.references.iter().filter(|other| is_same(other.target));
            let fixed_because = if matches!(target, Target::Symbol(_)) {
                script.source().is_library().then_some(IN_LIBRARY)
            } else {
                Some(BUILT_IN)
            };
            Some(tidied(local(
                origin,
                same.filter_map(|other| Some((other.spelled?, other.access))).collect(),
                fixed_because,
            )))
        }
    }
}

fn of_script(project: &Project, origin: Span, script: &Path) -> Search {
    let occurrences = rename_script::mentions(project, script).into_iter().map(|location| Occurrence {
        location,
        access: Access::Read,
        shared_value: None,
    });
    Search { origin, occurrences: occurrences.collect(), roots: Vec::new(), fixed_because: None }
}

fn of_parents_attribute(project: &Project, read: &Location, declared: &Location) -> Search {
    let wanted = Wanted::Attribute([declared.source.path.clone()].into());
    Search { origin: read.span, ..gather(project, read.text(), wanted, &[&read.source.path]) }
}

fn from_effect_file(project: &Project, path: &Path, offset: u32) -> Option<Search> {
    if let Some((read, declared)) = lineage::read_in_condition(project, path, offset) {
        return Some(of_parents_attribute(project, &read, &declared));
    }
    let cursor = project.effect_cursor(path, offset)?;
    if cursor.is_script_name() {
        return Some(of_script(project, cursor.word, cursor.scripts(project).first()?));
    }
    let param = cursor
        .params(project)
        .into_iter()
        .rfind(|param| cursor.part == Part::Key && cursor.is_in_params() && param.name == cursor.text())?;
    let declared = param.location?;
    let mut search =
        gather(project, &param.name, Wanted::Declared(vec![declared.clone()]), &[path, &declared.source.path]);
    search.origin = cursor.word;
    Some(search)
}

fn of_symbol(project: &Project, script: &Script, id: SymbolId, origin: Span) -> Search {
    let (symbol, path) = (script.symbol(id), &script.source().path);
    let wanted = if symbol.is_attribute() {
        Wanted::Attribute([path.clone()].into())
    } else {
        // The halves of a renderer name their shared inputs, outputs and uniforms alike.
        let is_linked = |symbol: &Symbol| {
            symbol.is_param() || matches!(symbol.storage(), Storage::In | Storage::Out | Storage::Uniform)
        };
        let partner = symbol.unit.and_then(|unit| script.system().partner(unit)).filter(|_| is_linked(symbol));
        let others = script.system().exported(&symbol.name).iter().map(|&other| script.symbol(other));
        let twins = others.filter(|other| partner.is_some() && other.unit == partner && is_linked(other));
        Wanted::Declared(twins.chain([symbol]).filter_map(|symbol| symbol.location.clone()).collect())
    };
    let mut search = gather(project, &symbol.name, wanted, &[path]);
    search.origin = origin;
    search.fixed_because =
        if symbol.is_attribute() && symbol.name == "life" { Some(BUILT_IN) } else { search.fixed_because };
    search
}

fn gather(project: &Project, name: &str, mut wanted: Wanted, near: &[&Path]) -> Search {
    let roots = project.roots_mentioning(name, near);
    let mut waiting: Vec<(PathBuf, Rc<Analysis>)> =
        roots.into_iter().filter_map(|root| Some((root.clone(), project.analysis(&root)?))).collect();
    let mut search =
        Search { origin: Span::default(), occurrences: Vec::new(), roots: Vec::new(), fixed_because: None };
    // A system that joins in may bring files through which further ones do.
    loop {
        let known = wanted.reach();
        for (root, analysis) in &mut waiting {
            for (index, system) in analysis.systems().into_iter().enumerate() {
                let symbols = wanted.symbols_in(system, name, analysis.effect().is_none(), project);
                if !symbols.is_empty() {
                    search.roots.push(root.clone());
                    let parents = lineage::reads_of_parent(system, name);
                    let own = in_scripts(system, &symbols).filter(|found| !parents.contains(&found.location));
                    search.occurrences.extend(own);
                    if let (Some(effect), Wanted::Attribute(_)) = (analysis.effect(), &wanted) {
                        for location in lineage::reads_by_children(effect, index, name) {
                            // The script may have another parent in another effect.
                            search.roots.extend(project.workspace().roots_of(&location.source.path));
                            search.occurrences.push(Occurrence { location, access: Access::Read, shared_value: None });
                        }
                    }
                    let entries = analysis.effect().map(|effect| (effect, &effect.systems[index].entries));
                    search.occurrences.extend(entries.into_iter().flat_map(|(effect, entries)| {
                        entries.iter().filter_map(|entry| in_entry(entry, system, &symbols, &effect.source))
                    }));
                }
            }
        }
        if wanted.reach() == known {
            break;
        }
    }
    search.fixed_because =
        search.occurrences.iter().any(|found| found.location.source.is_library()).then_some(IN_LIBRARY);
    tidied(search)
}

impl Wanted {
    fn reach(&self) -> usize {
        match self {
            Wanted::Attribute(files) => files.len(),
            Wanted::Declared(places) => places.len(),
        }
    }

    fn symbols_in(&mut self, system: &System, name: &str, is_lone: bool, project: &Project) -> Vec<SymbolId> {
        let named = system.symbols.iter().filter(|(_, symbol)| symbol.name == name);
        let files = match self {
            Wanted::Declared(places) => {
                return named
                    .filter(|(_, symbol)| symbol.location.as_ref().is_some_and(|at| places.contains(at)))
                    .map(|(id, _)| id)
                    .collect();
            }
            Wanted::Attribute(files) => files,
        };
        let symbols: Vec<_> = named.filter(|(_, symbol)| symbol.is_attribute()).map(|(id, _)| id).collect();
        let declared = symbols.iter().filter_map(|&id| system.symbols[id].location.clone());
        let own: BTreeSet<_> = in_scripts(system, &symbols)
            .map(|found| found.location)
            .chain(declared)
            .filter(|at| !at.source.is_library())
            .map(|at| at.source.path.clone())
            .collect();
        // Scripts of one directory that no effect uses are combined on a command line, so they count as one system.
        let is_lone_beside = |file: &PathBuf| {
            let has_type = |heading: &grain_compiler::workspace::Heading| {
                heading.name == name && symbols.iter().any(|&id| system.symbols[id].ty == heading.ty)
            };
            own.iter().any(|own| own.parent() == file.parent())
                && project.workspace().effects_using(file).is_empty()
                && project.workspace().outline(file).iter().any(has_type)
        };
        let is_in_library =
            files.iter().any(|file| system.unit_at(file).is_some_and(|unit| system[unit].source.is_library()));
        if own.is_disjoint(files) && !is_in_library && !(is_lone && files.iter().any(is_lone_beside)) {
            return Vec::new();
        }
        files.extend(own);
        symbols
    }
}

fn in_scripts<'a>(system: &'a System, symbols: &'a [SymbolId]) -> impl Iterator<Item = Occurrence> {
    system.units.iter().flat_map(move |unit| {
        let uses = unit
            .checked
            .references
            .iter()
            .filter(|reference| matches!(reference.target, Target::Symbol(id) if symbols.contains(&id)));
        uses.filter_map(|reference| {
            Some(Occurrence {
                location: unit.source.at(reference.spelled?),
                access: reference.access,
                shared_value: None,
            })
        })
    })
}

fn in_entry(
    entry: &Entry,
    system: &System,
    symbols: &[SymbolId],
    source: &std::sync::Arc<grain_compiler::Source>,
) -> Option<Occurrence> {
    let name = &system.symbols[*symbols.first()?].name;
    let (key, value) = entry.table.params.iter().find(|(key, _)| key.value == *name)?;
    let (ours, others): (Vec<_>, Vec<_>) = entry
        .settable(system)
        .into_iter()
        .filter(|&id| system.symbols[id].name == *name)
        .partition(|id| symbols.contains(id));
    (!ours.is_empty()).then(|| Occurrence {
        location: source.at(key.span),
        access: Access::Write,
        shared_value: (!others.is_empty()).then_some(value.span),
    })
}

/// Each place once, in order.
fn tidied(mut search: Search) -> Search {
    search
        .occurrences
        .sort_by(|a, b| (&a.location.source.path, a.location.span).cmp(&(&b.location.source.path, b.location.span)));
    search.occurrences.dedup_by(|a, b| a.location == b.location);
    search.roots.sort();
    search.roots.dedup();
    search
}
