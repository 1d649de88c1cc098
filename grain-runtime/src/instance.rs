//! A running effect.

use grain_compiler::codegen::{Param, SystemPlan};
use grain_compiler::effect::{Formula, Mode};
use grain_compiler::types::Type;

use crate::clock::{Clock, Moment};
use crate::gl::Guard;
use crate::params::Value;
use crate::pool::{Pool, programs};
use crate::{Effect, Error, Particles};

/// One run of an [`Effect`], with its own particles, time and param values.
///
/// Every method leaves the host's GL state as it found it.
pub struct Instance {
    pub(crate) effect: Effect,
    pub(crate) moment: Moment,
    pub(crate) pools: Vec<Pool>,
}

impl Instance {
    pub(crate) fn new(effect: &Effect) -> Result<Self, Error> {
        let plan = effect.plan();
        let _guard = Guard::for_state(&effect.0.device.0.gl, 1);
        let pools = (0..plan.systems.len()).map(|index| Pool::empty(&effect.0, index)).collect::<Result<_, _>>()?;
        Ok(Instance {
            effect: effect.clone(),
            moment: Moment { clock: Clock::new(plan.step), seed: plan.seed, mouse: [0.0; 2] },
            pools,
        })
    }

    pub(crate) fn guard(&self) -> Guard {
        Guard::for_state(&self.effect.0.device.0.gl, self.effect.0.units)
    }

    /// Simulates one step, of the length that the effect file gives. The first is preceded by its `prewarm`.
    ///
    /// No occlusion query, conditional rendering or transform feedback of the host's may be under way.
    pub fn step(&mut self) {
        self.run(1 + if self.steps() == 0 { self.effect.plan().prewarm } else { 0 });
    }

    /// Exactly so many steps. Those of the `prewarm` count.
    #[doc(hidden)]
    pub fn run(&mut self, steps: u64) {
        let _guard = self.guard();
        for _ in 0..steps {
            self.moment.clock.steps += 1;
            for index in 0..self.pools.len() {
                let (earlier, rest) = self.pools.split_at_mut(index);
                let (own, later) = rest.split_at_mut(1);
                own[0].step(&self.effect.0, &self.moment, earlier, later);
            }
        }
    }

    /// Draws into the bound framebuffer and viewport. `camera` goes to `uMVP`, column by column.
    ///
    /// The host's depth test and scissor apply. Particles write no depth.
    pub fn render(&self, camera: &[f32; 16]) {
        let _guard = Guard::for_drawing(&self.effect.0.device.0.gl, self.effect.0.units);
        self.pools.iter().for_each(|pool| pool.render(&self.effect.0, &self.moment, camera));
    }

    /// Removes every particle and goes back to time 0. The values that were set stay.
    pub fn restart(&mut self) {
        let _guard = self.guard();
        self.moment.clock = Clock::new(self.effect.plan().step);
        self.pools.iter_mut().for_each(|pool| pool.restart(&self.effect.0));
    }

    /// The steps simulated so far, with those of the `prewarm`.
    pub fn steps(&self) -> u64 {
        self.moment.clock.steps
    }

    /// The seconds simulated so far.
    pub fn time(&self) -> f64 {
        self.moment.clock.time()
    }

    /// Chooses the random numbers from the next step on. Instances with one seed run alike.
    pub fn set_seed(&mut self, seed: u64) {
        self.moment.seed = seed;
    }

    /// Sets what `mouse` is in the effect file's expressions, in world units.
    pub fn set_mouse(&mut self, position: [f32; 2]) {
        self.moment.mouse = position.map(f64::from);
    }

    /// Replaces the effect file's value of a param. `value` has one number for each component.
    ///
    /// `name` sets the param in every entry that has it. `SCRIPT.NAME`, `SYSTEM.NAME` and `SYSTEM.SCRIPT.NAME` set
    /// it in fewer. After an error nothing has changed.
    pub fn set_param(&mut self, name: &str, value: &[f32]) -> Result<(), Error> {
        let numbers: Vec<f64> = value.iter().copied().map(f64::from).collect();
        self.set_formula(name, |ty| match ty.components() == numbers.len() {
            true => Ok(Formula::constant(&grain_compiler::Value::floats(&numbers))),
            false => Err(format!("it is a `{ty}`, so it takes {} numbers, not {}", ty.components(), numbers.len())),
        })
    }

    #[doc(hidden)]
    pub fn set_formula(&mut self, name: &str, formula: impl Fn(Type) -> Result<Formula, String>) -> Result<(), Error> {
        let systems = &self.effect.0.plan.systems;
        let mut changes = Vec::new();
        for (system, pool) in systems.iter().zip(&mut self.pools) {
            let params = programs(system).flat_map(|program| &program.params).zip(pool.values.iter_mut().flatten());
            for (param, value) in params.filter(|(param, _)| is_named(system, param, name)) {
                let formula = formula(param.formula.ty())
                    .map_err(|reason| Error::Usage(format!("cannot set `{name}`: {reason}")))?;
                changes.push((value, formula));
            }
        }
        if changes.is_empty() {
            let known = systems.iter().flat_map(programs).flat_map(|program| &program.params).map(|param| &param.name);
            return Err(Error::unknown("param", name, known));
        }
        changes.into_iter().for_each(|(value, formula)| *value = Value::new(formula, true));
        Ok(())
    }

