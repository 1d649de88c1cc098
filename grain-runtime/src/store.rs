//! A system's state on the GPU, as each back end keeps it.

use grain_compiler::codegen::{Backend, Layout};
use grain_compiler::effect::Shape;

use crate::Error;
use crate::gl::{Buffer, Framebuffer, Geometry, Gl, Texture};

/// Software drivers promise any memory, and are killed when they touch it.
const MOST_BYTES: u64 = 4 << 30;

pub(crate) struct Store {
    memory: Memory,
    capacity: usize,
    floats: usize,
}

/// Of two, the first holds the current state.
enum Memory {
    PingPong([Framebuffer; 2]),
    /// With a framebuffer, since even a draw that makes no pixels needs one.
    Feedback([Buffer; 2], Framebuffer),
    Compute(Framebuffer),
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
    pub fn new(gl: &Gl, backend: Backend, capacity: usize, floats: usize) -> Result<Self, Error> {
        let store = Self::sized(gl, backend, size(capacity), capacity, floats)?;
        store.fill(0.0);
        Ok(store)
    }

    /// Its contents are not yet set.
    pub fn sized(gl: &Gl, backend: Backend, size: [usize; 2], capacity: usize, floats: usize) -> Result<Self, Error> {
        let parts = floats.div_ceil(4);
        let set = || {
            Framebuffer::new(
                gl,
                (0..parts)
                    .map(|part| Texture::floats(gl, size, Layout::channels(floats, part)))
                    .collect::<Result<_, _>>()?,
            )
        };
        let buffer = || Buffer::new(gl, capacity, parts);
        let memory = match backend {
            Backend::PingPong => Memory::PingPong([set()?, set()?]),
            Backend::Feedback => {
                Memory::Feedback([buffer()?, buffer()?], Framebuffer::new(gl, vec![Texture::colors(gl, [1, 1])?])?)
            }
            Backend::Compute => Memory::Compute(set()?),
        };
        Ok(Store { memory, capacity, floats })
    }

    /// The floats of a slot, with the padding of its last `vec4`.
    fn stride(&self) -> usize {
        self.floats.next_multiple_of(4)
    }

    pub fn fill(&self, value: f32) {
        match &self.memory {
            Memory::PingPong([set, _]) | Memory::Compute(set) => set.fill(value),
            Memory::Feedback([buffer, _], _) => buffer.write(&vec![value; self.capacity * self.stride()]),
        }
    }

    /// Lets the active program read the state's textures.
    pub fn bind(&self, first_unit: usize) {
        if let Memory::PingPong([set, _]) | Memory::Compute(set) = &self.memory {
            set.bind_textures(first_unit);
        }
    }

    /// Runs the active program over every slot.
    pub fn step(&mut self, geometry: &Geometry, first_unit: usize) {
        match &mut self.memory {
            Memory::PingPong(sets) => {
                sets[0].bind_textures(first_unit);
                sets[1].target();
                geometry.cover();
                sets.swap(0, 1);
            }
            Memory::Feedback(buffers, unused) => {
                unused.target();
                buffers[0].feed(&buffers[1]);
                buffers.swap(0, 1);
            }
            Memory::Compute(set) => set.dispatch(),
        }
    }

    /// Draws every slot with the active program, telling `set_first` where each draw call starts.
    pub fn draw(&self, geometry: &Geometry, shape: Shape, set_first: impl Fn(i32)) {
        self.bind(0);
        match &self.memory {
            Memory::Feedback([buffer, _], _) => buffer.draw(shape),
            _ => geometry.shapes(shape, 0..self.capacity, set_first),
        }
    }

    /// Each slot's floats, one slot after another.
    pub fn read(&self) -> Vec<f32> {
        let set = match &self.memory {
            Memory::PingPong([set, _]) | Memory::Compute(set) => set,
            Memory::Feedback([buffer, _], _) => {
                return buffer.read().chunks(self.stride()).flat_map(|slot| &slot[..self.floats]).copied().collect();
            }
        };
        let mut state = vec![0.0; self.capacity * self.floats];
        for index in 0..set.textures.len() {
            for (slot, texel) in state.chunks_mut(self.floats).zip(set.read(index)) {
                slot[4 * index..].iter_mut().zip(texel).for_each(|(float, read)| *float = read);
            }
        }
        state
    }

    pub fn write(&self, state: &[f32]) {
        let set = match &self.memory {
            Memory::PingPong([set, _]) | Memory::Compute(set) => set,
            Memory::Feedback([buffer, _], _) => {
                let padded =
                    state.chunks(self.floats).flat_map(|slot| slot.iter().chain(&[0.0; 3]).take(self.stride()));
                return buffer.write(&padded.copied().collect::<Vec<_>>());
            }
        };
        let [width, height] = size(self.capacity);
        for (index, texture) in set.textures.iter().enumerate() {
            let mut texels = vec![[0.0; 4]; width * height];
            for (slot, texel) in state.chunks(self.floats).zip(&mut texels) {
                texel.iter_mut().zip(&slot[4 * index..]).for_each(|(channel, float)| *channel = *float);
            }
            texture.write(&texels);
        }
    }
}
