//! The window and its event loop.

mod errors;
#[allow(unsafe_code)]
mod surface;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui_glow::EguiGlow;
use glam::Vec2;
use grain_compiler::link::ToPreview;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use self::surface::Surface;
use crate::project::Project;
use crate::session::Session;
use crate::watch::Watch;
use crate::{Error, Options, canvas, link};

const FRAME_TIME: Duration = Duration::from_micros(16_000);

/// What other threads tell the window.
enum Message {
    Touched(Vec<PathBuf>),
    Editor(ToPreview),
}

pub fn run(project: Project, options: Options) -> Result<(), Error> {
    let event_loop = EventLoop::with_user_event().build().map_err(|_| {
        Error::Failed(
            "there is no display to open a window on; to run without one, add `--steps N`, and `-o picture.png`".into(),
        )
    })?;
    let proxy = event_loop.create_proxy();
    if options.linked {
        let proxy = proxy.clone();
        link::listen(move |message| drop(proxy.send_event(Message::Editor(message))));
    }
    let watch = Watch::new(move |paths| drop(proxy.send_event(Message::Touched(paths))));
    let mut application = Application { unopened: Some((project, options)), open: None, watch, outcome: Ok(()) };
    event_loop
        .run_app(&mut application)
        .map_err(|reason| Error::Failed(format!("the display has failed: {reason}")))?;
    application.outcome
}

struct Application {
    unopened: Option<(Project, Options)>,
    open: Option<Open>,
    watch: Watch,
    outcome: Result<(), Error>,
}

/// The fields are dropped in this order, the context last.
struct Open {
    session: Session,
    egui: EguiGlow,
    surface: Surface,
    last_frame: Instant,
}

impl Application {
    fn end_on_error(&mut self, event_loop: &ActiveEventLoop, outcome: Result<(), Error>) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Message> for Application {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some((project, options)) = self.unopened.take() {
            let outcome = Open::new(event_loop, project, options).map(|open| self.open = Some(open));
            self.end_on_error(event_loop, outcome);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, message: Message) {
        match message {
            Message::Touched(paths) => self.watch.touch(paths),
            Message::Editor(message) => self.open.iter_mut().for_each(|open| open.session.hear(&message)),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        let _ = open.egui.on_window_event(&open.surface.window, &event);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::Resized(_) => open.surface.resize(),
            WindowEvent::RedrawRequested => {
                let outcome = open.frame();
                self.end_on_error(event_loop, outcome);
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(open) = &mut self.open else { return };
        if self.watch.poll(&mut open.session.project) | std::mem::take(&mut open.session.is_edited) {
            open.session.reload();
            self.watch.follow(&open.session.project.dependencies);
        }
        let next_frame = open.last_frame + FRAME_TIME;
        if next_frame <= Instant::now() {
            open.surface.window.request_redraw();
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(next_frame.min(self.watch.due())));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(mut open) = self.open.take() {
            open.egui.destroy();
        }
    }
}

impl Open {
    fn new(event_loop: &ActiveEventLoop, project: Project, options: Options) -> Result<Open, Error> {
        let surface = Surface::open(event_loop, &format!("{} - Grain preview", project.title()), options.size)?;
        let session = Session::start(project, options, surface.device.clone())?;
        let egui =
            EguiGlow::new(event_loop, surface.gl.clone(), None, Some(surface.window.scale_factor() as f32), false);
        Ok(Open { session, egui, surface, last_frame: Instant::now() })
    }

    fn frame(&mut self) -> Result<(), Error> {
        let elapsed = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        let Open { session, egui, surface, .. } = self;
        egui.run(&surface.window, |ui| {
            let picture = ui.max_rect();
            if let Some((running, pointer)) = session.running.as_mut().zip(ui.input(|input| input.pointer.hover_pos()))
            {
                running.point_at(Vec2::new(pointer.x, pointer.y), Vec2::new(picture.width(), picture.height()));
            }
            if let Some(failure) = &session.failure {
                errors::show(ui, picture, failure);
            }
        });
        let size = surface.window.inner_size();
        let background = session.running.as_ref().map_or([0.0; 3], |running| running.plan().view.background);
        canvas::begin_on(&surface.gl, None, [0, 0, size.width, size.height], background);
        if let Some(running) = &mut session.running {
            running.advance(elapsed, || surface.finish());
            running
                .instance
                .render(&running.camera.matrix(Vec2::new(size.width as f32, size.height as f32)).to_cols_array());
        }
        egui.paint(&surface.window);
        surface.present()
    }
}
