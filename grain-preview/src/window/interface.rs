//! The panel beside the picture, and what the pointer and the keys do.

use std::rc::Rc;

use egui::{Key, PointerButton, Rect, Sense, Ui};
use glam::Vec2;
use grain_compiler::effect::Camera as Kind;
use grain_runtime::Picture;

use super::brush::Map;
use super::exports::Exports;
use super::inspector::Inspector;
use super::{controls, errors};
use crate::running::Running;
use crate::session::Session;
use crate::{Error, export, save};

pub const PANEL_WIDTH: f32 = 320.0;
const KEYS: [(&str, &str); 12] = [
    ("Space", "pause or go on"),
    (".", "one step"),
    ("R", "restart"),
    ("F", "fit the view to the particles"),
    ("Home", "the effect's own view"),
    ("I", "the inspector"),
    ("B", "paint obstacles; the right button erases"),
    ("Ctrl+S", "save the values and the painting"),
    ("Drag", "pan in 2D, orbit in 3D"),
    ("Right drag", "pan"),
    ("Wheel", "zoom"),
    ("Click", "follow a particle in the inspector"),
];

type Action = fn(&mut Running);

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Controls,
    Inspector,
    Export,
    Keys,
}

pub struct Interface {
    tab: Tab,
    pub inspector: Inspector,
    pub exports: Exports,
    pub notice: Option<Result<String, Error>>,
    /// The part of the window that shows the effect, in points.
    pub picture: Rect,
    is_painting: bool,
    /// A map with strokes that are not saved.
    painted: Option<Rc<Picture>>,
    map_texture: Option<egui::TextureHandle>,
}

impl Interface {
    pub fn new(exports: Exports) -> Interface {
        let (tab, inspector, picture) = (Tab::Controls, Inspector::default(), Rect::ZERO);
        Interface {
            tab,
            inspector,
            exports,
            notice: None,
            picture,
            is_painting: false,
            painted: None,
            map_texture: None,
        }
    }

