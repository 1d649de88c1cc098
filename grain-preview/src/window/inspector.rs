//! What is inside the GPU: counts, ranges and histograms, the state textures, and one chosen particle.

use egui::{Color32, Pos2, Rect, Sense, Ui, pos2, vec2};
use glam::{Mat4, Vec2};
use grain_compiler::link::Spread;
use grain_runtime::Particles;

use crate::camera::point;
use crate::running::Running;
use crate::statistics::{self, BINS};

/// Of a larger pool, only every so many slots are drawn as dots, or as texels.
const MOST_DOTS: usize = 20_000;
const MOST_TEXELS: usize = 128;

#[derive(Default)]
pub struct Inspector {
    /// The system, attribute and component by which particles are coloured.
    pub colouring: Option<(String, String, usize)>,
    /// A system and a slot.
    followed: Option<(String, usize)>,
    textures: Vec<egui::TextureHandle>,
    /// None until a step has been timed.
    pub step_ms: Option<f64>,
    pub render_ms: f64,
}

fn short(number: f32) -> String {
    if number == 0.0 || (0.01..1e5).contains(&number.abs()) { format!("{number:.2}") } else { format!("{number:.1e}") }
}

/// From blue through green to red.
fn heat(share: f32) -> Color32 {
    egui::ecolor::Hsva::new(0.66 * (1.0 - share), 0.9, 1.0, 1.0).into()
}

