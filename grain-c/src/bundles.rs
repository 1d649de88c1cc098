//! Bundles, their pools and their passes.

use std::ffi::c_char;

use crate::boundary::{attempt, copy_out, done, floats, free, given, made, text};
use crate::device::GrainDevice;

/// The shaders that `grainc` made from one system.
pub struct GrainBundle(grain_runtime::Bundle);

/// The particles on which a bundle's passes run.
pub struct GrainPool(grain_runtime::BundlePool);

/// An emitter, an affector or a renderer of a pool.
pub struct GrainPass(grain_runtime::BundlePass);

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_bundle_load(device: Option<&GrainDevice>, path: *const c_char) -> *mut GrainBundle {
    made(|| Ok(GrainBundle(given(device)?.0.load_bundle(unsafe { text(path) }?)?)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_bundle_free(bundle: *mut GrainBundle) {
    unsafe { free(bundle) }
}

/// A pool of `width * height` dead slots.
#[unsafe(no_mangle)]
pub extern "C" fn grain_pool_new(bundle: Option<&GrainBundle>, width: usize, height: usize) -> *mut GrainPool {
    made(|| Ok(GrainPool(given(bundle)?.0.pool(width, height)?)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pool_free(pool: *mut GrainPool) {
    unsafe { free(pool) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pool_emitter(pool: Option<&GrainPool>, name: *const c_char) -> *mut GrainPass {
    made(|| Ok(GrainPass(given(pool)?.0.emitter(unsafe { text(name) }?)?)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pool_affector(pool: Option<&GrainPool>, name: *const c_char) -> *mut GrainPass {
    made(|| Ok(GrainPass(given(pool)?.0.affector(unsafe { text(name) }?)?)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pool_renderer(pool: Option<&GrainPool>, name: *const c_char) -> *mut GrainPass {
    made(|| Ok(GrainPass(given(pool)?.0.renderer(unsafe { text(name) }?)?)))
}

/// Runs an emitter or an affector over every slot.
#[unsafe(no_mangle)]
pub extern "C" fn grain_pool_run(pool: Option<&mut GrainPool>, pass: Option<&GrainPass>, time: f32, dt: f32) -> bool {
    done(|| {
        given(pool)?.0.run(&given(pass)?.0, time, dt);
        Ok(())
    })
}

/// Draws `vertices` vertices for each slot, with the bound vertex array and framebuffer.
#[unsafe(no_mangle)]
pub extern "C" fn grain_pool_render(
    pool: Option<&GrainPool>,
    pass: Option<&GrainPass>,
    time: f32,
    dt: f32,
    primitive: u32,
    vertices: i32,
) -> bool {
    done(|| {
        given(pool)?.0.render(&given(pass)?.0, time, dt, primitive, vertices);
        Ok(())
    })
}

/// Copies up to `room` floats of the state, four for each texture and slot. Returns how many there are, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pool_read(pool: Option<&GrainPool>, out: *mut f32, room: usize) -> isize {
    attempt(|| Ok(unsafe { copy_out(&given(pool)?.0.read(), out, room) })).unwrap_or(-1)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pass_free(pass: *mut GrainPass) {
    unsafe { free(pass) }
}

/// Sets a param, or a `mat4` uniform. `count` must fit its type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pass_set_param(
    pass: Option<&GrainPass>,
    name: *const c_char,
    values: *const f32,
    count: usize,
) -> bool {
    done(|| Ok(unsafe { given(pass)?.0.set_param(text(name)?, floats(values, count)?) }?))
}

/// Sets the probability with which an emitter gives birth in each dead slot.
#[unsafe(no_mangle)]
pub extern "C" fn grain_pass_set_chance(pass: Option<&GrainPass>, chance: f32) -> bool {
    done(|| Ok(given(pass)?.0.set_chance(chance)?))
}

/// Makes this the current GL program, for `glUniform*`. Returns its GL name, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn grain_pass_activate(pass: Option<&GrainPass>) -> u32 {
    attempt(|| Ok(given(pass)?.0.activate())).unwrap_or(0)
}

/// As `glGetUniformLocation`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_pass_uniform_location(pass: Option<&GrainPass>, name: *const c_char) -> i32 {
    attempt(|| Ok(given(pass)?.0.uniform_location(unsafe { text(name) }?)))
        .flatten()
        .map_or(-1, |location| location as i32)
}
