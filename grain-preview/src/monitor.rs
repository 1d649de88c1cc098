//! Looks at the particles now and then, for the inspector and the editor, and finds out what has gone wrong in them.

use std::time::{Duration, Instant};

use grain_compiler::codegen::{Build, Fault};
use grain_compiler::link::Spread;
use grain_compiler::{Code, Diagnostic, Effect};
use grain_runtime::{Device, Instance, Snapshot};

use crate::statistics;

/// After a look that took a while, this many times as long passes before the next. That keeps looks under 4% of the time.
const REST: u32 = 25;
const LEAST_REST: Duration = Duration::from_millis(250);
/// A replay that would take longer is given up.
const MOST_REPLAY_TIME: Duration = Duration::from_millis(500);

pub struct Monitor {
    device: Device,
    effect: Effect,
    /// The build that traces faults, made when first needed.
    tracer: Option<Instance>,
    /// The latest look, and its step.
    pub latest: Snapshot,
    steps: u64,
    pub spreads: Vec<Spread>,
    /// They stay until the next edit.
    pub warnings: Vec<Diagnostic>,
    ended: Instant,
    cost: Duration,
}

impl Monitor {
    pub fn new(device: Device, effect: Effect, instance: &Instance, latest: Snapshot) -> Monitor {
        let (steps, ended, cost) = (instance.steps(), Instant::now(), Duration::ZERO);
        Monitor { device, effect, tracer: None, latest, steps, spreads: Vec::new(), warnings: Vec::new(), ended, cost }
    }

    /// When the next look is due, if there is anything new to see. The inspector wants them as often as is bearable.
    pub fn due(&self, instance: &Instance, is_inspected: bool) -> Option<Instant> {
        let rest = if is_inspected { self.cost } else { (self.cost * REST).max(LEAST_REST) };
        (instance.steps() != self.steps || self.spreads.is_empty()).then(|| self.ended + rest)
    }

    /// Returns whether there are new warnings.
    pub fn look(&mut self, instance: &Instance) -> bool {
        let (start, known, now) = (Instant::now(), self.warnings.len(), instance.snapshot());
        let spreads = now.systems().flat_map(|(name, particles)| {
            particles.attributes().map(move |attribute| statistics::spread(name, particles, attribute))
        });
        self.spreads = spreads.collect();
        let has = |code: Code| self.warnings.iter().any(|warning| warning.code == code);
        let systems = &instance.effect().plan().systems;
        let may_loop = !has(Code::EndlessLoop) && systems.iter().any(|system| system.step.has_loops);
        let unsound =
            now.systems().enumerate().filter(|_| !has(Code::NotFinite)).find_map(|(system, (_, particles))| {
                statistics::first_unsound(particles).map(|(slot, name)| (system, slot, name))
            });
        if let Some((system, slot, name)) = unsound {
            let vague = || {
                Diagnostic::warning(
                    Code::NotFinite,
                    systems[system].location.clone(),
                    format!("`{name}` has turned NaN or infinite"),
                )
            };
            let warning = self.replay(instance.steps(), Code::NotFinite, Some((system, slot))).unwrap_or_else(vague);
            self.warnings.push(warning);
        } else if may_loop {
            // One step shows most endless loops; the first look covers a burst's emitter too.
            let warning = self.replay(self.steps + 1, Code::EndlessLoop, None);
            self.warnings.extend(warning);
        }
        (self.latest, self.steps, self.cost, self.ended) = (now, instance.steps(), start.elapsed(), Instant::now());
        self.warnings.len() > known
    }

    /// Runs the traced build from the previous look up to step `end`, and returns a fault of one kind, of the suspect
    /// particle if that has one.
    fn replay(&mut self, end: u64, code: Code, suspect: Option<(usize, usize)>) -> Option<Diagnostic> {
        if self.tracer.is_none() {
            self.tracer = self
                .device
                .compile(self.effect.plan_for(Build::Traced, self.device.target(None).ok()?).ok()?)
                .ok()?
                .instance()
                .ok();
        }
        let tracer = self.tracer.as_mut()?;
        tracer.restore(&self.latest).ok()?;
        if end < self.steps {
            tracer.restart();
        }
        tracer.run(1);
        // The first step holds the driver's compile.
        let start = Instant::now();
        while tracer.steps() < end && start.elapsed() < MOST_REPLAY_TIME {
            tracer.run(1);
        }
        tracer.effect().plan().systems.iter().enumerate().find_map(|(index, system)| {
            let particles = tracer.read(&system.name).ok()?;
            let (faults, first) =
                (particles.attribute(Fault::ATTRIBUTE).ok()?, suspect.filter(|suspect| suspect.0 == index));
            let slots = first.map(|(_, slot)| slot).into_iter().chain(0..particles.capacity());
            let found = slots.filter_map(|slot| system.step.faults.get((faults.get(slot)[0] as usize).checked_sub(1)?));
            found.map(Fault::diagnostic).find(|diagnostic| diagnostic.code == code)
        })
    }
}
