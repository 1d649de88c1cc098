//! A compiled effect: its shaders, and all that a host must know to run them.

use std::path::PathBuf;

use super::events::{self, Feed};
use super::faults::{Fault, Guards};
use super::layout::Layout;
use super::source_map::Shader;
use super::step::{self, Family};
use super::target::{Backend, Target};
use super::{probe, render};
use crate::effect::{Blend, EffectSystem, Entry, Formula, Mode, Schedule, Shape, View, Written};
use crate::ir::Control;
use crate::{Diagnostic, Effect, Location};

/// The rounds of loops that a capped build allows all slots together, and one vertex or pixel.
const ROUNDS_IN_A_STEP: u32 = 1 << 29;
const ROUNDS_IN_A_RENDERER: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Build {
    Plain,
    /// No loop can run for ever.
    Capped,
    /// Capped, and each particle keeps its first [`Fault`]. Renderers draw only theirs.
    Traced,
    /// For a host that cannot evaluate formulas: the shaders compute every param that changes.
    Exported,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub backend: Backend,
    pub step: f64,
    pub speed: f64,
    pub seed: u64,
    /// In steps.
    pub prewarm: u64,
    pub view: View,
    pub systems: Vec<SystemPlan>,
    /// In a traced build, by [`Fault::index_of_color`].
    pub render_faults: Vec<Fault>,
}

#[derive(Clone, Debug)]
pub struct SystemPlan {
    pub name: String,
    pub capacity: u32,
    pub layout: Layout,
    pub step: Program,
    /// For a system whose births the host places, so that a part which it finds dead can be left out.
    pub probe: Option<Program>,
    pub parent: Option<ParentPlan>,
    /// The system and the emitter of each sub-emitter that it feeds.
    pub children: Vec<[usize; 2]>,
    pub entries: Vec<EntryName>,
    pub emitters: Vec<EmitterPlan>,
    pub renderers: Vec<RenderPlan>,
    /// Its table in the effect file.
    pub location: Location,
}

#[derive(Clone, Debug)]
pub struct ParentPlan {
    pub index: usize,
    /// Copies the parent's events into one texture.
    pub count: Program,
    /// One pass of the prefix sum over that.
    pub sum: Program,
}

/// Where an entry stands in its system's table.
#[derive(Clone, Debug, PartialEq)]
pub struct EntryName {
    pub role: &'static str,
    pub script: String,
    /// How many entries of its role come before it, and how many of those have its script.
    pub position: usize,
    pub repeat: usize,
}

#[derive(Clone, Debug)]
pub struct Image {
    pub name: String,
    pub entry: usize,
    pub uniform: String,
    pub file: Option<Written<PathBuf>>,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub vertex: Shader,
    /// In a compute step, the compute shader.
    pub fragment: Shader,
    /// The vertex shader's outputs that transform feedback stores.
    pub captured: Vec<String>,
    pub params: Vec<Param>,
    pub images: Vec<Image>,
    pub has_loops: bool,
    pub faults: Vec<Fault>,
}

#[derive(Clone, Debug)]
pub struct EmitterPlan {
    pub mode: Mode,
    pub schedule: Schedule,
    /// Its births come from the parent's events.
    pub is_fed: bool,
    pub amount: Formula,
}

#[derive(Clone, Debug)]
pub struct RenderPlan {
    pub program: Program,
    pub shape: Shape,
    pub blend: Blend,
}

/// One value of one entry.
#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    /// The index of the entry within its system, and the entry's script.
    pub entry: usize,
    pub script: String,
    pub formula: Formula,
    /// The uniforms that take the value.
    pub uniforms: Vec<String>,
    /// If the shader computes the formula itself: the `bool` uniform that makes it take the value instead.
    pub override_switch: Option<String>,
    pub control: Control,
    pub docs: String,
}

impl Program {
    fn embed(&mut self) {
        self.vertex.embed();
        self.fragment.embed();
    }
}

impl SystemPlan {
    /// Each of its programs with a name, in the order in which they run.
    pub fn programs(&mut self) -> impl Iterator<Item = (String, &mut Program)> {
        let events = self
            .parent
            .iter_mut()
            .flat_map(|parent| [("count".into(), &mut parent.count), ("sum".into(), &mut parent.sum)]);
        let renderers = self
            .renderers
            .iter_mut()
            .enumerate()
            .map(|(index, renderer)| (format!("render{index}"), &mut renderer.program));
        events.chain([("step".into(), &mut self.step)]).chain(renderers)
    }
}

impl Effect {
    /// Generates the shaders, unless there are errors.
    pub fn plan(&self) -> Result<Plan, Vec<Diagnostic>> {
        self.plan_for(Build::Plain, Target::default())
    }

