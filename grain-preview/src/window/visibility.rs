//! Whether anybody can see the window.

use winit::window::Window;

pub struct Visibility {
    pub is_covered: bool,
    is_unmapped: Option<Box<dyn Fn() -> bool>>,
}

impl Visibility {
    pub fn of(window: &Window) -> Visibility {
        Visibility { is_covered: false, is_unmapped: unmapped_test(window) }
    }

    pub fn is_seen(&self, window: &Window) -> bool {
        !self.is_covered && window.is_minimized() != Some(true) && !self.is_unmapped.as_ref().is_some_and(|test| test())
    }
}

/// X11 unmaps the windows of other desktops. winit does not report that, though it does wake us when they return.
#[cfg(target_os = "linux")]
fn unmapped_test(window: &Window) -> Option<Box<dyn Fn() -> bool>> {
    use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
    use x11rb::protocol::xproto::{ConnectionExt, MapState};

    let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else { return None };
    let (connection, _) = x11rb::connect(None).ok()?;
    let state = move || Some(connection.get_window_attributes(handle.window as u32).ok()?.reply().ok()?.map_state);
    Some(Box::new(move || state().is_some_and(|state| state != MapState::VIEWABLE)))
}

#[cfg(not(target_os = "linux"))]
fn unmapped_test(_: &Window) -> Option<Box<dyn Fn() -> bool>> {
    None
}
