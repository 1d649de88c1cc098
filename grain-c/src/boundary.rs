//! What every function does at the border: check pointers, catch panics, and keep the error's message.

use std::cell::RefCell;
use std::error::Error;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub type Outcome<T> = Result<T, Box<dyn Error>>;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The message of the latest failure on this thread. It is valid until the next one.
#[unsafe(no_mangle)]
pub extern "C" fn grain_error() -> *const c_char {
    LAST_ERROR.with_borrow(|message| message.as_ptr())
}

pub fn attempt<T>(work: impl FnOnce() -> Outcome<T>) -> Option<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err("an internal error in Grain".into()));
    outcome.map_err(|error| LAST_ERROR.set(CString::new(error.to_string().replace('\0', "?")).unwrap_or_default())).ok()
}

pub fn done(work: impl FnOnce() -> Outcome<()>) -> bool {
    attempt(work).is_some()
}

pub fn made<T>(work: impl FnOnce() -> Outcome<T>) -> *mut T {
    attempt(work).map_or(std::ptr::null_mut(), |value| Box::into_raw(Box::new(value)))
}

pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        attempt(|| {
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}

pub fn given<T>(pointer: Option<T>) -> Outcome<T> {
    pointer.ok_or_else(|| "an argument is null".into())
}

pub unsafe fn text<'a>(pointer: *const c_char) -> Outcome<&'a str> {
    Ok(unsafe { CStr::from_ptr(given(pointer.as_ref().map(|_| pointer))?) }
        .to_str()
        .map_err(|_| "a name or path is not UTF-8")?)
}

pub unsafe fn floats<'a>(pointer: *const f32, count: usize) -> Outcome<&'a [f32]> {
    given((!pointer.is_null()).then(|| unsafe { std::slice::from_raw_parts(pointer, count) }))
}

/// Copies as many as there is room for, and returns how many there are.
pub unsafe fn copy_out(values: &[f32], out: *mut f32, room: usize) -> isize {
    if !out.is_null() {
        unsafe { out.copy_from_nonoverlapping(values.as_ptr(), values.len().min(room)) };
    }
    values.len() as isize
}