    pub fn is_inspecting(&self) -> bool {
        self.tab == Tab::Inspector
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let mut saves = ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, Key::S));
        let map = session.running.as_ref().and_then(Map::of);
        egui::Panel::right("panel").exact_size(PANEL_WIDTH).resizable(false).show(ui, |ui| {
            match &mut session.running {
                Some(running) => saves |= self.panel(ui, running, map.is_some()),
                None => drop(ui.label("The effect starts when its errors are mended.")),
            }
        });
        self.picture = ui.available_rect_before_wrap();
        if let Some(running) = &mut session.running {
            self.keys(ui, running);
            self.pointer(ui, running, map.as_ref().filter(|_| self.is_painting));
            let painter = ui.painter_at(self.picture);
            self.map_texture = map.map(|map| map.draw(&painter, running, self.picture));
            if self.is_inspecting() {
                self.inspector.draw_over(&painter, running, self.picture);
            }
        }
        if saves {
            self.notice = Some(self.save(session));
        }
        match (&session.failure, &session.running) {
            (Some(failure), _) => errors::show(ui, self.picture, failure),
            (None, Some(running)) => errors::show_warnings(ui, self.picture, &running.monitor.warnings),
            (None, None) => {}
        }
    }

    fn save(&mut self, session: &Session) -> Result<String, Error> {
        let source = session.source().filter(|_| session.project.effect_file().is_some());
        let Some((source, running)) = source.zip(session.running.as_ref()) else {
            return Err(Error::Failed("there is no running effect file to save to".into()));
        };
        save::save(source, &running.instance.knobs())?;
        if let Some((picture, path)) = self.painted.as_ref().and_then(|picture| Some((picture, picture.path.as_ref()?)))
        {
            if picture.is_stale() || path.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case("png")) {
                let error = Error::file("save", path)("it has changed meanwhile, or is not a PNG");
                self.painted = None;
                return Err(error);
            }
            export::write_png(path, &picture.pixels())?;
        }
        self.painted = None;
        Ok(format!("Saved {}", source.file_name()))
    }

    /// Returns whether Save was clicked.
    fn panel(&mut self, ui: &mut Ui, running: &mut Running, has_map: bool) -> bool {
        ui.add_space(6.0);
        let saves = transport(ui, running);
        ui.horizontal(|ui| {
            for (tab, name) in [
                (Tab::Controls, "Controls"),
                (Tab::Inspector, "Inspector"),
                (Tab::Export, "Export"),
                (Tab::Keys, "Keys"),
            ] {
                ui.selectable_value(&mut self.tab, tab, name);
            }
        });
        if has_map {
            ui.checkbox(&mut self.is_painting, "Paint obstacles");
        }
        ui.separator();
        egui::Panel::bottom("status").show(ui, |ui| self.status(ui, running));
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match self.tab {
            Tab::Controls => controls::show(ui, &mut running.instance),
            Tab::Inspector => self.inspector.show(ui, running),
            Tab::Export => {
                let size = self.picture.size() * ui.pixels_per_point();
                self.notice = self
                    .exports
                    .show(ui, running, [size.x, size.y].map(|side| (side as u32).max(1)))
                    .or(self.notice.take());
            }
            Tab::Keys => drop(egui::Grid::new("keys").show(ui, |ui| {
                for (key, meaning) in KEYS {
                    ui.strong(key);
                    ui.label(meaning);
                    ui.end_row();
                }
            })),
        });
        saves
    }

    fn status(&self, ui: &mut Ui, running: &Running) {
        for system in &running.plan().systems {
            let live = running
                .monitor
                .spreads
                .iter()
                .find(|spread| spread.system == system.name)
                .map_or(0, |spread| spread.live);
            let text = format!("{}: {live} of {} live", system.name, system.capacity);
            match live >= system.capacity as usize {
                true => ui.colored_label(ui.visuals().warn_fg_color, text + "; the pool is full"),
                false => ui.label(text),
            };
        }
        match &self.notice {
            Some(Ok(text)) => drop(ui.label(text)),
            Some(Err(error)) => drop(ui.colored_label(ui.visuals().error_fg_color, error.to_string())),
            None => {}
        }
    }

    fn keys(&mut self, ui: &Ui, running: &mut Running) {
        // Space and the letters belong to a control that has the keyboard.
        let is_pressed = |key: Key| {
            !ui.ctx().egui_wants_keyboard_input()
                && ui.input(|input| input.key_pressed(key) && !input.modifiers.command)
        };
        running.is_paused ^= is_pressed(Key::Space);
        self.is_painting ^= is_pressed(Key::B);
        if is_pressed(Key::I) {
            self.tab = if self.is_inspecting() { Tab::Controls } else { Tab::Inspector };
        }
        let actions: [(Key, Action); 4] = [
            (Key::Period, Running::single_step),
            (Key::R, |running| running.seek(0)),
            (Key::F, Running::fit),
            (Key::Home, Running::reset_camera),
        ];
        actions.into_iter().filter(|(key, _)| is_pressed(*key)).for_each(|(_, action)| action(running));
    }

    fn pointer(&mut self, ui: &mut Ui, running: &mut Running, brush: Option<&Map>) {
        let response = ui.allocate_rect(self.picture, Sense::CLICK | Sense::DRAG);
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        let [place, moved, size] = [pointer - self.picture.min, response.drag_delta(), self.picture.size()]
            .map(|pair| Vec2::new(pair.x, pair.y));
        running.instance.set_mouse(running.camera.world_at(place, size).truncate().to_array());
        let zoom = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp());
        if zoom != 1.0 {
            running.steer().zoom(zoom, place, size);
        }
        match brush.filter(|_| response.is_pointer_button_down_on()) {
            Some(map) => {
                map.stroke(running, [place - moved, place], size, !ui.input(|input| input.pointer.secondary_down()));
                self.painted = Some(map.picture.clone());
            }
            None if response.dragged_by(PointerButton::Primary) && running.camera.kind == Kind::Orbit => {
                running.steer().orbit(moved)
            }
            None if response.dragged() => running.steer().pan(moved, size),
            None if response.clicked() && self.is_inspecting() => self.inspector.pick(running, self.picture, pointer),
            None => {}
        }
    }
}

/// The buttons, the timeline and the speed. Returns whether Save was clicked.
fn transport(ui: &mut Ui, running: &mut Running) -> bool {
    let buttons = ui.horizontal(|ui| {
        running.is_paused ^=
            ui.add_sized([52.0, 18.0], egui::Button::new(if running.is_paused { "Play" } else { "Pause" })).clicked();
        if ui.button("Step").clicked() {
            running.single_step();
        }
        if ui.button("Restart").clicked() {
            running.seek(0);
        }
        if ui.button("Fit").clicked() {
            running.fit();
        }
        ui.button("Save").on_hover_text("Write the values to the effect file").clicked()
    });
    let (length, mut step) = (running.plan().step, running.target.unwrap_or(running.instance.steps()));
    let end = running.furthest.max((10.0 * running.plan().speed / length) as u64);
    ui.scope(|ui| {
        ui.spacing_mut().slider_width = 200.0;
        let timeline = egui::Slider::new(&mut step, 0..=end)
            .show_value(false)
            .smart_aim(false)
            .text(format!("{:.2} s", running.instance.time()));
        let timeline = ui.add(timeline);
        if timeline.changed() || timeline.dragged() {
            running.seek(step);
        }
        ui.add(egui::Slider::new(&mut running.speed, 0.05..=8.0).logarithmic(true).text("speed"));
    });
    buttons.inner
}
