//! The host's OpenGL context.

use std::ffi::{CStr, c_char, c_void};
use std::sync::{Arc, OnceLock};

use grain_runtime::{Device, glow};
use libloading::Library;

use crate::boundary::{Outcome, free, made};

/// The host's OpenGL context.
pub struct GrainDevice(pub(crate) Device);

type Lookup = unsafe extern "system" fn(*const c_char) -> *const c_void;

/// The system's libraries that hold GL, each with the function that looks up the others.
const LIBRARIES: [(&str, &CStr); 4] = [
    ("libGL.so.1", c"glXGetProcAddressARB"),
    ("libEGL.so.1", c"eglGetProcAddress"),
    ("opengl32.dll", c"wglGetProcAddress"),
    ("/System/Library/Frameworks/OpenGL.framework/OpenGL", c""),
];

fn system_function(name: &CStr) -> *const c_void {
    static FOUND: OnceLock<Option<(Library, &CStr)>> = OnceLock::new();
    let open = |(file, lookup): (&str, &'static CStr)| Some((unsafe { Library::new(file) }.ok()?, lookup));
    let Some((library, lookup)) = FOUND.get_or_init(|| LIBRARIES.into_iter().find_map(open)) else {
        return std::ptr::null();
    };
    // Windows exports the oldest functions and looks up only the newer ones.
    unsafe {
        let exported = library.get::<*const c_void>(name.to_bytes_with_nul()).map(|symbol| *symbol);
        exported
            .or_else(|_| library.get::<Lookup>(lookup.to_bytes_with_nul()).map(|lookup| lookup(name.as_ptr())))
            .unwrap_or(std::ptr::null())
    }
}

unsafe fn connect(find: impl Fn(&CStr) -> *const c_void) -> Outcome<GrainDevice> {
    unsafe {
        let get_string: Option<unsafe extern "system" fn(u32) -> *const u8> = std::mem::transmute(find(c"glGetString"));
        if get_string.is_none_or(|get_string| get_string(glow::VERSION).is_null()) {
            return Err("no OpenGL context is current on this thread".into());
        }
        Ok(GrainDevice(Device::new(Arc::new(glow::Context::from_loader_function_cstr(find)))?))
    }
}

/// Takes up the current context. `loader` finds GL functions, as `SDL_GL_GetProcAddress` does; with NULL, those of
/// the system's GL library are used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_device_new(
    loader: Option<unsafe extern "C" fn(name: *const c_char) -> *mut c_void>,
) -> *mut GrainDevice {
    made(|| unsafe { connect(|name| loader.map_or_else(|| system_function(name), |loader| loader(name.as_ptr()))) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn grain_device_free(device: *mut GrainDevice) {
    unsafe { free(device) }
}
