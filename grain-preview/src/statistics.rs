//! Figures about the living particles of one system.

use grain_compiler::link::Spread;
use grain_runtime::{Attribute, Particles};

pub const BINS: usize = 32;

fn finite<'a>(particles: &'a Particles, attribute: Attribute<'a>, component: usize) -> impl Iterator<Item = f32> {
    particles.live().map(move |slot| attribute.get(slot)[component]).filter(|value| value.is_finite())
}

pub fn spread(system: &str, particles: &Particles, attribute: Attribute) -> Spread {
    let component = |component: usize| {
        let start = (f32::MAX, 0.0, f32::MIN, 0.0);
        let add = |(least, sum, greatest, count): (f32, f64, f32, f64), value: f32| {
            (least.min(value), sum + f64::from(value), greatest.max(value), count + 1.0)
        };
        let (least, sum, greatest, count) = finite(particles, attribute, component).fold(start, add);
        if count > 0.0 { [least, (sum / count) as f32, greatest] } else { [0.0; 3] }
    };
    Spread {
        system: system.to_owned(),
        attribute: attribute.name().to_owned(),
        live: particles.live().count(),
        components: (0..attribute.size()).map(component).collect(),
    }
}

/// Where a value lies between the least and the greatest, from 0 to 1.
pub fn share(value: f32, [least, _, greatest]: [f32; 3]) -> f32 {
    if greatest > least { ((value - least) / (greatest - least)).clamp(0.0, 1.0) } else { 0.5 }
}

pub fn histogram(particles: &Particles, attribute: Attribute, component: usize, range: [f32; 3]) -> [u32; BINS] {
    let mut bins = [0; BINS];
    for value in finite(particles, attribute, component) {
        bins[((share(value, range) * BINS as f32) as usize).min(BINS - 1)] += 1;
    }
    bins
}

/// An attribute that is NaN or infinite in a particle that lives, or whose life is NaN. An endless life is sound.
pub fn unsound(particles: &Particles, slot: usize) -> Option<&str> {
    let is_sound = |attribute: &Attribute| {
        attribute.get(slot).iter().all(|value| value.is_finite() || attribute.name() == "life" && !value.is_nan())
    };
    if particles.raw(slot).iter().all(|value| value.is_finite())
        || particles.attribute("life").ok()?.get(slot)[0] <= 0.0
    {
        return None;
    }
    particles.attributes().find(|attribute| !is_sound(attribute)).map(|attribute| attribute.name())
}

pub fn first_unsound(particles: &Particles) -> Option<(usize, &str)> {
    (0..particles.capacity()).find_map(|slot| Some((slot, unsound(particles, slot)?)))
}
