//! A running preview, apart from its window: the project, its latest good version, and the current errors.

use std::sync::Arc;

use grain_compiler::codegen::{Build, Plan};
use grain_compiler::link::{FromPreview, ToPreview};
use grain_compiler::workspace::Change;
use grain_compiler::{Code, Diagnostic, Source, report};
use grain_runtime::{Device, Knob, Picture};

use crate::camera::Camera;
use crate::monitor::Monitor;
use crate::project::Project;
use crate::running::Running;
use crate::tracer::Tracer;
use crate::{Error, Options, link, statistics};

pub struct Session {
    pub project: Project,
    options: Options,
    gl: Arc<glow::Context>,
    device: Device,
    /// None until the effect has been free of errors once.
    pub running: Option<Running>,
    /// Why the latest version does not run.
    pub failure: Option<Error>,
    /// The editor has changed a file that counts.
    pub is_edited: bool,
}

impl Session {
    /// Errors in the user's files are shown and waited out. Only what no edit can mend is returned.
    pub fn start(project: Project, options: Options, gl: Arc<glow::Context>, device: Device) -> Result<Session, Error> {
        let mut session = Session { project, options, gl, device, running: None, failure: None, is_edited: false };
        session.reload();
        session.failure.take_if(|failure| !matches!(failure, Error::Invalid(_))).map_or(Ok(session), Err)
    }

    /// Takes up the files as they are now. If they have errors, the last good version runs on.
    pub fn reload(&mut self) {
        let describe = |failure: &Error| match failure {
            Error::Invalid(errors) => report::render(errors, "".as_ref(), false),
            other => other.to_string(),
        };
        let before = self.failure.as_ref().map(describe);
        self.failure = self.try_reload().err();
        if before.is_none() || before != self.failure.as_ref().map(describe) {
            self.report();
        }
    }

    fn report(&self) {
        let diagnostics: &[Diagnostic] = match (&self.failure, &self.running) {
            (Some(Error::Invalid(diagnostics)), _) => diagnostics,
            (None, Some(running)) => &running.monitor.warnings,
            _ => &[],
        };
        if self.options.linked {
            // The server finds the others itself.
            let is_ours = |diagnostic: &&Diagnostic| {
                matches!(diagnostic.code, Code::Driver | Code::NotFinite | Code::EndlessLoop)
            };
            link::send(&FromPreview::Diagnostics(diagnostics.iter().filter(is_ours).map(Into::into).collect()));
        } else {
            report::print(diagnostics);
        }
    }

    /// Takes a look at the particles, and tells the editor.
    pub fn look(&mut self) {
        let Some(running) = &mut self.running else { return };
        let has_news = running.monitor.look(&running.instance, &running.camera);
        if self.options.linked {
            link::send(&FromPreview::Spreads(running.monitor.spreads.clone()));
        }
        if has_news && self.failure.is_none() {
            self.report();
        }
    }

    pub fn hear(&mut self, message: &ToPreview) {
        if let ToPreview::Text { path, text } = message {
            let change = self.project.workspace.set_text(path, text.clone());
            self.is_edited |=
                change == Change::Structure || change == Change::Text && self.project.dependencies.files.contains(path);
        }
    }

    /// The text of the effect file that runs.
    pub fn source(&self) -> Option<&Arc<Source>> {
        Some(&self.running.as_ref()?.plan().systems.first()?.location.source)
    }

    pub fn pictures(&self) -> impl Iterator<Item = &std::rc::Rc<Picture>> {
        self.running.iter().flat_map(|running| {
            (0..running.plan().systems.len()).flat_map(|system| running.instance.effect().pictures(system))
        })
    }

    /// Whether the effect fails at the path of an image.
    pub fn awaits_image(&self) -> bool {
        let names_image = |error: &Diagnostic| {
            let path = error.location.text().trim_matches(['"', '\'']).to_lowercase();
            [".png", ".jpg", ".jpeg"].iter().any(|ending| path.ends_with(ending))
        };
        matches!(&self.failure, Some(Error::Invalid(errors)) if errors.iter().any(names_image))
    }

    fn try_reload(&mut self) -> Result<(), Error> {
        let checked = self.project.load()?;
        let effect = self.device.compile(
            checked.plan_for(Build::Capped, self.device.target(self.options.backend())?).map_err(Error::Invalid)?,
        )?;
        let tracer = Tracer::new(self.gl.clone(), self.device.clone(), checked);
        let Some(running) = &mut self.running else {
            let mut instance = effect.instance()?;
            self.options.apply(&mut instance)?;
            let monitor = Monitor::new(tracer, &instance, instance.snapshot());
            self.running = Some(Running::new(instance, monitor));
            return Ok(());
        };
        let view_of = |plan: &Plan| (Camera::of(plan), plan.view.extent);
        let (view_changed, earlier) = (view_of(running.plan()) != view_of(effect.plan()), running.instance.knobs());
        let instance = &mut running.instance;
        instance.replace_effect(&effect)?;
        for knob in instance.knobs() {
            // Where the file has a new value, the file wins.
            let is_same = |old: &&Knob| {
                (&old.key, &old.written.text, old.written.ty()) == (&knob.key, &knob.written.text, knob.written.ty())
            };
            instance.turn(&knob, earlier.iter().find(is_same).and_then(|old| old.set.clone()));
        }
        let mut state = instance.snapshot();
        let is_spent = state.systems().all(|(_, particles)| particles.live().next().is_none());
        if is_spent || state.systems().any(|(_, particles)| statistics::first_unsound(particles).is_some()) {
            instance.restart();
            state = instance.snapshot();
        }
        running.monitor = Monitor::new(tracer, instance, state);
        if view_changed {
            running.reset_camera();
        }
        Ok(())
    }
}
