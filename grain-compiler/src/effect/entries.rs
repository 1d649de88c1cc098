//! Decides which scripts each entry runs, and gives their params values.

use std::path::PathBuf;
use std::sync::Arc;

use grain_syntax::Span;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::{EntryTable, Formula, Mode, Raw, Role, Written};
use crate::diagnostic::{Sink, nearest};
use crate::ir::{SymbolId, UnitId};
use crate::types::Type;
use crate::{Access, Code, Source, System};

#[derive(Debug)]
pub struct Entry {
    pub table: EntryTable,
    /// The scripts of its chain in their order, each with the index of the entry that runs it.
    pub chain: Vec<(UnitId, usize)>,
    /// The params of the scripts that it runs itself, and the uniforms that it sets.
    pub settings: Vec<Setting>,
    /// An emitter's rate, burst or chance.
    pub amount: Option<Formula>,
    /// A sub-emitter's `when`.
    pub condition: Option<Formula>,
    pub pictures: Vec<Picture>,
}

/// A `sampler2D`, and the file that it shows. Without one it is white.
#[derive(Debug)]
pub struct Picture {
    pub symbols: Vec<SymbolId>,
    pub file: Option<Written<PathBuf>>,
}

#[derive(Debug)]
pub struct Setting {
    pub name: SmolStr,
    /// More than one if several scripts of the chain declare it.
    pub symbols: Vec<SymbolId>,
    pub formula: Formula,
    /// Where the file gives the value. A default has no place.
    pub written: Option<Span>,
}

impl Entry {
    /// What the entry's `params` may name, in the order declared.
    pub fn settable(&self, system: &System) -> Vec<SymbolId> {
        self.chain.iter().flat_map(|&(unit, _)| system.settable(unit)).collect()
    }

    fn runner_of(&self, system: &System, id: SymbolId) -> Option<usize> {
        self.chain.iter().find(|(unit, _)| Some(*unit) == system.symbols[id].unit).map(|(_, runner)| *runner)
    }
}

struct Binder<'a> {
    system: &'a System,
    source: &'a Arc<Source>,
    sink: &'a mut Sink,
    entries: Vec<Entry>,
    /// For each affector that has run in the step so far, the first entry that ran it.
    runners: FxHashMap<UnitId, usize>,
}

/// The system's roots are the scripts of `tables`, in their order.
pub(super) fn bind(system: &System, tables: Vec<EntryTable>, source: &Arc<Source>, sink: &mut Sink) -> Vec<Entry> {
    let mut binder = Binder { system, source, sink, entries: Vec::new(), runners: FxHashMap::default() };
    let mut roots = system.roots.iter().copied();
    for table in tables {
        let own: Vec<_> = roots.by_ref().take(table.role.stages().len()).collect();
        let (chain, amount) = (binder.chain(&table, &own), binder.amount(&table));
        let mut entry = Entry { table, chain, settings: Vec::new(), amount, condition: None, pictures: Vec::new() };
        let (pictures, values): (Vec<_>, Vec<_>) =
            binder.groups(&entry).into_iter().partition(|group| system.symbols[group[0]].is_image());
        entry.settings = values.into_iter().filter_map(|group| binder.setting(&entry, group)).collect();
        entry.pictures = pictures.into_iter().map(|group| binder.picture(&entry, group)).collect();
        entry.condition = binder.condition(&entry);
        binder.entries.push(entry);
    }
    binder.entries
}

