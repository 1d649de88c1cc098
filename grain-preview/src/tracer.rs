//! Replays steps on the traced build of an effect, to find the statement at fault.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec2;
use grain_compiler::codegen::{Build, Fault};
use grain_compiler::{Code, Diagnostic, Effect};
use grain_runtime::{Device, Instance, Snapshot};

use crate::Canvas;
use crate::camera::Camera;

/// A replay that would take longer is given up.
const MOST_REPLAY_TIME: Duration = Duration::from_millis(500);
/// Of the picture in which renderers draw their faults.
const SIDE: u32 = 256;

pub struct Tracer {
    gl: Arc<glow::Context>,
    device: Device,
    effect: Effect,
    /// Made when first needed.
    instance: Option<Instance>,
}

impl Tracer {
    pub fn new(gl: Arc<glow::Context>, device: Device, effect: Effect) -> Tracer {
        Tracer { gl, device, effect, instance: None }
    }

    /// Runs from `from` up to step `end`, or from the start if that lies before it.
    pub fn replay(&mut self, from: &Snapshot, end: u64) -> Option<()> {
        if self.instance.is_none() {
            let plan = self.effect.plan_for(Build::Traced, self.device.target(None).ok()?).ok()?;
            self.instance = self.device.compile(plan).ok()?.instance().ok();
        }
        let instance = self.instance.as_mut()?;
        instance.restore(from).ok()?;
        if end < instance.steps() {
            instance.restart();
        }
        instance.run(1);
        // The first step holds the driver's compile.
        let start = Instant::now();
        while instance.steps() < end && start.elapsed() < MOST_REPLAY_TIME {
            instance.run(1);
        }
        Some(())
    }

    /// One of this kind in the last replay, of the suspect system and slot if that has one.
    pub fn step_fault(&self, code: Code, suspect: Option<(usize, usize)>) -> Option<Diagnostic> {
        let instance = self.instance.as_ref()?;
        instance.effect().plan().systems.iter().enumerate().find_map(|(index, system)| {
            let particles = instance.read(&system.name).ok()?;
            let (faults, first) =
                (particles.attribute(Fault::ATTRIBUTE).ok()?, suspect.filter(|suspect| suspect.0 == index));
            let slots = first.map(|(_, slot)| slot).into_iter().chain(0..particles.capacity());
            let found = slots.filter_map(|slot| system.step.faults.get((faults.get(slot)[0] as usize).checked_sub(1)?));
            found.map(Fault::diagnostic).find(|diagnostic| diagnostic.code == code)
        })
    }

    /// One in a frame at the end of the last replay.
    pub fn render_fault(&self, camera: &Camera) -> Option<Diagnostic> {
        let (instance, canvas) = (self.instance.as_ref()?, Canvas::new(&self.gl, [SIDE; 2]).ok()?);
        canvas.begin([0.0; 3]);
        instance.render(&camera.matrix(Vec2::splat(SIDE as f32)).to_cols_array());
        let index = canvas.read().pixels().find_map(|pixel| Fault::index_of_color(pixel.0))?;
        instance.effect().plan().render_faults.get(index).map(Fault::diagnostic)
    }
}
