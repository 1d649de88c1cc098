//! A system's state on the GPU: two sets of float textures. A step reads one and writes the other.

use grain_compiler::codegen::SystemPlan;

use crate::Error;
use crate::gl::{Framebuffer, Geometry, Gl, Texture};

/// Software drivers promise any memory, and are killed when they touch it.
const MOST_BYTES: u64 = 4 << 30;

pub(crate) struct Store {
    /// The current state is in the first.
    sets: [Framebuffer; 2],
    capacity: usize,
    floats: usize,
}

/// The textures are `1 << shift` wide, so that a shader finds a slot without dividing.
pub(crate) fn shift(capacity: usize) -> u32 {
    capacity.next_power_of_two().ilog2().div_ceil(2)
}

fn size(capacity: usize) -> [usize; 2] {
    let width = 1 << shift(capacity);
    [width, capacity.div_ceil(width)]
}

pub(crate) fn check_fits(gl: &Gl, name: &str, capacity: u64, floats: usize) -> Result<(), Error> {
    let most_floats = 4 * gl.limit(glow::MAX_DRAW_BUFFERS).min(gl.limit(glow::MAX_COLOR_ATTACHMENTS));
    if floats > most_floats {
        return Err(Error::Device(format!(
            "the attributes of `{name}` take {floats} floats, and this device's limit is {most_floats}"
        )));
    }
    let side = 1_u64 << gl.limit(glow::MAX_TEXTURE_SIZE).max(1).ilog2();
    let most_slots = (side * side).min(MOST_BYTES / (32 * floats.div_ceil(4) as u64));
    if capacity > most_slots {
        return Err(Error::Device(format!(
            "`{name}` has a capacity of {capacity}, and with its attributes this device's limit is {most_slots}"
        )));
    }
    Ok(())
}

impl Store {
    /// Every slot starts dead.
    pub fn of(gl: &Gl, system: &SystemPlan) -> Result<Self, Error> {
        Self::new(gl, system.capacity as usize, system.layout.floats)
    }

    pub fn new(gl: &Gl, capacity: usize, floats: usize) -> Result<Self, Error> {
        Self::sized(gl, size(capacity), capacity, floats, 0.0)
    }

    pub fn sized(gl: &Gl, size: [usize; 2], capacity: usize, floats: usize, fill: f32) -> Result<Self, Error> {
        let set = || {
            Framebuffer::new(gl, (0..floats.div_ceil(4)).map(|_| Texture::floats(gl, size)).collect::<Result<_, _>>()?)
        };
        let store = Store { sets: [set()?, set()?], capacity, floats };
        store.sets[0].fill(fill);
        Ok(store)
    }

    pub fn clear(&self) {
        self.sets[0].fill(0.0);
    }

    /// Lets the active program read the state.
    pub fn bind(&self, first_unit: usize) {
        self.sets[0].bind_textures(first_unit);
    }

    /// Runs the active program over every slot.
    pub fn step(&mut self, geometry: &Geometry, first_unit: usize) {
        self.bind(first_unit);
        self.sets[1].target();
        geometry.cover();
        self.sets.swap(0, 1);
    }

    /// Each slot's floats, one slot after another.
    pub fn read(&self) -> Vec<f32> {
        let mut state = vec![0.0; self.capacity * self.floats];
        for index in 0..self.sets[0].textures.len() {
            for (slot, texel) in state.chunks_mut(self.floats).zip(self.sets[0].read(index)) {
                slot[4 * index..].iter_mut().zip(texel).for_each(|(float, read)| *float = read);
            }
        }
        state
    }

    pub fn write(&self, state: &[f32]) {
        let [width, height] = size(self.capacity);
        for (index, texture) in self.sets[0].textures.iter().enumerate() {
            let mut texels = vec![[0.0; 4]; width * height];
            for (slot, texel) in state.chunks(self.floats).zip(&mut texels) {
                texel.iter_mut().zip(&slot[4 * index..]).for_each(|(channel, float)| *channel = *float);
            }
            texture.write(&texels);
        }
    }
}
