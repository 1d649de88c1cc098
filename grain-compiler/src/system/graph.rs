//! Follows `@require`s, depth first, and gives each script its place in the system.

use std::path::PathBuf;
use std::sync::Arc;

use grain_syntax::ErrorKind;
use grain_syntax::ast::{Declaration, DeclarationKind};
use rustc_hash::FxHashMap;

use super::{REQUIRE_DEPTH, System, Unit};
use crate::diagnostic::Sink;
use crate::ir::UnitId;
use crate::workspace::Search;
use crate::{Action, Code, Diagnostic, Location, Source, Stage, Workspace};

/// A script that a system is made from.
pub(crate) struct Root {
    pub source: Arc<Source>,
    pub stage: Stage,
    /// The entry of an effect file that names it.
    pub named_at: Option<Location>,
}

struct Loader<'a> {
    system: &'a mut System,
    workspace: &'a Workspace,
    search: &'a Search,
    /// Each script's unit, and the length of the longest run of `@require`s below it.
    loaded: FxHashMap<PathBuf, (UnitId, usize)>,
    /// The scripts whose `@require`s are being followed.
    path: Vec<Arc<Source>>,
    sink: Sink,
}

pub(super) fn load(system: &mut System, workspace: &Workspace, roots: &[Root], search: &Search) {
    let mut loader =
        Loader { system, workspace, search, loaded: FxHashMap::default(), path: Vec::new(), sink: Sink::default() };
    let ids = roots.iter().map(|root| loader.unit(&root.source, root.stage, root.named_at.clone()).0).collect();
    loader.system.roots = ids;
    loader.system.diagnostics.append(&mut loader.sink.0);
}

impl Loader<'_> {
    fn unit(&mut self, source: &Arc<Source>, stage: Stage, wanted_at: Option<Location>) -> (UnitId, usize) {
        if let Some(&known) = self.loaded.get(&source.path) {
            return known;
        }
        let syntax = self.workspace.syntax(source);
        self.system.report(syntax.errors.iter().map(|error| Diagnostic::from_syntax(error, source)).collect());
        let brought_in = wanted_at.filter(|_| source.is_library());
        let mut incomplete =
            syntax.errors.iter().any(|error| error.kind == ErrorKind::Limit) || syntax.lost_declaration;
        let (mut requires, mut height) = (Vec::new(), 0);
        self.path.push(source.clone());
        for line in syntax.declarations.iter().filter(|line| line.kind == DeclarationKind::Require) {
            if stage.is_renderer() {
                self.ignore(source, line);
                continue;
            }
            let at = source.at(line.name.span);
            let found =
                self.find(&at, stage).map(|found| self.unit(&found, stage, brought_in.clone().or(Some(at.clone()))));
            match found {
                Some((_, below)) if below >= REQUIRE_DEPTH => self.too_deep(at),
                Some((id, below)) => {
                    height = height.max(below + 1);
                    incomplete |= self.system[id].incomplete;
                    requires.push((line.name.span, id));
                    continue;
                }
                None => {}
            }
            incomplete = true;
        }
        self.path.pop();

        let id = UnitId(self.system.units.len() as u32);
        let mut closure = vec![0; id.0 as usize / 64 + 1];
        closure[id.0 as usize / 64] = 1 << (id.0 % 64);
        for (_, required) in &requires {
            closure.iter_mut().zip(&self.system[*required].closure).for_each(|(own, theirs)| *own |= theirs);
        }
        let (source, declarations, checked) = (source.clone(), Vec::new(), Default::default());
        self.loaded.insert(source.path.clone(), (id, height));
        self.system.units.push(Unit {
            source,
            stage,
            syntax,
            requires,
            declarations,
            checked,
            brought_in,
            closure,
            incomplete,
        });
        (id, height)
    }

    fn ignore(&mut self, source: &Arc<Source>, line: &Declaration) {
        self.sink
            .warning(Code::IgnoredRequire, source.at(line.span), "a renderer's `@require` is ignored")
            .hint("a renderer reads every attribute of its system without it")
            .fix("Remove it", Action::Replace(source.with_its_line(line.span), String::new()));
    }

    fn too_deep(&mut self, at: Location) {
        self.sink.error(Code::Limit, at, format!("`@require`s go more than {REQUIRE_DEPTH} deep here"));
    }

    /// The script that a `@require` names, unless it is missing or cannot be followed.
    fn find(&mut self, at: &Location, stage: Stage) -> Option<Arc<Source>> {
        let (name, beside) = (at.text(), at.source.directory());
        let found = self.workspace.find(name, stage, Some(beside), self.search);
        let found =
            found.map_err(|problem| self.sink.0.push(problem.report(Code::MissingRequire, at, self.workspace))).ok()?;
        if let Some(start) = self.path.iter().position(|open| open.path == found.path) {
            let names: Vec<_> = self.path[start..].iter().chain([&found]).map(|script| script.name()).collect();
            let message = format!("these scripts require each other: {}", names.join(" -> "));
            self.sink.error(Code::RequireCycle, at.clone(), message).hint(match names.len() {
                2 => "to build on a script of the same name, give this one another name",
                _ => "move what they share into a script of its own",
            });
            return None;
        }
        if self.path.len() > REQUIRE_DEPTH {
            self.too_deep(at.clone());
            return None;
        }
        Some(found)
    }
}
