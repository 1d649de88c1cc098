//! The scripts, params and images of one entry of an effect file.

use super::plan::{Image, Param, Program};
use super::writer::Writer;
use crate::effect::{Entry, Role};
use crate::ir::{Control, SymbolKind};

impl Writer<'_> {
    /// Writes the scripts that an entry runs, with their params. Returns the statements that run them.
    pub(super) fn entry(
        &mut self,
        entry: &Entry,
        index: usize,
        wanted: impl Fn(crate::Stage) -> bool,
        program: &mut Program,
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
                    merge(&mut program.params, param);
                }
            }
            self.statements(&system[unit].checked.declared);
            for picture in &entry.pictures {
                for &id in picture.symbols.iter().filter(|&&id| system.symbols[id].unit == Some(unit)) {
                    let (name, uniform) = (system.symbols[id].name.to_string(), self.name(id).to_string());
                    program.images.push(Image { name, entry: index, uniform, file: picture.file.clone() });
                }
            }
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
        if symbol.is_param()
            && (follows_birth || formula.uses_noise() || self.computes_formulas && formula.fixed().is_none())
        {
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
