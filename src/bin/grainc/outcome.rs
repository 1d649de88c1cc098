//! How a command ends, and the input and output that all commands share.

use std::io::{self, Write};
use std::path::Path;

use grain_compiler::{Diagnostic, report};

pub enum Failure {
    /// The user's files have errors, which have been shown.
    Reported,
    /// Wrong usage, or a failure to read or write.
    Other(String),
}

pub type Outcome<T = ()> = Result<T, Failure>;

pub fn cannot(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Failure {
    move |error| {
        Failure::Other(format!("cannot {action} {}: {error}", report::display_path(path, &report::working_directory())))
    }
}

/// Fails if there is an error among the diagnostics.
pub fn verdict(diagnostics: &[Diagnostic]) -> Outcome {
    if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::Reported) } else { Ok(()) }
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Outcome {
    grain_compiler::workspace::write_whole(path, bytes.as_ref()).map_err(cannot("write", path))
}

/// A reader that has gone, such as `head`, is no failure.
pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    match io::stdout().write_all(text.as_ref()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(cannot("write", Path::new("stdout"))(error)),
        _ => Ok(()),
    }
}
