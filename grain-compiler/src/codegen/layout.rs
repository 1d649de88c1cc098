//! Where each attribute lies in the state: in alphabetical order, float by float.

use serde::{Deserialize, Serialize};

use crate::System;
use crate::types::Type;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub attributes: Vec<Placement>,
    /// Floats for each particle.
    pub floats: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub name: String,
    /// The index of its first float.
    pub offset: usize,
    /// Its value at birth: one number for each of its floats.
    pub default: Vec<f32>,
}

impl Layout {
    pub fn of(system: &System) -> Layout {
        let mut layout = Layout { attributes: Vec::new(), floats: 0 };
        for (name, &id) in &system.attributes {
            let symbol = &system.symbols[id];
            let default = match &symbol.value {
                Some(value) => value.numbers.iter().map(|&number| number as f32).collect(),
                None => vec![0.0; symbol.ty.components()],
            };
            layout.attributes.push(Placement { name: name.to_string(), offset: layout.floats, default });
            layout.floats += symbol.ty.components();
        }
        layout
    }

    /// Adds a float that only generated code uses.
    pub(super) fn hide(&mut self, name: String) {
        self.attributes.push(Placement { name, offset: self.floats, default: vec![0.0] });
        self.floats += 1;
    }

    /// How many RGBA textures the state takes.
    pub fn textures(&self) -> usize {
        self.floats.div_ceil(4)
    }

    /// The channels of one texture: 1, 2 or 4, since not every device can draw to three.
    pub fn channels(floats: usize, texture: usize) -> usize {
        (floats - 4 * texture).min(4).next_power_of_two()
    }

    pub fn find(&self, name: &str) -> Option<&Placement> {
        self.attributes.iter().find(|placement| placement.name == name)
    }
}

impl Placement {
    pub fn is_hidden(&self) -> bool {
        self.name.starts_with("_gr_")
    }

    pub fn size(&self) -> usize {
        self.default.len()
    }

    pub fn ty(&self) -> Type {
        Type::floats(self.size() as u8)
    }

    pub fn range(&self) -> std::ops::Range<usize> {
        self.offset..self.offset + self.size()
    }

    /// Each texture that holds a part of it, with that part's channels.
    pub fn channels(&self) -> Vec<(usize, &'static str)> {
        let (first, end) = (self.offset, self.offset + self.size());
        (first / 4..end.div_ceil(4))
            .map(|texture| (texture, &"rgba"[first.saturating_sub(texture * 4)..(end - texture * 4).min(4)]))
            .collect()
    }
}