impl Binder<'_> {
    fn chain(&mut self, table: &EntryTable, roots: &[UnitId]) -> Vec<(UnitId, usize)> {
        let index = self.entries.len();
        let units = roots.iter().flat_map(|&root| self.system.chain(root));
        if !matches!(table.role, Role::Affector) {
            return units.map(|unit| (unit, index)).collect();
        }
        if let Some(first) = self.runners.get(&roots[0]).map(|&runner| &self.entries[runner])
            && first.chain.last().is_some_and(|(listed, _)| *listed != roots[0])
        {
            let message = format!("`{}` has already run in this step, and here runs again", table.script.value);
            self.sink
                .warning(Code::AlreadyRun, self.source.at(table.script.span), message)
                .label(self.source.at(first.table.script.span), "this entry requires it")
                .hint("remove this entry, or move it above the other");
        }
        let runner = |unit: UnitId| {
            let first = *self.runners.entry(unit).or_insert(index);
            (unit, if unit == roots[0] { index } else { first })
        };
        units.map(runner).collect()
    }

    fn amount(&mut self, table: &EntryTable) -> Option<Formula> {
        let Role::Emitter(emission) = &table.role else { return None };
        let formula = Formula::check(&emission.amount, Type::FLOAT, self.source, self.sink)?;
        let problem = match (emission.mode, formula.fixed().map(|value| value.numbers[0])) {
            _ if formula.uses_noise() => "cannot use noise: try a sum of sines",
            (Mode::Chance, Some(chance)) if !(0.0..=1.0).contains(&chance) => "must be from 0 to 1",
            (_, Some(amount)) if amount < 0.0 || !amount.is_finite() => "must be a number from 0 up",
            _ => return Some(formula),
        };
        self.sink.error(
            Code::InvalidValue,
            self.source.at(emission.amount.span),
            format!("`{}` {problem}", emission.mode.key()),
        );
        None
    }

    fn condition(&mut self, entry: &Entry) -> Option<Formula> {
        let (system, emission) = (self.system, entry.table.role.emission()?);
        let reader =
            entry.chain.iter().find_map(|&(unit, _)| Some(system[unit].source.at(system[unit].checked.uses_parent?)));
        if let Some(reader) = reader.filter(|_| emission.parent.is_none()) {
            let script = &entry.table.script;
            self.sink
                .error(
                    Code::MissingKey,
                    self.source.at(script.span),
                    format!("`{}` reads its parent, and this emitter has none", script.value),
                )
                .label(reader, "it reads it here")
                .hint("add `parent = \"SYSTEM\"` to this entry");
        }
        let (when, parent) = emission.when.as_ref().zip(system.parent.clone())?;
        Formula::expression(&when.value, when.span, Type::BOOL, Some(parent), self.source, self.sink)
    }

    fn picture(&mut self, entry: &Entry, symbols: Vec<SymbolId>) -> Picture {
        let name = &self.system.symbols[symbols[0]].name;
        let given = entry.table.params.iter().find(|(key, _)| key.value == *name);
        let file = given.and_then(|(_, written)| {
            let problem = match &written.value {
                Raw::Invalid => return None,
                Raw::Text(text) => match self.source.directory().join(text.replace('\\', "/")) {
                    path if path.is_file() => return Some(Written { value: path, span: written.span }),
                    _ => format!("there is no file `{text}` in the effect's directory"),
                },
                _ => format!("`{name}` is a `sampler2D`, so it takes the path of a PNG or JPEG"),
            };
            self.sink.error(Code::InvalidValue, self.source.at(written.span), problem);
            None
        });
        Picture { symbols, file }
    }

    /// The declarations of each name that the entry can set.
    fn groups(&mut self, entry: &Entry) -> Vec<Vec<SymbolId>> {
        let settable = entry.settable(self.system);
        let mut groups: Vec<Vec<SymbolId>> = Vec::new();
        let mut group_of = FxHashMap::default();
        for id in settable {
            let index = *group_of.entry(self.system.symbols[id].name.as_str()).or_insert(groups.len());
            if index == groups.len() { groups.push(vec![id]) } else { groups[index].push(id) }
        }
        let is_whole = entry.chain.iter().all(|(unit, _)| !self.system[*unit].incomplete);
        let mut slips = Vec::new();
        for (key, _) in
            entry.table.params.iter().filter(|(key, _)| is_whole && !group_of.contains_key(key.value.as_str()))
        {
            let names: Vec<_> = groups.iter().map(|group| self.system.symbols[group[0]].name.as_str()).collect();
            let hint = if names.is_empty() {
                "it has no params".to_owned()
            } else {
                format!("it has `{}`", names.join("`, `"))
            };
            let message = format!("`{}` has no param `{}`", entry.table.script.value, key.value);
            self.sink
                .error(Code::UnknownParam, self.source.at(key.span), message)
                .hint(hint)
                .suggest(&key.value, &names);
            slips.extend(nearest(&key.value, &names));
        }
        groups.retain(|group| {
            !slips.iter().any(|meant| self.system.symbols[group[0]].name == *meant)
                || is_given(entry, &self.system.symbols[group[0]].name)
        });
        groups
    }

    /// `symbols` are the declarations of one name.
    fn setting(&mut self, entry: &Entry, mut symbols: Vec<SymbolId>) -> Option<Setting> {
        let (system, index) = (self.system, self.entries.len());
        let symbol = &system.symbols[*symbols.last()?];
        let name = symbol.name.clone();
        let given = entry.table.params.iter().find(|(key, _)| key.value == name).map(|(_, value)| value);
        let earlier = symbols.iter().find_map(|&id| {
            let runner = self.entries.get(entry.runner_of(system, id)?)?;
            Some((runner, runner.settings.iter().find(|setting| setting.symbols.contains(&id))?))
        });
        let default = || symbols.iter().rev().find_map(|&id| system.symbols[id].value.as_ref()).map(Formula::constant);
        let formula = match given {
            Some(value) => Some(Formula::check(value, symbol.ty, self.source, self.sink)?),
            None => {
                earlier.map(|(_, setting)| setting.formula.clone()).or_else(|| default().filter(|_| symbol.is_param()))
            }
        };
        if let (Some(value), Some(formula), Some((runner, first))) = (given, &formula, earlier)
            && !formula.is_same_as(&first.formula)
        {
            let message = format!(
                "`{name}` belongs to a script that runs once in a step, and has already run with {}",
                first.formula.text
            );
            self.sink
                .error(Code::ConflictingValue, self.source.at(value.span), message)
                .label(self.source.at(first.written.unwrap_or(runner.table.script.span)), "it runs here")
                .hint("give the value once, in the first entry");
        }
        symbols.retain(|&id| entry.runner_of(system, id) == Some(index) && system.symbols[id].ty == symbol.ty);
        if formula.is_none() && symbol.is_param() && !symbol.ty.is_error() && !symbols.is_empty() {
            self.sink
                .error(
                    Code::MissingValue,
                    self.source.at(entry.table.script.span),
                    format!("the param `{name}` needs a value"),
                )
                .label(symbol.location.clone(), "it has no default")
                .hint(format!("add it to this entry: `params = {{ {name} = ... }}`"));
        }
        let setting = Setting { name, symbols, formula: formula?, written: given.map(|value| value.span) };
        (!setting.symbols.is_empty()).then_some(setting)
    }
}

fn is_given(entry: &Entry, name: &str) -> bool {
    entry.table.params.iter().any(|(key, _)| key.value == name)
}

pub(super) fn lint_life(system: &System, entries: &[Entry], source: &Arc<Source>, sink: &mut Sink) {
    let has_default = system.attributes.get("life").is_some_and(|&life| system.symbols[life].value.is_some());
    for entry in entries.iter().filter(|entry| matches!(entry.table.role, Role::Emitter(_)) && !has_default) {
        if !entry.chain.iter().any(|&(unit, _)| system.attributes_used(unit, Access::writes).contains("life")) {
            let message = format!("`{}` never sets `life`, so its particles are born dead", entry.table.script.value);
            sink.warning(Code::NoLife, source.at(entry.table.script.span), message)
                .hint("add `@require aging` to it, or set `life` there");
        }
    }
}