    /// Makes the first emitter of a system give `count` more births at the start of the next step.
    pub fn burst(&mut self, system: &str, count: u32) -> Result<(), Error> {
        let index = self.system_index(system)?;
        let emitter = self.effect.plan().systems[index]
            .emitters
            .iter()
            .position(|emitter| emitter.mode != Mode::Chance && !emitter.is_fed);
        let emitter = emitter.ok_or_else(|| {
            Error::Usage(format!("`{system}` has no emitter with a `rate` or a `burst` and no `parent`"))
        })?;
        self.pools[index].progress[emitter].requested += u64::from(count);
        Ok(())
    }

    /// The names of the systems, in the effect file's order.
    pub fn systems(&self) -> impl Iterator<Item = &str> {
        self.effect.plan().systems.iter().map(|system| system.name.as_str())
    }

    pub(crate) fn system_index(&self, name: &str) -> Result<usize, Error> {
        self.systems().position(|known| known == name).ok_or_else(|| Error::unknown("system", name, self.systems()))
    }

    /// Copies a system's state from the GPU. This waits for the steps so far to finish.
    pub fn read(&self, system: &str) -> Result<Particles, Error> {
        let _guard = self.guard();
        Ok(self.pools[self.system_index(system)?].read(&self.effect.0))
    }

    /// The effect that this runs.
    pub fn effect(&self) -> &Effect {
        &self.effect
    }

    /// Goes on with another version of the effect, and that version's values.
    ///
    /// Systems and their attributes are matched by name and keep their particles. After an error nothing has changed.
    pub fn replace_effect(&mut self, effect: &Effect) -> Result<(), Error> {
        let _guard = self.guard();
        let (old_plan, new_plan) = (self.effect.plan(), effect.plan());
        let is_same_shape = |old: &SystemPlan, new: &SystemPlan| {
            let places = |system: &SystemPlan| {
                system
                    .layout
                    .attributes
                    .iter()
                    .map(|placement| (placement.name.clone(), placement.size()))
                    .collect::<Vec<_>>()
            };
            old_plan.backend == new_plan.backend && old.capacity == new.capacity && places(old) == places(new)
        };
        // A system that is renamed in place is still the same one.
        let earlier = |index: usize| {
            let was_renamed =
                old_plan.systems.get(index).is_some_and(|old| new_plan.systems.iter().all(|new| new.name != old.name));
            self.system_index(&new_plan.systems[index].name).ok().or(was_renamed.then_some(index))
        };
        let mut successors = Vec::new();
        for (index, new) in new_plan.systems.iter().enumerate() {
            let earlier = earlier(index);
            let keeps_store = earlier.is_some_and(|old| is_same_shape(&old_plan.systems[old], new));
            let mut fresh = if keeps_store { None } else { Some(Pool::empty(&effect.0, index)?) };
            if let Some((fresh, old)) = fresh.as_mut().zip(earlier) {
                fresh.write(&effect.0, &self.pools[old].read(&self.effect.0));
            }
            let sums = if fresh.is_none() { Pool::sums(&effect.0, index)? } else { None };
            successors.push((earlier, fresh, sums));
        }
        let mut old_pools: Vec<_> = self.pools.drain(..).map(Some).collect();
        for (index, (earlier, fresh, sums)) in successors.into_iter().enumerate() {
            let Some(mut old) = earlier.and_then(|old| old_pools[old].take()) else {
                self.pools.extend(fresh);
                continue;
            };
            let (cursor, progress) = (old.cursor, std::mem::take(&mut old.progress));
            let mut pool = fresh.unwrap_or_else(|| old.moved(&effect.0, index, sums));
            pool.cursor = cursor % new_plan.systems[index].capacity as usize;
            pool.progress.iter_mut().zip(progress).for_each(|(progress, earlier)| *progress = earlier);
            self.pools.push(pool);
        }
        if new_plan.seed != old_plan.seed {
            self.moment.seed = new_plan.seed;
        }
        self.moment.clock.set_step(new_plan.step);
        self.effect = effect.clone();
        Ok(())
    }
}

fn is_named(system: &SystemPlan, param: &Param, name: &str) -> bool {
    let Some(owner) = name.strip_suffix(param.name.as_str()) else { return false };
    let Some(owner) = owner.strip_suffix('.') else { return owner.is_empty() };
    owner == system.name || owner == param.script || owner == format!("{}.{}", system.name, param.script)
}
