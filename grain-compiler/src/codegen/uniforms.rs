//! The names of the uniforms through which a host drives an effect's shaders.

/// `sampler2D[]`: the state textures.
pub const STATE: &str = "_gr_tex";
/// `int`: the state textures are `1 << SHIFT` wide.
pub const SHIFT: &str = "_gr_shift";
/// `int`
pub const CAPACITY: &str = "_gr_capacity";
/// `vec2`: the time at the end of the step, and its length.
pub const CLOCK: &str = "_gr_clock";
/// `uvec2`: a hash of the seed, the system and the step. Its second part is odd.
pub const KEY: &str = "_gr_key";
/// `vec2`
pub const MOUSE: &str = "_gr_mouse";
/// `int`: the slot of the first particle of a draw call, or of a dispatch.
pub const FIRST: &str = "_gr_first";
/// `mat4`: a renderer's own name for the camera.
pub const CAMERA: &str = "uMVP";

/// `ivec2`: the first slot that an emitter takes from the ring in this step, and how many.
pub fn births(emitter: usize) -> String {
    format!("_gr_births{emitter}")
}

/// `vec3`: the time of the first of those births, its `dt`, and the time from one to the next.
pub fn timing(emitter: usize) -> String {
    format!("_gr_timing{emitter}")
}

/// `float`
pub fn chance(emitter: usize) -> String {
    format!("_gr_chance{emitter}")
}

/// `sampler2D[]`: the state of the parent system, after its step.
pub const PARENT_STATE: &str = "_gr_parent_tex";
/// `ivec2`: the parent's capacity and its [`SHIFT`].
pub const PARENT_SIZE: &str = "_gr_parent_size";
/// `sampler2D`: for each slot of the parent, the events up to and including it. Each sub-emitter has a channel.
pub const SUMS: &str = "_gr_sums";
/// `int`: a pass of the prefix sum adds up four slots that lie this far apart.
pub const STRIDE: &str = "_gr_stride";

/// `float`, in the parent's step: the births in a second that each particle owes a sub-emitter.
pub fn child_rate(system: usize, emitter: usize) -> String {
    format!("_gr_rate{system}x{emitter}")
}

/// `ivec2`: the first slot that a probe looks at, and the one after its last.
pub const PROBED: &str = "_gr_probed";
/// The side of the square of pixels that a probe draws.
pub const PROBE_SIDE: usize = 32;

/// The side of a compute shader's square of slots.
pub const GROUP_SIDE: usize = 8;
