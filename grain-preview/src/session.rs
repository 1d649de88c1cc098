//! A running preview, apart from its window: the project, the particles, the camera and the current errors.

use std::time::{Duration, Instant};

use glam::Vec2;
use grain_compiler::codegen::Plan;
use grain_compiler::link::{FromPreview, ToPreview};
use grain_compiler::workspace::Change;
use grain_compiler::{Code, report};
use grain_runtime::{Device, Instance};

use crate::camera::{Bounds, Camera};
use crate::project::Project;
use crate::{Error, Options, link};

/// The most time that a frame gives to simulation. A slow machine then runs slowly, and stays responsive.
const FRAME_BUDGET: Duration = Duration::from_millis(25);
/// For how long after a start the camera follows particles that spread.
const FITTING_TIME: f64 = 6.0;

pub struct Session {
    pub project: Project,
    options: Options,
    device: Device,
    /// None until the effect has been free of errors once.
    pub running: Option<Running>,
    /// Why the latest version does not run.
    pub failure: Option<Error>,
    /// The editor has changed a file that counts.
    pub is_edited: bool,
}

pub struct Running {
    pub instance: Instance,
    pub camera: Camera,
    /// Simulated seconds that are due but not yet stepped.
    debt: f64,
    /// What the camera has been fitted to so far, and the step of the next look.
    fitting: Option<(Option<Bounds>, u64)>,
}

impl Session {
    /// Errors in the user's files are shown and waited out. Only what no edit can mend is returned.
    pub fn start(project: Project, options: Options, device: Device) -> Result<Session, Error> {
        let mut session = Session { project, options, device, running: None, failure: None, is_edited: false };
        session.reload();
        session.failure.take_if(|failure| !matches!(failure, Error::Invalid(_))).map_or(Ok(session), Err)
    }

    /// Takes up the files as they are now. If they have errors, the last good version runs on.
    pub fn reload(&mut self) {
        self.failure = self.try_reload().err();
        let diagnostics = if let Some(Error::Invalid(diagnostics)) = &self.failure { &diagnostics[..] } else { &[] };
        if self.options.linked {
            // The server finds the others itself.
            link::send(&FromPreview::Diagnostics(
                diagnostics.iter().filter(|diagnostic| diagnostic.code == Code::Driver).map(Into::into).collect(),
            ));
        } else {
            report::print(diagnostics);
        }
    }

    pub fn hear(&mut self, message: &ToPreview) {
        if let ToPreview::Text { path, text } = message {
            let change = self.project.workspace.set_text(path, text.clone());
            self.is_edited |=
                change == Change::Structure || change == Change::Text && self.project.dependencies.files.contains(path);
        }
    }

    fn try_reload(&mut self) -> Result<(), Error> {
        let effect = self.device.compile(self.project.load()?.plan().map_err(Error::Invalid)?)?;
        let Some(running) = &mut self.running else {
            let mut running =
                Running { instance: effect.instance()?, camera: Camera::of(effect.plan()), debt: 0.0, fitting: None };
            self.options.apply(&mut running.instance)?;
            running.reset_camera();
            self.running = Some(running);
            return Ok(());
        };
        let view_of = |plan: &Plan| (Camera::of(plan), plan.view.extent);
        let view_changed = view_of(running.instance.effect().plan()) != view_of(effect.plan());
        running.instance.replace_effect(&effect)?;
        // A param that `--set` names may have been edited away, which is no reason to stop.
        let _ = self.options.apply(&mut running.instance);
        if view_changed {
            running.reset_camera();
        }
        Ok(())
    }
}

impl Running {
    pub fn plan(&self) -> &Plan {
        self.instance.effect().plan()
    }

    fn reset_camera(&mut self) {
        self.camera = Camera::of(self.plan());
        self.fitting = self.plan().view.extent.is_none().then_some((None, self.instance.steps()));
    }

    /// Simulates what is due after `elapsed` real time. `finish` waits for the GPU.
    pub fn advance(&mut self, elapsed: Duration, finish: impl Fn()) {
        let (step, start) = (self.plan().step, Instant::now());
        self.debt += elapsed.as_secs_f64() * self.plan().speed;
        while self.debt >= step {
            self.instance.step();
            self.debt -= step;
            if self.debt >= step {
                finish();
                if start.elapsed() > FRAME_BUDGET {
                    self.debt = 0.0;
                }
            }
        }
        self.follow_particles();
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

    pub fn point_at(&mut self, pixel: Vec2, size: Vec2) {
        self.instance.set_mouse(self.camera.world_at(pixel, size).truncate().to_array());
    }
}
