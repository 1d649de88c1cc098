use std::path::{Path, PathBuf};

use grain_compiler::Diagnostic;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the effect has errors")]
    Invalid(Vec<Diagnostic>),
    #[error("cannot {action} {}: {reason}", path.display())]
    File { action: &'static str, path: PathBuf, reason: String },
    /// Wrong usage, or a failure of the display or the device.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    pub(crate) fn file<E: ToString>(action: &'static str, path: &Path) -> impl FnOnce(E) -> Error {
        move |reason| Error::File { action, path: path.to_owned(), reason: reason.to_string() }
    }
}

impl From<grain_runtime::Error> for Error {
    fn from(error: grain_runtime::Error) -> Self {
        match error {
            grain_runtime::Error::Invalid(report) => Error::Invalid(report.diagnostics().to_vec()),
            other => Error::Failed(other.to_string()),
        }
    }
}
