//! An effect's programs, linked and ready for any number of instances.

use std::rc::Rc;

use grain_compiler::codegen::{self, Plan, SystemPlan, uniforms};

use crate::gl::{Guard, Program, Uniform};
use crate::params::ParamUniforms;
use crate::{Device, Error, Instance, store};

/// A compiled effect. It has no particles itself: each [`Instance`] has its own. Clones share the programs.
#[derive(Clone)]
pub struct Effect(pub(crate) Rc<Compiled>);

pub(crate) struct Compiled {
    pub device: Device,
    pub plan: Plan,
    pub systems: Vec<CompiledSystem>,
}

pub(crate) struct CompiledSystem {
    pub step: Pass,
    pub emitters: Vec<EmitterUniforms>,
    pub renderers: Vec<Pass>,
}

pub(crate) struct EmitterUniforms {
    pub births: Uniform,
    pub timing: Uniform,
    pub chance: Uniform,
}

/// A program, and where its uniforms are.
pub(crate) struct Pass {
    pub program: Rc<Program>,
    pub params: Vec<ParamUniforms>,
    pub shift: Uniform,
    pub capacity: Uniform,
    pub clock: Uniform,
    pub key: Uniform,
    pub mouse: Uniform,
    pub first: Uniform,
    pub camera: Uniform,
}

impl Effect {
    pub(crate) fn compile(device: &Device, plan: Plan) -> Result<Effect, Error> {
        let _guard = Guard::for_state(&device.0.gl, 1);
        let systems = plan.systems.iter().map(|system| compile_system(device, system)).collect::<Result<_, _>>()?;
        Ok(Effect(Rc::new(Compiled { device: device.clone(), plan, systems })))
    }

    /// A new instance, with no particles yet.
    pub fn instance(&self) -> Result<Instance, Error> {
        Instance::new(self)
    }

    #[doc(hidden)]
    pub fn plan(&self) -> &Plan {
        &self.0.plan
    }
}

fn compile_system(device: &Device, system: &SystemPlan) -> Result<CompiledSystem, Error> {
    store::check_fits(&device.0.gl, system)?;
    let step = Pass::link(device, &system.step, system)?;
    let emitter = |index: usize| EmitterUniforms {
        births: step.program.uniform(&uniforms::births(index)),
        timing: step.program.uniform(&uniforms::timing(index)),
        chance: step.program.uniform(&uniforms::chance(index)),
    };
    Ok(CompiledSystem {
        emitters: (0..system.emitters.len()).map(emitter).collect(),
        renderers: system
            .renderers
            .iter()
            .map(|renderer| Pass::link(device, &renderer.program, system))
            .collect::<Result<_, _>>()?,
        step,
    })
}

impl Pass {
    fn link(device: &Device, plan: &codegen::Program, system: &SystemPlan) -> Result<Pass, Error> {
        let program = device.program(
            &[(glow::VERTEX_SHADER, &plan.vertex), (glow::FRAGMENT_SHADER, &plan.fragment)],
            &system.location,
        )?;
        program.activate();
        program.set_samplers(uniforms::STATE, 0..system.layout.textures());
        Ok(Pass {
            params: plan.params.iter().map(|param| ParamUniforms::of(param, &program)).collect(),
            shift: program.uniform(uniforms::SHIFT),
            capacity: program.uniform(uniforms::CAPACITY),
            clock: program.uniform(uniforms::CLOCK),
            key: program.uniform(uniforms::KEY),
            mouse: program.uniform(uniforms::MOUSE),
            first: program.uniform(uniforms::FIRST),
            camera: program.uniform(uniforms::CAMERA),
            program,
        })
    }
}