    pub fn plan_for(&self, build: Build, target: Target) -> Result<Plan, Vec<Diagnostic>> {
        if self.has_errors() {
            return Err(self.diagnostics.clone());
        }
        let (file, feeds) = (&self.file, events::feeds(self));
        if let Some(refusal) = self.refusal(target.backend) {
            return Err(vec![refusal]);
        }
        let layout = |(index, system): (usize, &EffectSystem)| {
            let mut layout = Layout::of(&system.linked);
            let events = feeds.iter().filter(|feed| feed.parent == index).map(Feed::attribute);
            let own = [system.parent.map(|_| events::CURSOR), (build == Build::Traced).then_some(Fault::ATTRIBUTE)];
            events.chain(own.into_iter().flatten().map(str::to_owned)).for_each(|name| layout.hide(name));
            layout
        };
        let layouts: Vec<_> = self.systems.iter().enumerate().map(layout).collect();
        let mut render_faults = Vec::new();
        let system = |index| self.system_plan(index, &layouts, &feeds, &mut render_faults, build, target.backend);
        let mut systems: Vec<_> = (0..layouts.len()).map(system).collect();
        for system in systems.iter_mut().filter(|_| target.is_embedded) {
            system.probe.iter_mut().for_each(Program::embed);
            system.programs().for_each(|(_, program)| program.embed());
        }
        let prewarm = (file.prewarm / file.step).round() as u64;
        Ok(Plan {
            backend: target.backend,
            step: file.step,
            speed: file.speed,
            seed: file.seed,
            prewarm,
            view: file.view,
            systems,
            render_faults,
        })
    }

    /// The first thing in the effect that the back end cannot do.
    fn refusal(&self, backend: Backend) -> Option<Diagnostic> {
        let mut units =
            self.systems.iter().flat_map(|system| &system.linked.units).filter(|unit| {
                backend == Backend::Feedback || backend == Backend::Compute && !unit.stage.is_renderer()
            });
        let reading =
            units.find_map(|unit| Some((unit.source.at(unit.checked.uses_others?), "reading other particles")));
        let parent = self
            .file
            .systems
            .iter()
            .flat_map(|system| system.parents())
            .next()
            .filter(|_| backend == Backend::Feedback);
        let (at, feature) = reading.or(parent.map(|parent| (self.source.at(parent.span), "sub-emitters")))?;
        Some(Diagnostic::error(
            crate::Code::Limit,
            at,
            format!("the back end `{}` cannot do {feature}; `pingpong` can", backend.name()),
        ))
    }

    fn system_plan(
        &self,
        index: usize,
        layouts: &[Layout],
        feeds: &[Feed],
        render_faults: &mut Vec<Fault>,
        build: Build,
        backend: Backend,
    ) -> SystemPlan {
        let (table, system, layout) = (&self.file.systems[index], &self.systems[index], &layouts[index]);
        let emitter = |entry: &Entry| {
            let emission = entry.table.role.emission()?;
            Some(EmitterPlan {
                mode: emission.mode,
                amount: entry.amount.clone()?,
                schedule: emission.schedule,
                is_fed: emission.parent.is_some(),
            })
        };
        let name = |(position, entry): (usize, &Entry)| {
            let (role, script) = (entry.table.role.key(), entry.table.script.value.clone());
            let peers = || system.entries[..position].iter().filter(|other| other.table.role.key() == role);
            EntryName {
                role,
                position: peers().count(),
                repeat: peers().filter(|other| other.table.script.value == script).count(),
                script,
            }
        };
        let children: Vec<_> = feeds.iter().filter(|feed| feed.parent == index).collect();
        let own_feeds: Vec<_> = feeds.iter().filter(|feed| feed.system == index).collect();
        let cap = |rounds: u32| matches!(build, Build::Capped | Build::Traced).then_some(rounds);
        let guards = Guards {
            rounds: cap((ROUNDS_IN_A_STEP / table.capacity).clamp(256, 60_000)),
            has_loops: false,
            faults: (build == Build::Traced).then(Vec::new),
        };
        let emitters: Vec<_> = system.entries.iter().filter_map(emitter).collect();
        let is_hosts_ring = emitters.iter().all(|emitter| emitter.mode != Mode::Chance && !emitter.is_fed);
        let family = Family { parent: system.parent.map(|parent| &layouts[parent]), children };
        SystemPlan {
            probe: probe::program(layout, backend).filter(|_| is_hosts_ring),
            name: table.name.clone(),
            capacity: table.capacity,
            layout: layout.clone(),
            children: family.children.iter().map(|feed| [feed.system, feed.emitter]).collect(),
            parent: system.parent.map(|parent| events::parent_plan(parent, &layouts[parent], &own_feeds)),
            step: step::program(system, layout, &family, guards, build, backend),
            entries: system.entries.iter().enumerate().map(name).collect(),
            emitters,
            renderers: (0..system.entries.len())
                .filter_map(|index| {
                    render::plan(system, index, layout, cap(ROUNDS_IN_A_RENDERER), render_faults, build, backend)
                })
                .collect(),
            location: self.source.at(table.span),
        }
    }
}
