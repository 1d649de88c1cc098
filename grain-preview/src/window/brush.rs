//! Painting into an obstacle map with the mouse.

use std::rc::Rc;

use egui::{Color32, Rect};
use glam::Vec2;
use grain_runtime::Picture;

use crate::running::Running;

/// The names that the library's `obstacles` gives to its image, and to the part of the world that this covers.
const MAP: &str = "obstacle_map";
const SIZE: &str = "map_size";
/// In points on the screen.
const RADIUS: f32 = 12.0;

pub struct Map {
    pub picture: Rc<Picture>,
    size: Vec2,
}

impl Map {
    pub fn of(running: &Running) -> Option<Map> {
        let (system, index) = running.plan().systems.iter().enumerate().find_map(|(system, plan)| {
            Some((system, plan.step.images.iter().position(|image| image.name == MAP && image.file.is_some())?))
        })?;
        let knob =
            running.instance.knobs().into_iter().find(|knob| knob.table[0] == system && knob.key.name == SIZE)?;
        let &[width, height] = &knob.set.unwrap_or(knob.written).fixed()?.numbers[..] else { return None };
        Some(Map {
            picture: running.instance.effect().pictures(system).nth(index)?.clone(),
            size: Vec2::new(width as f32, height as f32),
        })
    }

    /// Paints or erases a stroke between two places in a picture of `size`.
    pub fn stroke(&self, running: &Running, ends: [Vec2; 2], size: Vec2, is_solid: bool) {
        self.picture.edit(|pixels| {
            let count = Vec2::new(pixels.width() as f32, pixels.height() as f32);
            let texel = |place: Vec2| {
                (running.camera.world_at(place, size).truncate() * Vec2::new(1.0, -1.0) / self.size + 0.5) * count
            };
            let ([from, to], radius) =
                (ends.map(texel), texel(ends[0] + Vec2::X * RADIUS).distance(texel(ends[0])).max(1.0));
            for (x, y, pixel) in pixels.enumerate_pixels_mut() {
                let offset = Vec2::new(x as f32, y as f32) + 0.5 - from;
                let along = (offset.dot(to - from) / from.distance_squared(to).max(1e-6)).clamp(0.0, 1.0);
                // A soft edge gives the bounce a smooth normal.
                let cover =
                    (((radius - offset.distance((to - from) * along)) / 3.0 + 0.5).clamp(0.0, 1.0) * 255.0) as u8;
                let level = if is_solid { pixel[0].max(cover) } else { pixel[0].min(255 - cover) };
                if cover > 0 {
                    pixel.0 = [level, level, level, 255];
                }
            }
        });
    }

    /// Shows the obstacles faintly. The texture must be kept until the frame is drawn.
    pub fn draw(&self, painter: &egui::Painter, running: &Running, picture: Rect) -> egui::TextureHandle {
        let pixels = self.picture.pixels();
        let shades = pixels.pixels().map(|pixel| Color32::from_white_alpha(pixel[0] / 4)).collect();
        let image = egui::ColorImage::new([pixels.width() as usize, pixels.height() as usize], shades);
        let texture = painter.ctx().load_texture(MAP, image, egui::TextureOptions::LINEAR);
        let matrix = running.camera.matrix(Vec2::new(picture.width(), picture.height()));
        let [first, last] = [-0.5, 0.5].map(|side| {
            let clip = matrix.project_point3((self.size * Vec2::new(side, -side)).extend(0.0));
            picture.center() + egui::vec2(clip.x, -clip.y) * picture.size() / 2.0
        });
        painter.image(
            texture.id(),
            Rect::from_min_max(first, last),
            Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        texture
    }
}
