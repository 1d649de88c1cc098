//! The view of the world: flat, or circling a point.

use glam::camera::rh::{proj::opengl, view};
use glam::{Mat4, Quat, Vec2, Vec3};
use grain_compiler::codegen::Plan;
use grain_compiler::effect::Camera as Kind;
use grain_runtime::Instance;

const FIELD_OF_VIEW: f32 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub kind: Kind,
    center: Vec3,
    /// At least this much is in view around the centre.
    extent: Vec2,
    /// Yaw and pitch.
    angles: Vec2,
}

/// A box around particles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

/// A `position` of two or more components as a point.
pub fn point(position: &[f32]) -> Vec3 {
    Vec3::from_array(std::array::from_fn(|axis| position.get(axis).copied().unwrap_or(0.0)))
}

impl Bounds {
    /// Around nearly all living particles: a few strays should not push the rest out of sight.
    pub fn of_most(instance: &Instance) -> Option<Bounds> {
        let mut points = Vec::new();
        for particles in instance.systems().filter_map(|name| instance.read(name).ok()) {
            if let Ok(position) = particles.attribute("position") {
                points.extend(
                    particles
                        .live()
                        .map(|slot| point(position.get(slot)))
                        .filter(|point| point.abs().max_element() < 1e18),
                );
            }
        }
        let (strays, last) = (points.len() / 200, points.len().checked_sub(1)?);
        let mut ranked = |rank: usize| {
            Vec3::from_array(
                [0, 1, 2].map(|axis| points.select_nth_unstable_by(rank, |a, b| a[axis].total_cmp(&b[axis])).1[axis]),
            )
        };
        Some(Bounds { low: ranked(strays), high: ranked(last - strays) })
    }

    pub fn union(self, other: Bounds) -> Bounds {
        Bounds { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

impl Camera {
    pub fn of(plan: &Plan) -> Camera {
        let is_spatial = plan
            .systems
            .iter()
            .any(|system| system.layout.find("position").is_some_and(|position| position.size() > 2));
        Camera {
            kind: plan.view.camera.unwrap_or(if is_spatial { Kind::Orbit } else { Kind::Flat }),
            center: Vec3::ZERO,
            extent: plan.view.extent.map_or(Vec2::new(800.0, 600.0), |extent| extent.map(|side| side as f32).into()),
            angles: Vec2::new(0.5, 0.35),
        }
    }

    pub fn fit(&mut self, bounds: Bounds) {
        let size = bounds.high - bounds.low;
        let extent = if self.kind == Kind::Orbit { Vec2::splat(size.length()) } else { size.truncate() * 1.15 };
        self.center = bounds.low.midpoint(bounds.high);
        self.extent = if extent.max_element() > 1e-6 { extent } else { Vec2::splat(self.center.length().max(10.0)) };
    }

    /// The world's width and height in a picture of `size`, at the centre's depth.
    fn span(&self, size: Vec2) -> Vec2 {
        size * (self.extent / size).max_element()
    }

    fn rotation(&self) -> Quat {
        match self.kind {
            Kind::Flat => Quat::IDENTITY,
            Kind::Orbit => Quat::from_rotation_y(self.angles.x) * Quat::from_rotation_x(-self.angles.y),
        }
    }

    pub fn matrix(&self, size: Vec2) -> Mat4 {
        let half = self.span(size) / 2.0;
        let distance = half.y / (FIELD_OF_VIEW / 2.0).tan();
        let view = view::look_at_mat4(
            self.center + self.rotation() * Vec3::Z * distance,
            self.center,
            self.rotation() * Vec3::Y,
        );
        let projection = match self.kind {
            Kind::Flat => opengl::orthographic(-half.x, half.x, -half.y, half.y, -1000.0 * distance, 1000.0 * distance),
            Kind::Orbit => opengl::perspective(FIELD_OF_VIEW, size.x / size.y, distance / 100.0, distance * 100.0),
        };
        projection * view
    }

    /// Moves the world along with a pointer that has moved by `pixels`.
    pub fn pan(&mut self, pixels: Vec2, size: Vec2) {
        self.center -= self.world_at(size / 2.0 + pixels, size) - self.center;
    }

    pub fn orbit(&mut self, pixels: Vec2) {
        self.angles =
            Vec2::new(self.angles.x - pixels.x * 0.008, (self.angles.y + pixels.y * 0.008).clamp(-1.55, 1.55));
    }

    /// Keeps the point under `pixel` in its place.
    pub fn zoom(&mut self, factor: f32, pixel: Vec2, size: Vec2) {
        let before = self.world_at(pixel, size);
        if (1e-6..1e12).contains(&(self.extent.max_element() / factor)) {
            self.extent /= factor;
        }
        self.center += before - self.world_at(pixel, size);
    }

    /// The point under a pixel, on the plane through the centre that faces the camera.
    pub fn world_at(&self, pixel: Vec2, size: Vec2) -> Vec3 {
        self.center + self.rotation() * ((pixel / size - 0.5) * Vec2::new(1.0, -1.0) * self.span(size)).extend(0.0)
    }
}
