//! A compiled effect: its shaders, and all that a host must know to run them.

use super::layout::Layout;
use super::source_map::Shader;
use super::writer::Writer;
use super::{render, step};
use crate::effect::{Blend, Entry, Formula, Mode, Role, Shape, View};
use crate::ir::{Control, SymbolKind};
use crate::{Diagnostic, Effect, Location};

#[derive(Clone, Debug)]
pub struct Plan {
    pub step: f64,
    pub speed: f64,
    pub seed: u64,
    pub view: View,
    pub systems: Vec<SystemPlan>,
}

#[derive(Clone, Debug)]
pub struct SystemPlan {
    pub name: String,
    pub capacity: u32,
    pub layout: Layout,
    pub step: Program,
    pub emitters: Vec<EmitterPlan>,
    pub renderers: Vec<RenderPlan>,
    /// Its table in the effect file.
    pub location: Location,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub vertex: Shader,
    pub fragment: Shader,
    pub params: Vec<Param>,
}

#[derive(Clone, Debug)]
pub struct EmitterPlan {
    pub script: String,
    pub mode: Mode,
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

impl Effect {
    /// Generates the shaders, unless there are errors.
    pub fn plan(&self) -> Result<Plan, Vec<Diagnostic>> {
        if self.has_errors() {
            return Err(self.diagnostics.clone());
        }
        let system = |(table, system): (&crate::effect::SystemTable, &crate::effect::EffectSystem)| {
            let layout = Layout::of(&system.linked);
            let emitter = |entry: &Entry| match &entry.table.role {
                Role::Emitter(emission) => Some(EmitterPlan {
                    script: entry.table.script.value.clone(),
                    mode: emission.mode,
                    amount: entry.amount.clone()?,
                }),
                _ => None,
            };
            SystemPlan {
                name: table.name.clone(),
                capacity: table.capacity,
                step: step::program(system, &layout),
                emitters: system.entries.iter().filter_map(emitter).collect(),
                renderers: (0..system.entries.len()).filter_map(|index| render::plan(system, index, &layout)).collect(),
                location: self.source.at(table.span),
                layout,
            }
        };
        let file = &self.file;
        let systems = file.systems.iter().zip(&self.systems).map(system).collect();
        Ok(Plan { step: file.step, speed: file.speed, seed: file.seed, view: file.view, systems })
    }
}

impl Writer<'_> {
    /// Writes the scripts that an entry runs, with their params. Returns the statements that run them.
    pub(super) fn entry(
        &mut self,
        entry: &Entry,
        index: usize,
        wanted: impl Fn(crate::Stage) -> bool,
        params: &mut Vec<Param>,
    ) -> Vec<String> {
        self.instances = entry.chain.iter().copied().collect();
        let system = self.system;
        let mut calls = Vec::new();
        for &(unit, _) in entry.chain.iter().filter(|&&(unit, runner)| runner == index && wanted(system[unit].stage)) {
            self.begin(unit);
            for setting in &entry.settings {
                let own = setting.symbols.iter().copied().filter(|&id| system.symbols[id].unit == Some(unit));
                for id in own.take(1) {
                    let param = self.param(entry, index, setting, id, &mut calls);
                    merge(params, param);
                }
            }
            self.statements(&system[unit].checked.declared);
            calls.push(self.body());
        }
        calls
    }

    fn param(
        &mut self,
        entry: &Entry,
        index: usize,
        setting: &crate::effect::Setting,
        id: crate::ir::SymbolId,
        calls: &mut Vec<String>,
    ) -> Param {
        let symbol = &self.system.symbols[id];
        let (name, ty, formula) = (self.name(id), symbol.ty, setting.formula.clone());
        // A script that declares one param twice still has one.
        for &twin in setting.symbols.iter().filter(|&&twin| self.system.symbols[twin].unit == symbol.unit) {
            self.names.alias(index, twin, name.clone());
        }
        let follows_birth = matches!(entry.table.role, Role::Emitter(_)) && formula.uses("time");
        let mut uniform = name.to_string();
        let mut override_switch = None;
        if symbol.is_param() && (follows_birth || formula.uses_noise()) {
            let switch = format!(
                "_gr_fixed{index}x{}",
                entry.settings.iter().take_while(|other| other.name != setting.name).count()
            );
            uniform = self.names.fresh(&format!("_gr_value_{name}")).into();
            if !self.out.text.contains(&format!(" {switch};")) {
                self.out.line(format!("uniform bool {switch};"));
            }
            self.out.line(format!("uniform {ty} {uniform};\n{ty} {name};"));
            calls.insert(0, format!("{name} = {switch} ? {uniform} : {};", self.value(&formula.expr)));
            override_switch = Some(switch);
        } else if symbol.is_param() {
            self.out.line(format!("uniform {ty} {name};"));
        }
        let control = if let SymbolKind::Param(control) = symbol.kind { control } else { Control::default() };
        let (name, script) = (setting.name.to_string(), entry.table.script.value.clone());
        Param {
            name,
            entry: index,
            script,
            formula,
            uniforms: vec![uniform],
            override_switch,
            control,
            docs: symbol.docs(),
        }
    }
}

/// Joins the declarations of one name in one entry.
fn merge(params: &mut Vec<Param>, mut param: Param) {
    match params.iter_mut().find(|known| (known.entry, &known.name) == (param.entry, &param.name)) {
        Some(known) => known.uniforms.append(&mut param.uniforms),
        None => params.push(param),
    }
}
