//! Looks at the particles now and then, for the inspector and the editor, and finds out what has gone wrong in them.

use std::time::{Duration, Instant};

use grain_compiler::codegen::SystemPlan;
use grain_compiler::link::Spread;
use grain_compiler::{Code, Diagnostic};
use grain_runtime::{Instance, Snapshot};

use crate::camera::Camera;
use crate::statistics;
use crate::tracer::Tracer;

/// After a look that took a while, this many times as long passes before the next. That keeps looks under 4% of the time.
const REST: u32 = 25;
const LEAST_REST: Duration = Duration::from_millis(250);

pub struct Monitor {
    tracer: Tracer,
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
    pub fn new(tracer: Tracer, instance: &Instance, latest: Snapshot) -> Monitor {
        let (steps, ended, cost) = (instance.steps(), Instant::now(), Duration::ZERO);
        Monitor { tracer, latest, steps, spreads: Vec::new(), warnings: Vec::new(), ended, cost }
    }

    /// When the next look is due, if there is anything new to see. The inspector wants them as often as is bearable.
    pub fn due(&self, instance: &Instance, is_inspected: bool) -> Option<Instant> {
        let rest = if is_inspected { self.cost } else { (self.cost * REST).max(LEAST_REST) };
        (instance.steps() != self.steps || self.spreads.is_empty()).then(|| self.ended + rest)
    }

    /// Returns whether there are new warnings.
    pub fn look(&mut self, instance: &Instance, camera: &Camera) -> bool {
        let (start, known, now) = (Instant::now(), self.warnings.len(), instance.snapshot());
        let spreads = now.systems().flat_map(|(name, particles)| {
            particles.attributes().map(move |attribute| statistics::spread(name, particles, attribute))
        });
        self.spreads = spreads.collect();
        let has = |code: Code| self.warnings.iter().any(|warning| warning.code == code);
        let systems = &instance.effect().plan().systems;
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
            let replayed = self.tracer.replay(&self.latest, instance.steps());
            let warning = replayed.and_then(|()| self.tracer.step_fault(Code::NotFinite, Some((system, slot))));
            self.warnings.push(warning.unwrap_or_else(vague));
        } else if !has(Code::EndlessLoop) {
            let warning = self.endless_loop(systems, camera);
            self.warnings.extend(warning);
        }
        (self.latest, self.steps, self.cost, self.ended) = (now, instance.steps(), start.elapsed(), Instant::now());
        self.warnings.len() > known
    }

    fn endless_loop(&mut self, systems: &[SystemPlan], camera: &Camera) -> Option<Diagnostic> {
        let in_step = systems.iter().any(|system| system.step.has_loops);
        let in_frame = systems.iter().flat_map(|system| &system.renderers).any(|renderer| renderer.program.has_loops);
        if !in_step && !in_frame {
            return None;
        }
        // One step shows most endless loops; the first look covers a burst's emitter too.
        self.tracer.replay(&self.latest, self.steps + 1)?;
        if in_step && let Some(fault) = self.tracer.step_fault(Code::EndlessLoop, None) {
            return Some(fault);
        }
        if in_frame { self.tracer.render_fault(camera) } else { None }
    }
}
