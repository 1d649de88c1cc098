//! Effect files: which scripts run, in which order, with which values.

mod entries;
mod file;
mod formula;
pub mod schema;
mod table;

use std::path::PathBuf;
use std::sync::Arc;

pub use self::entries::{Entry, Picture, Setting};
pub use self::file::{Blend, Camera, EffectFile, Emission, EntryTable, Mode, Role, Schedule, Shape, SystemTable, View};
pub use self::formula::Formula;
pub use self::table::{Raw, Written};
use crate::diagnostic::{Sink, tidy};
use crate::system::{AttributeTypes, Root};
use crate::types::Type;
use crate::workspace::{Kind, Search};
use crate::{Code, Diagnostic, Source, System, Workspace};

/// An effect file with its scripts, checked.
#[derive(Debug)]
pub struct Effect {
    pub source: Arc<Source>,
    pub file: EffectFile,
    /// Where its scripts are looked for.
    pub search: Search,
    /// One for each of the file's.
    pub systems: Vec<EffectSystem>,
    /// Those of the file and of all its scripts.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct EffectSystem {
    pub linked: System,
    /// The entries whose scripts were found, and the default renderer.
    pub entries: Vec<Entry>,
    /// The index of the system that feeds it.
    pub parent: Option<usize>,
}

impl Effect {
    pub fn load(workspace: &Workspace, source: &Arc<Source>) -> Effect {
        let mut sink = Sink::default();
        let file = file::read(source, &mut sink);
        let is_unreadable = sink.0.iter().any(|diagnostic| diagnostic.code == Code::Syntax);
        let mut of_entries = Sink::default();
        let search = search(workspace, source, &file);
        let mut systems: Vec<EffectSystem> = Vec::new();
        for table in &file.systems {
            let parent = table
                .parents()
                .next()
                .and_then(|name| file.systems[..systems.len()].iter().position(|other| other.name == name.value));
            let attributes = parent.map(|parent| systems[parent].linked.attribute_types());
            systems.push(EffectSystem {
                parent,
                ..load_system(workspace, source, table, &search, attributes, &mut of_entries)
            });
        }
        let mut diagnostics = sink.0;
        diagnostics.extend(of_entries.0.into_iter().filter(|_| !is_unreadable));
        diagnostics.extend(systems.iter().flat_map(|system| system.linked.diagnostics.iter().cloned()));
        tidy(&mut diagnostics);
        Effect { source: source.clone(), file, search, systems, diagnostics }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

fn search(workspace: &Workspace, source: &Source, file: &EffectFile) -> Search {
    let directory = source.directory();
    // A path written on Windows works everywhere.
    let included =
        file.include.iter().map(|path| workspace.locate_directory(&directory.join(path.value.replace('\\', "/"))));
    Search {
        after: [directory.to_owned()].into_iter().chain(included).chain(workspace.search().after).collect(),
        ..Search::default()
    }
}

/// Every script that an effect uses, found without checking any.
pub(crate) fn scripts(workspace: &Workspace, source: &Arc<Source>) -> Vec<PathBuf> {
    let file = file::read(source, &mut Sink::default());
    let search = search(workspace, source, &file);
    let entries: Vec<_> =
        file.systems.iter().flat_map(|table| with_default_renderer(workspace, table, &search)).collect();
    members(workspace, &entries, &search)
}

fn members(workspace: &Workspace, entries: &[EntryTable], search: &Search) -> Vec<PathBuf> {
    let named =
        entries.iter().flat_map(|entry| entry.role.stages().iter().map(move |&stage| (&entry.script.value, stage)));
    workspace
        .with_required(named.filter_map(|(name, stage)| workspace.path_of(name, stage, None, search)).collect(), search)
}

fn with_default_renderer(workspace: &Workspace, table: &SystemTable, search: &Search) -> Vec<EntryTable> {
    let mut entries = table.entries.clone();
    if entries.iter().any(|entry| matches!(entry.role, Role::Renderer { .. })) {
        return entries;
    }
    let position = members(workspace, &entries, search).iter().find_map(|script| {
        workspace
            .outline(script)
            .iter()
            .find(|heading| heading.kind == Kind::Attribute && heading.name == "position")
            .map(|heading| heading.ty)
    });
    let name = match position {
        Some(ty) if ty == Type::floats(2) => "point",
        Some(ty) if ty == Type::floats(3) => "point_3d",
        _ => return entries,
    };
    let (script, role) =
        (Written { value: name.to_owned(), span: table.span }, Role::Renderer { shape: None, blend: Blend::Alpha });
    entries.push(EntryTable { script, role, params: Vec::new(), span: table.span });
    entries
}

fn load_system(
    workspace: &Workspace,
    source: &Arc<Source>,
    table: &SystemTable,
    search: &Search,
    parent: Option<AttributeTypes>,
    sink: &mut Sink,
) -> EffectSystem {
    let mut roots = Vec::new();
    let mut tables = with_default_renderer(workspace, table, search);
    let listed = tables.len();
    tables.retain(|entry| {
        let at = source.at(entry.script.span);
        let root = |&stage: &crate::Stage| {
            Ok(Root {
                source: workspace.find(&entry.script.value, stage, None, search)?,
                stage,
                named_at: Some(at.clone()),
            })
        };
        let found: Result<Vec<Root>, crate::workspace::NotFound> = entry.role.stages().iter().map(root).collect();
        found
            .map(|found| roots.extend(found))
            .map_err(|problem| sink.0.push(problem.report(Code::UnknownScript, &at, workspace)))
            .is_ok()
    });
    let is_whole = tables.len() == listed;
    let linked = System::link(workspace, &roots, search, &workspace.neighbours(source.directory(), !is_whole), parent);
    let entries = entries::bind(&linked, tables, source, sink);
    if is_whole && !linked.has_errors() {
        linked.lint_attributes(sink);
        entries::lint_life(&linked, &entries, source, sink);
    }
    EffectSystem { linked, entries, parent: None }
}
