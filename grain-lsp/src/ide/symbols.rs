//! The outline of a file, and the search for a name in all files.

use std::path::Path;

use grain_compiler::Location;
use grain_compiler::effect::Role;
use grain_compiler::ir::{Symbol, SymbolId, SymbolKind};
use grain_compiler::workspace::Kind as Heading;
use grain_syntax::Span;

use super::Project;
use super::completion::{Kind, is_abbreviation};

const MOST_FOUND: usize = 256;

pub struct Item {
    pub name: String,
    pub detail: String,
    pub kind: Kind,
    /// The name, and the whole of what it names.
    pub location: Location,
    pub whole: Span,
    pub children: Vec<Item>,
}

pub fn outline(project: &Project, path: &Path) -> Vec<Item> {
    let Some(script) = project.script(path) else { return of_effect_file(project, path).unwrap_or_default() };
    let symbols = &script.system().symbols;
    let item = |(id, symbol): (SymbolId, &Symbol)| {
        let kind = match symbol.kind {
            SymbolKind::Attribute => Kind::Attribute,
            SymbolKind::Param(_) => Kind::Param,
            SymbolKind::Function(_) => Kind::Function,
            SymbolKind::Struct | SymbolKind::Block(_) => Kind::Type,
            SymbolKind::Constant => Kind::Constant,
            SymbolKind::Global(_) | SymbolKind::Local => Kind::Variable,
            SymbolKind::Parameter(_) | SymbolKind::Field(_) => return None,
        };
        let is_top_level = symbol.scope.is_none_or(|scope| {
            scope.end as usize == script.source().text.len() && !is_in_brackets(&script, symbol.declaration)
        });
        let location = symbol
            .location
            .clone()
            .filter(|_| is_top_level && symbol.unit == Some(script.id) && !symbol.name.is_empty())?;
        let whole = symbol.declaration.to(location.span);
        Some(Item {
            name: symbol.name.to_string(),
            detail: symbols.signature(id),
            kind,
            location,
            whole,
            children: Vec::new(),
        })
    };
    let mut items: Vec<_> = symbols.iter().filter_map(item).collect();
    items.sort_by_key(|item| item.location.span);
    items
}

/// The last block of a file may reach to its very end, as the body does.
fn is_in_brackets(script: &super::script::Script, declaration: Span) -> bool {
    script.unit().syntax.body.last().is_some_and(|last| last.span.start < declaration.start)
}

fn of_effect_file(project: &Project, path: &Path) -> Option<Vec<Item>> {
    let analysis = project.analysis(path)?;
    let effect = analysis.effect()?;
    let system = |table: &grain_compiler::effect::SystemTable| {
        let entry = |entry: &grain_compiler::effect::EntryTable| {
            let detail = match entry.role {
                Role::Emitter(_) => "emitter",
                Role::Affector => "affector",
                Role::Renderer { .. } => "renderer",
            };
            let (name, at) = (entry.script.value.clone(), entry.script.span);
            Item {
                name,
                detail: detail.into(),
                kind: Kind::Script,
                location: effect.source.at(at),
                whole: entry.span.to(at),
                children: Vec::new(),
            }
        };
        let children: Vec<_> = table.entries.iter().map(entry).filter(|item| !item.name.trim().is_empty()).collect();
        let whole = children.iter().fold(table.span, |whole, child| whole.to(child.whole));
        let name = if table.name.trim().is_empty() { "system".into() } else { table.name.clone() };
        Item {
            name,
            detail: format!("{} slots", table.capacity),
            kind: Kind::Type,
            location: effect.source.at(table.span),
            whole,
            children,
        }
    };
    Some(effect.file.systems.iter().map(system).collect())
}

/// The scripts, attributes, params and helpers whose names hold the letters of `query` in order. The closest come first.
pub fn search(project: &Project, query: &str) -> Vec<Item> {
    let query = query.to_lowercase();
    let mut items = Vec::new();
    for source in project
        .known_files()
        .filter(|path| grain_compiler::Stage::of(path).is_some() && project.workspace().is_grain(path))
        .filter_map(|path| project.workspace().source(path).ok())
    {
        let mut add = |name: &str, kind: Kind, span: Span| {
            if is_abbreviation(&query, name) {
                items.push(Item {
                    name: name.into(),
                    detail: source.file_name(),
                    kind,
                    location: source.at(span),
                    whole: span,
                    children: Vec::new(),
                });
            }
        };
        add(&source.name(), Kind::Script, Span::default());
        for heading in project.workspace().outline(&source.path).iter() {
            match heading.kind {
                Heading::Attribute => add(&heading.name, Kind::Attribute, heading.span),
                Heading::Param => add(&heading.name, Kind::Param, heading.span),
                Heading::Helper => add(&heading.name, Kind::Function, heading.span),
                Heading::Require => {}
            }
        }
    }
    items.sort_by_key(|item| (!item.name.to_lowercase().contains(&query), item.name.len()));
    items.truncate(MOST_FOUND);
    items
}
