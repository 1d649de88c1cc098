//! The particles of a window in real time, and the camera on them.

use std::time::{Duration, Instant};

use grain_compiler::codegen::Plan;
use grain_runtime::Instance;

use crate::camera::{Bounds, Camera};
use crate::monitor::Monitor;

/// The most time that a frame gives to simulation. A slow machine then runs slowly, and stays responsive.
pub const FRAME_BUDGET: Duration = Duration::from_millis(25);
/// For how long after a start the camera follows particles that spread.
const FITTING_TIME: f64 = 6.0;

pub struct Running {
    pub instance: Instance,
    pub monitor: Monitor,
    pub camera: Camera,
    pub is_paused: bool,
    /// It multiplies the effect's own speed.
    pub speed: f64,
    /// The step that a seek is on its way to.
    pub target: Option<u64>,
    /// The end of the timeline.
    pub furthest: u64,
    /// Simulated seconds that are due but not yet stepped.
    debt: f64,
    /// What the camera has been fitted to so far, and the step of the next look.
    fitting: Option<(Option<Bounds>, u64)>,
}

impl Running {
    pub fn new(instance: Instance, monitor: Monitor) -> Running {
        let camera = Camera::of(instance.effect().plan());
        let mut running = Running {
            instance,
            monitor,
            camera,
            is_paused: false,
            speed: 1.0,
            target: None,
            furthest: 0,
            debt: 0.0,
            fitting: None,
        };
        running.reset_camera();
        running
    }

    pub fn plan(&self) -> &Plan {
        self.instance.effect().plan()
    }

    pub fn reset_camera(&mut self) {
        self.camera = Camera::of(self.plan());
        self.fitting = self.plan().view.extent.is_none().then_some((None, self.instance.steps()));
    }

    /// The camera, which from now on moves only when the user moves it.
    pub fn steer(&mut self) -> &mut Camera {
        self.fitting = None;
        &mut self.camera
    }

    pub fn fit(&mut self) {
        if let Some(bounds) = Bounds::of_most(&self.instance) {
            self.steer().fit(bounds);
        }
    }

    /// An earlier step is reached by replaying from the start.
    pub fn seek(&mut self, step: u64) {
        if step < self.instance.steps() {
            self.instance.restart();
        }
        self.target = Some(step);
    }

    pub fn single_step(&mut self) {
        self.is_paused = true;
        self.seek(self.instance.steps() + 1);
    }

    pub fn is_moving(&self) -> bool {
        !self.is_paused || self.target.is_some()
    }

    /// Simulates what is due after `elapsed` real time, and returns the number of steps. `finish` waits for the GPU.
    pub fn advance(&mut self, elapsed: Duration, finish: impl Fn()) -> u64 {
        let (step, start, before) = (self.plan().step, Instant::now(), self.instance.steps());
        if !self.is_paused {
            self.debt += elapsed.as_secs_f64().min(0.25) * self.plan().speed * self.speed;
        }
        let mut goal = self.target.unwrap_or(before.saturating_add((self.debt / step) as u64));
        // The prewarm is a seek, so that a long one leaves the window responsive.
        if before < goal && before < self.plan().prewarm {
            goal = *self.target.insert(goal.max(self.plan().prewarm + 1));
        }
        self.debt %= step;
        while self.instance.steps() < goal && start.elapsed() < FRAME_BUDGET {
            self.instance.run(1);
            if self.instance.steps() < goal {
                finish();
            }
        }
        self.target.take_if(|target| self.instance.steps() >= *target);
        self.furthest = self.furthest.max(self.instance.steps());
        self.follow_particles();
        self.instance.steps() - before
    }

    fn follow_particles(&mut self) {
        let steps_in_a_second = self.plan().speed / self.plan().step;
        let Some((bounds, next_look)) =
            self.fitting.as_mut().filter(|(_, next_look)| self.instance.steps() > *next_look)
        else {
            return;
        };
        *next_look = self.instance.steps() + (steps_in_a_second / 10.0) as u64;
        *bounds = [*bounds, Bounds::of_most(&self.instance)].into_iter().flatten().reduce(Bounds::union);
        if let Some(bounds) = *bounds {
            self.camera.fit(bounds);
            self.fitting.take_if(|_| self.instance.steps() as f64 > FITTING_TIME * steps_in_a_second);
        }
    }
}
