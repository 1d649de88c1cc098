//! A system's state on the GPU, as each back end keeps it.

use std::ops::Range;

use grain_compiler::codegen::Backend;
use grain_compiler::effect::Shape;

use crate::Error;
use crate::device::Shared;
use crate::gl::{Buffer, Framebuffer, Gl, Texture};

/// Software drivers promise any memory, and are killed when they touch it.
const MOST_BYTES: u64 = 4 << 30;

pub(crate) struct Store {
    memory: Memory,
    capacity: usize,
    size: [usize; 2],
    /// The floats of a slot that each texture, or vertex input, holds.
    parts: Vec<Range<usize>>,
}

/// Of two, the first holds the current state.
enum Memory {
    PingPong([Framebuffer; 2]),
    Feedback([Buffer; 2]),
    Compute(Framebuffer),
}

/// The textures are `1 << shift` wide, so that a shader finds a slot without dividing.
pub(crate) fn shift(capacity: usize) -> u32 {
    capacity.next_power_of_two().ilog2().div_ceil(2)
}

/// The parts of so many RGBA textures.
pub(crate) fn whole_parts(textures: usize) -> Vec<Range<usize>> {
    (0..textures).map(|texture| 4 * texture..4 * texture + 4).collect()
}

pub(crate) fn check_fits(gl: &Gl, name: &str, capacity: u64, parts: &[Range<usize>]) -> Result<(), Error> {
    let (floats, most_parts) =
        (floats(parts), gl.limit(glow::MAX_DRAW_BUFFERS).min(gl.limit(glow::MAX_COLOR_ATTACHMENTS)));
    if parts.len() > most_parts {
        return Err(Error::Device(format!(
            "the attributes of `{name}` take {floats} floats, and this device's limit is {}",
            4 * most_parts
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

fn floats(parts: &[Range<usize>]) -> usize {
    parts.last().map_or(0, |part| part.end)
}

impl Store {
    /// Every slot starts dead.
    pub fn new(gl: &Gl, backend: Backend, capacity: usize, parts: Vec<Range<usize>>) -> Result<Self, Error> {
        let width = 1 << shift(capacity);
        let store = Self::sized(gl, backend, [width, capacity.div_ceil(width)], capacity, parts)?;
        store.fill(0.0);
        Ok(store)
    }

    /// Its contents are not yet set.
    pub fn sized(
        gl: &Gl,
        backend: Backend,
        size: [usize; 2],
        capacity: usize,
        parts: Vec<Range<usize>>,
    ) -> Result<Self, Error> {
        let texture = |part: &Range<usize>| Texture::floats(gl, size, part.len().next_power_of_two());
        let set = || Framebuffer::new(gl, parts.iter().map(texture).collect::<Result<_, _>>()?);
        let buffer = || Buffer::new(gl, capacity, &parts);
        let memory = match backend {
            Backend::PingPong => Memory::PingPong([set()?, set()?]),
            Backend::Feedback => Memory::Feedback([buffer()?, buffer()?]),
            Backend::Compute => Memory::Compute(set()?),
        };
        Ok(Store { memory, capacity, size, parts })
    }

    /// Both copies, if there are two.
    pub fn fill(&self, value: f32) {
        match &self.memory {
            Memory::PingPong(sets) => sets.iter().for_each(|set| set.fill(value)),
            Memory::Compute(set) => set.fill(value),
            Memory::Feedback(buffers) => {
                let state = vec![value; self.capacity * floats(&self.parts)];
                buffers.iter().for_each(|buffer| buffer.write(&state));
            }
        }
    }

    /// Lets the active program read the state's textures.
    pub fn bind(&self, first_unit: usize) {
        if let Memory::PingPong([set, _]) | Memory::Compute(set) = &self.memory {
            set.bind_textures(first_unit);
        }
    }

    /// Runs the active program over every slot. It reads the state from `first_unit` on.
    pub fn step_all(&mut self, device: &Shared, first_unit: usize) {
        self.step(device, first_unit, std::iter::once(0..self.capacity), |_| {});
    }

    /// Runs the active program over runs of whole rows, telling `set_first` where each starts. The other slots must be
    /// the same in both copies.
    pub fn step(
        &mut self,
        device: &Shared,
        first_unit: usize,
        runs: impl Iterator<Item = Range<usize>>,
        set_first: impl Fn(i32),
    ) {
        for slots in runs {
            let rows = slots.start / self.size[0]..slots.end.div_ceil(self.size[0]);
            set_first(slots.start as i32);
            match &self.memory {
                Memory::PingPong([current, next]) => {
                    current.bind_textures(first_unit);
                    next.target_rows(rows);
                    device.geometry.cover();
                }
                Memory::Feedback([current, next]) => {
                    // Even a draw that makes no pixels needs a framebuffer.
                    device.scratch.target();
                    current.feed(next, slots);
                }
                Memory::Compute(set) => set.dispatch(rows.len()),
            }
        }
        match &mut self.memory {
            Memory::PingPong(sets) => sets.swap(0, 1),
            Memory::Feedback(buffers) => buffers.swap(0, 1),
            Memory::Compute(_) => {}
        }
    }

    /// Draws `slots` with the active program, telling `set_first` where each draw call starts.
    pub fn draw(&self, device: &Shared, shape: Shape, slots: Range<usize>, set_first: impl Fn(i32)) {
        self.bind(0);
        match &self.memory {
            Memory::Feedback([buffer, _]) => {
                set_first(slots.start as i32);
                buffer.draw(shape, slots);
            }
            _ => device.geometry.shapes(shape, slots, set_first),
        }
    }

    /// Runs the active program, which is a probe, on `slots`.
    pub fn probe(&self, device: &Shared, slots: Range<usize>) {
        self.bind(0);
        match &self.memory {
            Memory::Feedback([buffer, _]) => buffer.draw(Shape::Point, slots),
            _ => device.geometry.cover(),
        }
    }

    /// Each slot's floats, one slot after another.
    pub fn read(&self) -> Vec<f32> {
        let set = match &self.memory {
            Memory::PingPong([set, _]) | Memory::Compute(set) => set,
            Memory::Feedback([buffer, _]) => return buffer.read(),
        };
        let mut state = vec![0.0; self.capacity * floats(&self.parts)];
        for (index, part) in self.parts.iter().enumerate() {
            for (slot, texel) in state.chunks_mut(floats(&self.parts)).zip(set.read(index)) {
                slot[part.clone()].copy_from_slice(&texel[..part.len()]);
            }
        }
        state
    }

    pub fn write(&self, state: &[f32]) {
        let set = match &self.memory {
            Memory::PingPong([set, _]) | Memory::Compute(set) => set,
            Memory::Feedback([buffer, _]) => return buffer.write(state),
        };
        for (texture, part) in set.textures.iter().zip(&self.parts) {
            let mut texels = vec![[0.0; 4]; self.size[0] * self.size[1]];
            for (slot, texel) in state.chunks(floats(&self.parts)).zip(&mut texels) {
                texel[..part.len()].copy_from_slice(&slot[part.clone()]);
            }
            texture.write(&texels);
        }
    }
}
