//! One system of one instance: its particles, its place in the ring, and its values.

use grain_compiler::codegen::{Backend, Program, SystemPlan};
use grain_compiler::effect::Mode;

use crate::bands::Bands;
use crate::clock::Moment;
use crate::effect::{Compiled, Pass};
use crate::emission::{self, Births, Progress};
use crate::gl::Query;
use crate::params::Value;
use crate::store::{self, Store};
use crate::{Error, Particles};

/// A probe of a buffer draws every living slot, so after one that finds life this many steps go without.
const FEEDBACK_PROBE_REST: u32 = 3;

pub(crate) struct Pool {
    /// Its place among the effect's systems.
    index: usize,
    store: Store,
    /// Room for the prefix sum over the parent's events.
    sums: Option<Store>,
    bands: Bands,
    query: Query,
    /// Steps until the next probe.
    rest: u32,
    /// The slot of the ring's next birth.
    pub cursor: usize,
    pub progress: Vec<Progress>,
    pub amounts: Vec<Value>,
    /// The params of the step, then those of each renderer.
    pub values: Vec<Vec<Value>>,
}

/// The step's program, then each renderer's.
pub(crate) fn programs(system: &SystemPlan) -> impl Iterator<Item = &Program> {
    std::iter::once(&system.step).chain(system.renderers.iter().map(|renderer| &renderer.program))
}

impl Pool {
    /// A pool for `store`, whose particles are not looked at.
    fn new(effect: &Compiled, index: usize, store: Store, sums: Option<Store>, query: Query) -> Pool {
        let plan = &effect.plan.systems[index];
        let values =
            |program: &Program| program.params.iter().map(|param| Value::new(param.formula.clone(), false)).collect();
        Pool {
            index,
            store,
            sums,
            bands: Bands::awake(plan.capacity as usize),
            query,
            rest: 0,
            cursor: 0,
            progress: vec![Progress::default(); plan.emitters.len()],
            amounts: plan.emitters.iter().map(|emitter| Value::new(emitter.amount.clone(), false)).collect(),
            values: programs(plan).map(values).collect(),
        }
    }

    pub fn empty(effect: &Compiled, index: usize) -> Result<Pool, Error> {
        let (gl, plan) = (&effect.device.0.gl, &effect.plan.systems[index]);
        let store = Store::new(gl, effect.plan.backend, plan.capacity as usize, plan.layout.parts())?;
        let mut pool = Pool::new(effect, index, store, Pool::sums(effect, index)?, Query::new(gl)?);
        pool.forget_life(effect);
        Ok(pool)
    }

    /// The same particles, as a system of another effect that has the same capacity and layout.
    pub fn moved(self, effect: &Compiled, index: usize, sums: Option<Store>) -> Pool {
        Pool::new(effect, index, self.store, sums, self.query)
    }

    pub fn sums(effect: &Compiled, index: usize) -> Result<Option<Store>, Error> {
        let parent = effect.plan.systems[index].parent.as_ref().map(|parent| &effect.plan.systems[parent.index]);
        let sums = |parent: &SystemPlan| {
            Store::new(&effect.device.0.gl, Backend::PingPong, parent.capacity as usize, store::whole_parts(1))
        };
        parent.map(sums).transpose()
    }

    /// Leaves the parent's state and the sums of its events bound for the step. Returns the parent's size.
    fn sum_events(&mut self, effect: &Compiled, earlier: &[Pool]) -> Option<[i32; 2]> {
        let (parent, [count, sum]) =
            (effect.plan.systems[self.index].parent.as_ref()?.index, effect.systems[self.index].events.as_ref()?);
        let (sums, capacity, device) = (self.sums.as_mut()?, effect.plan.systems[parent].capacity, &effect.device.0);
        let size = [capacity as i32, store::shift(capacity as usize) as i32];
        earlier[parent].store.bind(count.units.parent);
        count.program.activate();
        sums.step_all(device, count.units.sums);
        sum.program.activate();
        sum.program.set_ints(sum.parent_size, size);
        for stride in (0..).map(|pass| 1 << (2 * pass)).take_while(|&stride| stride < size[0]) {
            sum.program.set_int(sum.stride, stride);
            sums.step_all(device, sum.units.sums);
        }
        sums.bind(sum.units.sums);
        Some(size)
    }

    /// An emitter's chance, or its births for each parent, in this step.
    fn amount(&self, effect: &Compiled, emitter: usize, moment: &Moment) -> f64 {
        let is_on = emission::is_on(&effect.plan.systems[self.index].emitters[emitter].schedule, moment);
        if is_on { self.amounts[emitter].at(moment.clock.time(), moment.mouse)[0].max(0.0) } else { 0.0 }
    }

    pub fn restart(&mut self, effect: &Compiled) {
        self.store.fill(0.0);
        self.forget_life(effect);
        self.cursor = 0;
        self.progress.fill(Progress::default());
    }

    /// Without a probe, the bands stay awake.
    fn forget_life(&mut self, effect: &Compiled) {
        if effect.systems[self.index].probe.is_some() {
            self.bands.clear();
        }
    }

