//! The values of params and emission rates, and their way into uniforms.

use grain_compiler::codegen::Param;
use grain_compiler::effect::Formula;

use crate::clock::Moment;
use crate::gl::{Program, Uniform};

pub(crate) struct ParamUniforms {
    values: Vec<Uniform>,
    override_switch: Option<Uniform>,
}

impl ParamUniforms {
    pub fn of(param: &Param, program: &Program) -> Self {
        Self {
            values: param.uniforms.iter().map(|name| program.uniform(name)).collect(),
            override_switch: param.override_switch.as_ref().map(|name| program.uniform(name)),
        }
    }

    pub fn set(&self, program: &Program, value: &Value, moment: &Moment) {
        if let Some(switch) = self.override_switch {
            program.set_int(switch, value.is_overridden.into());
        }
        if self.override_switch.is_none() || value.is_overridden {
            let numbers = value.at(moment.clock.time(), moment.mouse).map(|number| number as f32);
            self.values
                .iter()
                .for_each(|&uniform| program.set_floats(uniform, &numbers[..value.formula.ty().components()]));
        }
    }
}

/// One instance's value for a param or an emitter.
#[derive(Clone)]
pub(crate) struct Value {
    pub formula: Formula,
    /// The formula's result if that never changes.
    pub fixed: Option<[f64; 4]>,
    /// The host has replaced the effect file's value.
    pub is_overridden: bool,
}

impl Value {
    pub fn new(formula: Formula, is_overridden: bool) -> Self {
        Self { fixed: formula.fixed().and(formula.evaluate(0.0, [0.0; 2])), formula, is_overridden }
    }

    pub fn at(&self, time: f64, mouse: [f64; 2]) -> [f64; 4] {
        self.fixed.or_else(|| self.formula.evaluate(time, mouse)).unwrap_or_default()
    }
}
