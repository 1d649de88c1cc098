//! The window and its event loop.

mod brush;
mod controls;
mod errors;
mod exports;
mod inspector;
mod interface;
#[allow(unsafe_code)]
mod surface;
mod visibility;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui_glow::EguiGlow;
use glam::Vec2;
use grain_compiler::link::ToPreview;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use self::exports::Exports;
use self::interface::{Interface, PANEL_WIDTH};
use self::surface::Surface;
use self::visibility::Visibility;
use crate::project::Project;
use crate::session::Session;
use crate::watch::Watch;
use crate::{Error, Options, canvas, link};

const FRAME_TIME: Duration = Duration::from_micros(16_000);

/// For how long a paused window still draws after an event, so that tooltips appear and animations end.
const AFTERGLOW: Duration = Duration::from_millis(700);
const IMAGE_POLL_TIME: Duration = Duration::from_millis(300);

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
    interface: Interface,
    egui: EguiGlow,
    surface: Surface,
    last_frame: Instant,
    last_event: Instant,
    last_image_poll: Instant,
    visibility: Visibility,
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
        if open.egui.on_window_event(&open.surface.window, &event).repaint && event != WindowEvent::RedrawRequested {
            open.last_event = Instant::now();
        }
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::Occluded(is_covered) => open.visibility.is_covered = is_covered,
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
        if self.watch.poll(&mut open.session.project) | std::mem::take(&mut open.session.is_edited) | open.poll_images()
        {
            open.session.reload();
            open.last_event = Instant::now();
            self.watch.follow(&open.session.project.dependencies);
        }
        let (now, is_inspecting) = (Instant::now(), open.interface.is_inspecting());
        let running = open.session.running.as_ref();
        let next_look = running.and_then(|running| running.monitor.due(&running.instance, is_inspecting));
        if next_look.is_some_and(|due| due <= now) {
            open.surface.finish();
            open.session.look();
            open.last_event = now;
        }
        let mut next_frame = open.is_busy().then_some(open.last_frame + FRAME_TIME);
        // Wayland holds the frame back while the window is hidden, so waking for it again would spin.
        if next_frame.take_if(|due| *due <= now).is_some() && open.is_worth_drawing() {
            open.surface.window.request_redraw();
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(
            [next_frame, next_look].into_iter().flatten().fold(self.watch.due(), Instant::min),
        ));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(mut open) = self.open.take() {
            open.egui.destroy();
        }
    }
}

impl Open {
    fn new(event_loop: &ActiveEventLoop, project: Project, options: Options) -> Result<Open, Error> {
        let size = [options.size[0].saturating_add(PANEL_WIDTH as u32), options.size[1]];
        let surface = Surface::open(event_loop, &format!("{} - Grain preview", project.title()), size, options.gles)?;
        let interface = Interface::new(Exports::new(surface.gl.clone(), &project.paths[0]));
        let session = Session::start(project, options, surface.gl.clone(), surface.device.clone())?;
        let egui =
            EguiGlow::new(event_loop, surface.gl.clone(), None, Some(surface.window.scale_factor() as f32), false);
        egui.egui_ctx.set_theme(egui::Theme::Dark);
        let now = Instant::now();
        Ok(Open {
            visibility: Visibility::of(&surface.window),
            session,
            interface,
            egui,
            surface,
            last_frame: now,
            last_event: now,
            last_image_poll: now,
        })
    }

    fn is_busy(&self) -> bool {
        let is_moving = self.session.running.as_ref().is_some_and(|running| running.is_moving());
        self.interface.exports.film.is_some() || is_moving || self.last_event.elapsed() < AFTERGLOW
    }

    /// On X11 this waits for the server, so it is asked only when a frame is due.
    fn is_worth_drawing(&self) -> bool {
        self.interface.exports.film.is_some() || self.visibility.is_seen(&self.surface.window)
    }

    /// Whether an image has changed on disk. While one is missing or broken, each poll is worth another try.
    fn poll_images(&mut self) -> bool {
        if self.last_image_poll.elapsed() < IMAGE_POLL_TIME {
            return false;
        }
        self.last_image_poll = Instant::now();
        self.session.awaits_image()
            || self.session.failure.is_none() && self.session.pictures().any(|picture| picture.is_stale())
    }

    fn frame(&mut self) -> Result<(), Error> {
        let elapsed = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        let Open { session, interface, egui, surface, .. } = self;
        interface.notice = interface.exports.advance().or(interface.notice.take());
        let later = split_after_press(&mut egui.egui_winit.egui_input_mut().events);
        egui.run(&surface.window, |ui| interface.show(ui, session));
        egui.egui_winit.egui_input_mut().events.extend(later);
        let size = interface.picture.size() * egui.egui_ctx.pixels_per_point();
        let size = Vec2::new(size.x, size.y).round().max(Vec2::ONE);
        let background = session.running.as_ref().map_or([0.0; 3], |running| running.plan().view.background);
        // Timing waits for the GPU, so it is done only when it is shown.
        let is_timed = interface.is_inspecting();
        let time = |work: &mut dyn FnMut()| {
            if is_timed {
                canvas::timed(&surface.gl, work)
            } else {
                work();
                0.0
            }
        };
        canvas::begin_on(&surface.gl, None, [0, 0, size.x as u32, size.y as u32], background);
        if let Some(running) = &mut session.running {
            let (inspector, mut steps) = (&mut interface.inspector, 0);
            let stepping = time(&mut || steps = running.advance(elapsed, || surface.finish()));
            if steps > 0 {
                inspector.step_ms = Some(stepping / steps as f64);
            }
            if !is_timed || inspector.colouring.is_none() {
                inspector.render_ms =
                    time(&mut || running.instance.render(&running.camera.matrix(size).to_cols_array()));
            }
        }
        egui.paint(&surface.window);
        surface.present()
    }
}

/// Takes out what follows a press. A slider ignores a click or a drag that starts and ends in one frame, as a tap does.
fn split_after_press(events: &mut Vec<egui::Event>) -> Vec<egui::Event> {
    let is_button = |event: &egui::Event| matches!(event, egui::Event::PointerButton { .. });
    let mut buttons = events.iter().enumerate().filter(|(_, event)| is_button(event)).map(|(index, _)| index);
    match (buttons.next(), buttons.next()) {
        (Some(first), Some(_)) => events.split_off(first + 1),
        _ => Vec::new(),
    }
}
