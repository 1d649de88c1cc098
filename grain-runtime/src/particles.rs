//! A copy of a system's state in the host's memory.

use grain_compiler::codegen::{Layout, Placement};

use crate::Error;

/// Every slot of one system at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Particles {
    pub(crate) layout: Layout,
    pub(crate) state: Vec<f32>,
}

/// One attribute of [`Particles`].
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    particles: &'a Particles,
    placement: &'a Placement,
}

impl Particles {
    /// The number of slots, living or dead.
    pub fn capacity(&self) -> usize {
        self.state.len() / self.layout.floats
    }

    /// The slots of the living particles, in rising order.
    pub fn live(&self) -> impl Iterator<Item = usize> {
        let life = self.layout.find("life").map_or(0, |life| life.offset);
        (0..self.capacity()).filter(move |slot| self.state[slot * self.layout.floats + life] > 0.0)
    }

    /// Every attribute, in alphabetical order.
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'_>> {
        self.layout
            .attributes
            .iter()
            .filter(|placement| !placement.is_hidden())
            .map(|placement| Attribute { particles: self, placement })
    }

    /// The attribute of this name.
    pub fn attribute(&self, name: &str) -> Result<Attribute<'_>, Error> {
        let found = self.layout.find(name).map(|placement| Attribute { particles: self, placement });
        found.ok_or_else(|| Error::unknown("attribute", name, self.attributes().map(|attribute| attribute.name())))
    }

    /// Every float of one slot, in the order of the state textures' channels.
    #[doc(hidden)]
    pub fn raw(&self, slot: usize) -> &[f32] {
        &self.state[slot * self.layout.floats..][..self.layout.floats]
    }

    /// The width of the state's textures, and the floats of [`Particles::raw`] that each holds.
    #[doc(hidden)]
    pub fn textures(&self) -> (usize, Vec<std::ops::Range<usize>>) {
        (1 << crate::store::shift(self.capacity()), self.layout.parts())
    }

    /// The same particles in another layout and capacity. An attribute keeps the components that it still has,
    /// and the rest take its default.
    pub(crate) fn rearranged(&self, layout: &Layout, capacity: usize) -> Particles {
        let mut state = vec![0.0; capacity * layout.floats];
        for placement in &layout.attributes {
            let earlier = self.attribute(&placement.name).ok();
            for (slot, floats) in state.chunks_mut(layout.floats).take(self.capacity()).enumerate() {
                let own = &mut floats[placement.range()];
                own.copy_from_slice(&placement.default);
                own.iter_mut()
                    .zip(earlier.map_or(&[][..], |earlier| earlier.get(slot)))
                    .for_each(|(float, kept)| *float = *kept);
            }
        }
        Particles { layout: layout.clone(), state }
    }
}

impl<'a> Attribute<'a> {
    /// Its name in the scripts.
    pub fn name(&self) -> &'a str {
        &self.placement.name
    }

    /// Its number of components, from 1 to 4.
    pub fn size(&self) -> usize {
        self.placement.size()
    }

    /// Its components in one slot.
    ///
    /// # Panics
    ///
    /// If `slot` is not below the capacity.
    pub fn get(&self, slot: usize) -> &'a [f32] {
        &self.particles.state[slot * self.particles.layout.floats..][self.placement.range()]
    }
}
