//! Shows a Grain effect in a window that follows its files, or runs it with no display and writes the result.
//!
//! The crate serves the `grain-preview` program; its interface is not stable.

mod batch;
mod camera;
#[allow(unsafe_code)]
mod canvas;
mod error;
mod export;
#[allow(unsafe_code)]
mod headless;
mod link;
mod monitor;
mod options;
mod project;
mod running;
mod save;
mod session;
mod statistics;
mod supply;
mod tracer;
mod watch;
mod window;

pub use canvas::Canvas;
pub use error::Error;
pub use headless::Headless;
pub use options::Options;

/// Does what the options ask, and returns when that is done or the window is closed.
pub fn run(options: Options) -> Result<(), Error> {
    let mut project = project::Project::open(&options.paths, &options.include)?;
    if options.linked {
        link::await_start(&mut project.workspace);
    }
    match options.steps {
        Some(steps) => batch::run(project, steps, &options),
        None => window::run(project, options),
    }
}
