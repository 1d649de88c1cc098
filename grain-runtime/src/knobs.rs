//! Every value of an instance that can be changed while it runs, under a name that outlasts edits to the effect.

use grain_compiler::codegen::EntryName;
use grain_compiler::effect::{Formula, Mode};
use grain_compiler::ir::Control;
use serde::{Deserialize, Serialize};

use crate::Instance;
use crate::params::Value;
use crate::pool::programs;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct KnobKey {
    pub system: String,
    pub role: String,
    pub script: String,
    /// How many entries before this one have the same role and script.
    pub repeat: usize,
    pub name: String,
    /// An emitter's `rate`, `burst` or `chance`, and not a param.
    pub is_amount: bool,
}

#[derive(Clone, Debug)]
pub struct Knob {
    pub key: KnobKey,
    /// The system's place in the effect file, and the entry's among those of its role.
    pub table: [usize; 2],
    pub control: Control,
    pub docs: String,
    /// The effect file's value.
    pub written: Formula,
    pub set: Option<Formula>,
    /// Which program and param it is, or with no program which emitter.
    place: (Option<usize>, usize),
}

impl Instance {
    /// In the order of the effect file.
    #[doc(hidden)]
    pub fn knobs(&self) -> Vec<Knob> {
        let mut all = Vec::new();
        for (index, (system, pool)) in self.effect.plan().systems.iter().zip(&self.pools).enumerate() {
            let knob =
                |entry: &EntryName, name: &str, written: &Formula, value: &Value, place: (Option<usize>, usize)| Knob {
                    key: KnobKey {
                        system: system.name.clone(),
                        role: entry.role.to_owned(),
                        script: entry.script.clone(),
                        repeat: entry.repeat,
                        name: name.to_owned(),
                        is_amount: place.0.is_none(),
                    },
                    table: [index, entry.position],
                    control: Control::default(),
                    docs: String::new(),
                    written: written.clone(),
                    set: value.is_overridden.then(|| value.formula.clone()),
                    place,
                };
            for (position, entry) in system.entries.iter().enumerate() {
                if let Some(emitter) = system.emitters.get(position) {
                    let most = if emitter.mode == Mode::Chance { 1.0 } else { system.capacity.into() };
                    let amount =
                        knob(entry, emitter.mode.key(), &emitter.amount, &pool.amounts[position], (None, position));
                    all.push(Knob { control: Control { range: Some([0.0, most]), color: false }, ..amount });
                }
                for (pass, program) in programs(system).enumerate() {
                    for (slot, param) in program.params.iter().enumerate().filter(|(_, param)| param.entry == position)
                    {
                        let own =
                            knob(entry, &param.name, &param.formula, &pool.values[pass][slot], (Some(pass), slot));
                        all.push(Knob { control: param.control, docs: param.docs.clone(), ..own });
                    }
                }
            }
        }
        all
    }

    /// `knob` must be of the current effect. With no formula it goes back to the effect file's value.
    #[doc(hidden)]
    pub fn turn(&mut self, knob: &Knob, formula: Option<Formula>) {
        let (pool, is_set) = (&mut self.pools[knob.table[0]], formula.is_some());
        let values = knob.place.0.map_or(&mut pool.amounts, |pass| &mut pool.values[pass]);
        values[knob.place.1] = Value::new(formula.unwrap_or_else(|| knob.written.clone()), is_set);
    }
}
