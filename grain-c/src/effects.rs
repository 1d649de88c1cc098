//! Effects and their instances.

use std::ffi::c_char;

use crate::boundary::{attempt, copy_out, done, floats, free, given, made, text};
use crate::device::GrainDevice;

/// A compiled effect file.
pub struct GrainEffect(grain_runtime::Effect);

/// One run of an effect, with its own particles, time and values.
pub struct GrainInstance(grain_runtime::Instance);

/// Reads an effect file and its scripts, and compiles them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_effect_load(device: Option<&GrainDevice>, path: *const c_char) -> *mut GrainEffect {
    made(|| Ok(GrainEffect(given(device)?.0.load_effect(unsafe { text(path) }?)?)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_effect_free(effect: *mut GrainEffect) {
    unsafe { free(effect) }
}

#[unsafe(no_mangle)]
pub extern "C" fn grain_instance_new(effect: Option<&GrainEffect>) -> *mut GrainInstance {
    made(|| Ok(GrainInstance(given(effect)?.0.instance()?)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_instance_free(instance: *mut GrainInstance) {
    unsafe { free(instance) }
}

/// Simulates one step, of the length that the effect file gives.
#[unsafe(no_mangle)]
pub extern "C" fn grain_instance_step(instance: Option<&mut GrainInstance>) -> bool {
    done(|| given(instance).map(|instance| instance.0.step()))
}

/// Removes every particle and goes back to time 0.
#[unsafe(no_mangle)]
pub extern "C" fn grain_instance_restart(instance: Option<&mut GrainInstance>) -> bool {
    done(|| given(instance).map(|instance| instance.0.restart()))
}

/// Draws into the bound framebuffer. `camera` is sixteen floats, column by column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_instance_render(instance: Option<&GrainInstance>, camera: *const f32) -> bool {
    done(|| {
        given(instance)?.0.render(unsafe { floats(camera, 16) }?.try_into()?);
        Ok(())
    })
}

/// `name` is `PARAM`, `SCRIPT.PARAM` or `SYSTEM.SCRIPT.PARAM`, and `count` must fit its type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_instance_set_param(
    instance: Option<&mut GrainInstance>,
    name: *const c_char,
    values: *const f32,
    count: usize,
) -> bool {
    done(|| Ok(unsafe { given(instance)?.0.set_param(text(name)?, floats(values, count)?) }?))
}

#[unsafe(no_mangle)]
pub extern "C" fn grain_instance_set_mouse(instance: Option<&mut GrainInstance>, x: f32, y: f32) -> bool {
    done(|| given(instance).map(|instance| instance.0.set_mouse([x, y])))
}

#[unsafe(no_mangle)]
pub extern "C" fn grain_instance_set_seed(instance: Option<&mut GrainInstance>, seed: u64) -> bool {
    done(|| given(instance).map(|instance| instance.0.set_seed(seed)))
}

/// Gives `count` more births in the next step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_instance_burst(
    instance: Option<&mut GrainInstance>,
    system: *const c_char,
    count: u32,
) -> bool {
    done(|| Ok(given(instance)?.0.burst(unsafe { text(system) }?, count)?))
}

/// Copies up to `room` floats of one attribute of the living particles, in slot order. Returns how many there are, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_instance_read(
    instance: Option<&GrainInstance>,
    system: *const c_char,
    attribute: *const c_char,
    out: *mut f32,
    room: usize,
) -> isize {
    let read = || unsafe {
        let particles = given(instance)?.0.read(text(system)?)?;
        let attribute = particles.attribute(text(attribute)?)?;
        Ok(copy_out(&particles.live().flat_map(|slot| attribute.get(slot)).copied().collect::<Vec<_>>(), out, room))
    };
    attempt(read).unwrap_or(-1)
}
