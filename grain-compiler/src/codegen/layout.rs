//! Where each attribute lies in the state: in alphabetical order, float by float.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::System;
use crate::types::Type;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub attributes: Vec<Placement>,
    /// Floats for each particle.
    pub floats: usize,
    /// Every texture is RGBA, as in a bundle.
    #[serde(skip)]
    is_padded: bool,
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
        let mut layout = Layout { attributes: Vec::new(), floats: 0, is_padded: false };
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

    pub(super) fn padded(system: &System) -> Layout {
        Layout { is_padded: true, ..Layout::of(system) }
    }

    /// The floats that each texture holds.
    ///
    /// No device need draw to three channels, so a last three are split into two and one. They get a spare channel
    /// instead where one more texture would pass the 4 or 8 draw buffers that devices have.
    pub fn parts(&self) -> Vec<Range<usize>> {
        let mut parts: Vec<_> = (0..self.floats).step_by(4).map(|start| start..self.floats.min(start + 4)).collect();
        if self.floats % 4 == 3 && !self.is_padded && ![4, 8].contains(&parts.len()) {
            parts.pop();
            parts.extend([self.floats - 3..self.floats - 1, self.floats - 1..self.floats]);
        }
        parts
    }

    pub fn textures(&self) -> usize {
        self.parts().len()
    }

    /// Each texture that holds some of an attribute, with those channels.
    pub fn places(&self, placement: &Placement) -> Vec<(usize, &'static str)> {
        let own = placement.range();
        let place = |(texture, part): (usize, Range<usize>)| {
            let (start, end) = (own.start.max(part.start), own.end.min(part.end));
            (start < end).then(|| (texture, &"rgba"[start - part.start..end - part.start]))
        };
        self.parts().into_iter().enumerate().filter_map(place).collect()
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

    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.size()
    }
}
