//! An export from the window. It runs on a copy of the particles, a little in each frame.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use grain_runtime::Instance;

use super::{Recording, draw};
use crate::camera::Camera;
use crate::running::{FRAME_BUDGET, Running};
use crate::{Canvas, Error};

pub struct Film {
    pub path: PathBuf,
    instance: Instance,
    camera: Camera,
    canvas: Canvas,
    recording: Recording,
    steps: u64,
    steps_left: u64,
}

impl Film {
    /// Takes the next `seconds`, or for a single PNG this moment.
    pub fn start(
        gl: &Arc<glow::Context>,
        running: &Running,
        path: PathBuf,
        size: [u32; 2],
        seconds: f64,
    ) -> Result<Film, Error> {
        let (plan, mut instance) = (running.plan(), running.instance.effect().instance()?);
        instance.restore(&running.instance.snapshot())?;
        let recording = Recording::new(&path, plan)?;
        let steps = if recording.is_still() { 0 } else { (seconds * plan.speed / plan.step).round() as u64 };
        Ok(Film {
            path,
            instance,
            camera: running.camera,
            canvas: Canvas::new(gl, size)?,
            recording,
            steps,
            steps_left: steps,
        })
    }

    pub fn progress(&self) -> f32 {
        1.0 - self.steps_left as f32 / self.steps.max(1) as f32
    }

    /// Returns the film if there is more to do.
    pub fn advance(mut self) -> Result<Option<Film>, Error> {
        let start = Instant::now();
        while start.elapsed() < FRAME_BUDGET {
            if self.steps_left > 0 {
                self.instance.step();
                self.steps_left -= 1;
            }
            if self.recording.wants(self.steps_left) {
                draw(&self.canvas, &self.instance, &self.camera);
                self.recording.add(&self.canvas.read())?;
            }
            if self.steps_left == 0 {
                return self.recording.finish().map(|()| None);
            }
        }
        Ok(Some(self))
    }
}