    /// Attributes are matched by name.
    pub fn write(&mut self, effect: &Compiled, particles: &Particles) {
        let plan = &effect.plan.systems[self.index];
        self.store.write(&particles.rearranged(&plan.layout, plan.capacity as usize).state);
        self.bands.wake(0, plan.capacity as usize);
    }

    pub fn read(&self, effect: &Compiled) -> Particles {
        Particles { layout: effect.plan.systems[self.index].layout.clone(), state: self.store.read() }
    }

    fn prepare(&self, effect: &Compiled, pass: &Pass, values: &[Value], moment: &Moment) {
        let (program, capacity) = (&pass.program, effect.plan.systems[self.index].capacity);
        program.activate();
        program.set_int(pass.capacity, capacity as i32);
        program.set_int(pass.shift, store::shift(capacity as usize) as i32);
        program.set_floats(pass.clock, &[moment.clock.time() as f32, moment.clock.step as f32]);
        program.set_floats(pass.mouse, &moment.mouse.map(|coordinate| coordinate as f32));
        program.set_uints(pass.key, moment.clock.key(moment.seed, self.index));
        pass.params.iter().zip(values).for_each(|(uniforms, value)| uniforms.set(program, value, moment));
        pass.pictures.iter().zip(pass.units.pictures..).for_each(|(picture, unit)| picture.texture.bind(unit));
    }

    /// `earlier` and `later` are the instance's other pools.
    pub fn step(&mut self, effect: &Compiled, moment: &Moment, earlier: &[Pool], later: &[Pool]) {
        if let Some(found_life) = self.query.answer() {
            self.bands.end_probe(found_life);
            self.rest = if found_life && effect.plan.backend == Backend::Feedback { FEEDBACK_PROBE_REST } else { 0 };
        }
        let parent_size = self.sum_events(effect, earlier);
        let (plan, compiled) = (&effect.plan.systems[self.index], &effect.systems[self.index]);
        let (program, clock) = (&compiled.step.program, moment.clock);
        self.prepare(effect, &compiled.step, &self.values[0], moment);
        program.set_ints(compiled.step.parent_size, parent_size.unwrap_or_default());
        for (&[child, emitter], &rate) in plan.children.iter().zip(&compiled.child_rates) {
            program.set_floats(rate, &[later[child - self.index - 1].amount(effect, emitter, moment) as f32]);
        }
        for (index, (emitter, uniforms)) in plan.emitters.iter().zip(&compiled.emitters).enumerate() {
            if emitter.mode == Mode::Chance {
                program.set_floats(uniforms.chance, &[self.amount(effect, index, moment) as f32]);
                continue;
            }
            if emitter.is_fed {
                let each = if emitter.mode == Mode::Rate {
                    1
                } else {
                    self.amount(effect, index, moment).min(268_435_456.0) as i32
                };
                program.set_ints(uniforms.births, [0, each]);
                continue;
            }
            let births = self.progress[index].advance(emitter.mode, &emitter.schedule, &self.amounts[index], moment);
            let (first, births) = self.take_slots(births, plan.capacity.into());
            self.bands.wake(first as usize, births.count as usize);
            program.set_ints(uniforms.births, [first as i32, births.count as i32]);
            let timing = [clock.start() + births.delay, clock.step - births.delay, births.spacing];
            program.set_floats(uniforms.timing, &timing.map(|seconds| seconds as f32));
        }
        let set_first = |first: i32| program.set_int(compiled.step.first, first);
        self.store.step(&effect.device.0, 0, self.bands.to_step(), set_first);
        self.bands.end_step();
        match &compiled.probe {
            Some(_) if self.rest > 0 => self.rest -= 1,
            Some(probe) if !self.query.is_pending() => self.probe(effect, probe, moment),
            _ => {}
        }
    }

    fn probe(&mut self, effect: &Compiled, pass: &Pass, moment: &Moment) {
        let Some(slots) = self.bands.start_probe() else { return };
        self.prepare(effect, pass, &[], moment);
        pass.program.set_ints(pass.probed, [slots.start as i32, slots.end as i32]);
        effect.device.0.scratch.target();
        self.query.ask(|| self.store.probe(&effect.device.0, slots));
    }

    /// Moves the ring on. Returns the births that are not replaced within the step, and the first one's slot.
    fn take_slots(&mut self, births: Births, capacity: u64) -> (u64, Births) {
        let replaced = births.count.saturating_sub(capacity);
        let first = (self.cursor as u64 + replaced % capacity) % capacity;
        let count = births.count - replaced;
        self.cursor = ((first + count) % capacity) as usize;
        (first, Births { count, delay: births.delay + replaced as f64 * births.spacing, ..births })
    }

    pub fn render(&self, effect: &Compiled, moment: &Moment, camera: &[f32; 16]) {
        let plan = &effect.plan.systems[self.index];
        for ((renderer, pass), values) in
            plan.renderers.iter().zip(&effect.systems[self.index].renderers).zip(&self.values[1..])
        {
            self.prepare(effect, pass, values, moment);
            pass.program.set_floats(pass.camera, camera);
            effect.device.0.geometry.blend(renderer.blend);
            let set_first = |first: i32| pass.program.set_int(pass.first, first);
            self.bands.to_draw().for_each(|slots| self.store.draw(&effect.device.0, renderer.shape, slots, set_first));
        }
    }
}
