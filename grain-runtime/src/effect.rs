//! An effect's programs, linked and ready for any number of instances.

use std::rc::Rc;

use grain_compiler::codegen::{self, Plan, SystemPlan, uniforms};

use crate::bands::Bands;
use crate::gl::{Guard, Program, Uniform};
use crate::params::ParamUniforms;
use crate::{Device, Error, Instance, Picture, store};

/// A compiled effect. It has no particles itself: each [`Instance`] has its own. Clones share the programs.
#[derive(Clone)]
pub struct Effect(pub(crate) Rc<Compiled>);

pub(crate) struct Compiled {
    pub device: Device,
    pub plan: Plan,
    pub systems: Vec<CompiledSystem>,
    /// How many texture units its passes use.
    pub units: usize,
}

pub(crate) struct CompiledSystem {
    pub step: Pass,
    /// None if every slot is always stepped and drawn.
    pub probe: Option<Pass>,
    pub emitters: Vec<EmitterUniforms>,
    pub renderers: Vec<Pass>,
    /// The rate of each sub-emitter that it feeds.
    pub child_rates: Vec<Uniform>,
    /// The passes that count the parent's events, and sum them.
    pub events: Option<[Pass; 2]>,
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
    pub parent_size: Uniform,
    pub stride: Uniform,
    pub probed: Uniform,
    pub pictures: Vec<Rc<Picture>>,
    pub units: Units,
}

/// The first texture unit of each kind of sampler. The system's own state comes first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Units {
    pub parent: usize,
    pub sums: usize,
    pub pictures: usize,
}

impl Effect {
    pub(crate) fn compile(device: &Device, plan: Plan) -> Result<Effect, Error> {
        let _guard = Guard::for_state(&device.0.gl, 1);
        let systems: Vec<_> =
            plan.systems.iter().map(|system| compile_system(device, system, &plan)).collect::<Result<_, _>>()?;
        let units = systems
            .iter()
            .flat_map(CompiledSystem::passes)
            .map(|pass| pass.units.pictures + pass.pictures.len())
            .max()
            .unwrap_or(0);
        let most = device.0.gl.limit(glow::MAX_TEXTURE_IMAGE_UNITS).min(crate::gl::UNITS);
        if units > most {
            return Err(Error::Device(format!(
                "the state and the images of one pass take {units} textures, and this device's limit is {most}"
            )));
        }
        Ok(Effect(Rc::new(Compiled { device: device.clone(), plan, systems, units })))
    }

    /// A new instance, with no particles yet.
    pub fn instance(&self) -> Result<Instance, Error> {
        Instance::new(self)
    }

    #[doc(hidden)]
    pub fn plan(&self) -> &Plan {
        &self.0.plan
    }

    /// Each image of a system's step, then of its renderers.
    #[doc(hidden)]
    pub fn pictures(&self, system: usize) -> impl Iterator<Item = &Rc<Picture>> {
        self.0.systems[system].passes().flat_map(|pass| &pass.pictures)
    }
}

impl CompiledSystem {
    fn passes(&self) -> impl Iterator<Item = &Pass> {
        std::iter::once(&self.step).chain(&self.renderers)
    }
}

fn compile_system(device: &Device, system: &SystemPlan, plan: &Plan) -> Result<CompiledSystem, Error> {
    store::check_fits(&device.0.gl, &system.name, system.capacity.into(), &system.layout.parts())?;
    let parent = system.layout.textures();
    let sums = parent + system.parent.as_ref().map_or(0, |parent| plan.systems[parent.index].layout.textures());
    let units = Units { parent, sums, pictures: sums + usize::from(system.parent.is_some()) };
    let link = |program: &codegen::Program| Pass::link(device, program, system, units);
    let step = link(&system.step)?;
    let emitter = |index: usize| EmitterUniforms {
        births: step.program.uniform(&uniforms::births(index)),
        timing: step.program.uniform(&uniforms::timing(index)),
        chance: step.program.uniform(&uniforms::chance(index)),
    };
    let has_bands = Bands::awake(system.capacity as usize).are_several();
    Ok(CompiledSystem {
        probe: system.probe.as_ref().filter(|_| has_bands).map(link).transpose()?,
        child_rates: system
            .children
            .iter()
            .map(|&[child, emitter]| step.program.uniform(&uniforms::child_rate(child, emitter)))
            .collect(),
        events: match &system.parent {
            Some(parent) => Some([link(&parent.count)?, link(&parent.sum)?]),
            None => None,
        },
        emitters: (0..system.emitters.len()).map(emitter).collect(),
        renderers: system.renderers.iter().map(|renderer| link(&renderer.program)).collect::<Result<_, _>>()?,
        step,
    })
}

impl Pass {
    fn link(device: &Device, plan: &codegen::Program, system: &SystemPlan, units: Units) -> Result<Pass, Error> {
        let program = device.program(plan, units, &system.location)?;
        program.activate();
        program.set_samplers(uniforms::STATE, 0..units.parent);
        program.set_samplers(uniforms::PARENT_STATE, units.parent..units.sums);
        program.set_int(program.uniform(uniforms::SUMS), units.sums as i32);
        plan.images
            .iter()
            .zip(units.pictures..)
            .for_each(|(image, unit)| program.set_int(program.uniform(&image.uniform), unit as i32));
        Ok(Pass {
            units,
            pictures: plan
                .images
                .iter()
                .map(|image| device.picture(image, &system.location))
                .collect::<Result<_, _>>()?,
            parent_size: program.uniform(uniforms::PARENT_SIZE),
            stride: program.uniform(uniforms::STRIDE),
            probed: program.uniform(uniforms::PROBED),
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