/// Where each living particle is in the picture.
fn dots<'a>(
    particles: &'a Particles,
    running: &Running,
    picture: Rect,
) -> impl Iterator<Item = (usize, Pos2)> + use<'a> {
    let matrix: Mat4 = running.camera.matrix(Vec2::new(picture.width(), picture.height()));
    let position = particles.attribute("position").ok();
    particles.live().filter_map(move |slot| {
        let clip = matrix * point(position?.get(slot)).extend(1.0);
        let place = picture.center() + vec2(clip.x, -clip.y) / clip.w * picture.size() / 2.0;
        (clip.w > 0.0 && picture.contains(place)).then_some((slot, place))
    })
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, running: &Running) {
        let step = self.step_ms.map_or("not timed yet".into(), |time| format!("{time:.2} ms"));
        ui.label(format!("Step {step}, render {:.2} ms", self.render_ms));
        self.textures.clear();
        for (name, particles) in running.monitor.latest.systems() {
            let spreads: Vec<_> = running.monitor.spreads.iter().filter(|spread| spread.system == name).collect();
            let live = spreads.first().map_or(0, |spread| spread.live);
            ui.separator();
            ui.strong(format!("{name}: {live} live, {} dead", particles.capacity() - live));
            if let Some(position) = spreads.iter().find(|spread| spread.attribute == "position") {
                let corner = |which: usize| {
                    position.components.iter().map(|range| short(range[which])).collect::<Vec<_>>().join(", ")
                };
                ui.label(format!("Bounds ({}) to ({})", corner(0), corner(2)));
            }
            if let Some((_, slot)) =
                self.followed.as_ref().filter(|(system, slot)| system == name && *slot < particles.capacity())
            {
                ui.colored_label(Color32::YELLOW, format!("Particle {slot}"));
                for attribute in particles.attributes() {
                    ui.monospace(format!("{} {:?}", attribute.name(), attribute.get(*slot)));
                }
            }
            ui.weak("least, mean, greatest; click a name to colour by it");
            spreads.iter().for_each(|spread| self.attribute(ui, particles, spread));
            ui.push_id(name, |ui| {
                ui.collapsing("State textures", |ui| ui.horizontal_wrapped(|ui| self.state(ui, particles)))
            });
        }
    }

    fn attribute(&mut self, ui: &mut Ui, particles: &Particles, spread: &Spread) {
        let Ok(attribute) = particles.attribute(&spread.attribute) else { return };
        for (component, &range) in spread.components.iter().enumerate() {
            let suffix = if attribute.size() == 1 { "" } else { [".x", ".y", ".z", ".w"][component] };
            let own = Some((spread.system.clone(), spread.attribute.clone(), component));
            ui.horizontal(|ui| {
                let button = egui::Button::selectable(self.colouring == own, format!("{}{suffix}", spread.attribute));
                if ui.add_sized([78.0, 18.0], button.truncate()).clicked() {
                    self.colouring = own.filter(|own| self.colouring.as_ref() != Some(own));
                }
                let (area, _) = ui.allocate_exact_size(vec2(2.0 * BINS as f32, 18.0), Sense::hover());
                let bins = statistics::histogram(particles, attribute, component, range);
                let tallest = bins.into_iter().max().unwrap_or(0).max(1) as f32;
                for (bin, count) in bins.into_iter().enumerate() {
                    let (left, top) =
                        (area.left() + 2.0 * bin as f32, area.bottom() - area.height() * count as f32 / tallest);
                    ui.painter().rect_filled(
                        Rect::from_min_max(pos2(left, top), pos2(left + 2.0, area.bottom())),
                        0,
                        heat(bin as f32 / BINS as f32),
                    );
                }
                ui.add(egui::Label::new(range.map(short).join("  ")).truncate());
            });
        }
    }

    /// Each channel of each texture in grey, from its least value to its greatest.
    fn state(&mut self, ui: &mut Ui, particles: &Particles) {
        let (width, parts) = particles.textures();
        let stride = width.div_ceil(MOST_TEXELS);
        let size = [width / stride, particles.capacity().div_ceil(width * stride)];
        let names = parts.iter().enumerate().flat_map(|(texture, floats)| {
            "rgba".chars().take(floats.len()).map(move |channel| format!("Texture {texture} .{channel}"))
        });
        for (channel, name) in names.enumerate() {
            let slots = (0..size[0] * size[1]).map(|texel| (texel / size[0] * width + texel % size[0]) * stride);
            let values: Vec<_> = slots
                .map(|slot| if slot < particles.capacity() { particles.raw(slot)[channel] } else { 0.0 })
                .collect();
            let range =
                [values.iter().copied().fold(f32::MAX, f32::min), 0.0, values.iter().copied().fold(f32::MIN, f32::max)];
            let grey: Vec<_> = values.iter().map(|&value| (statistics::share(value, range) * 255.0) as u8).collect();
            let texture =
                ui.ctx().load_texture("state", egui::ColorImage::from_gray(size, &grey), egui::TextureOptions::NEAREST);
            ui.image((texture.id(), vec2(66.0, 66.0))).on_hover_text(name);
            self.textures.push(texture);
        }
    }

    pub fn pick(&mut self, running: &Running, picture: Rect, pointer: Pos2) {
        let all = running.monitor.latest.systems().flat_map(|(name, particles)| {
            dots(particles, running, picture).map(move |(slot, place)| (name, slot, place.distance(pointer)))
        });
        let nearest = all.min_by(|a, b| a.2.total_cmp(&b.2)).filter(|nearest| nearest.2 < 30.0);
        self.followed = nearest.map(|(name, slot, _)| (name.to_owned(), slot));
    }

    /// The colouring, and a ring round the chosen particle.
    pub fn draw_over(&self, painter: &egui::Painter, running: &Running, picture: Rect) {
        for (name, particles) in running.monitor.latest.systems() {
            if let Some((_, attribute, component)) = self.colouring.as_ref().filter(|(system, ..)| system == name)
                && let Some(spread) = running
                    .monitor
                    .spreads
                    .iter()
                    .find(|spread| spread.system == name && spread.attribute == *attribute)
                && let Some((attribute, &range)) =
                    particles.attribute(attribute).ok().zip(spread.components.get(*component))
            {
                let (mut mesh, stride) = (egui::Mesh::default(), spread.live.div_ceil(MOST_DOTS).max(1));
                for (slot, place) in dots(particles, running, picture).filter(|(slot, _)| slot % stride == 0) {
                    mesh.add_colored_rect(
                        Rect::from_center_size(place, vec2(3.0, 3.0)),
                        heat(statistics::share(attribute.get(slot)[*component], range)),
                    );
                }
                painter.add(mesh);
            }
            if let Some((_, followed)) = self.followed.as_ref().filter(|(system, _)| system == name)
                && let Some((_, place)) = dots(particles, running, picture).find(|(slot, _)| slot == followed)
            {
                painter.circle_stroke(place, 8.0, (2.0, Color32::YELLOW));
            }
        }
    }
}
