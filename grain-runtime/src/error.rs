use std::fmt;
use std::path::{Path, PathBuf};

use grain_compiler::{Diagnostic, report};

/// Why something could not be loaded or done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read.
    #[error("cannot read {}: {source}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        source: std::io::Error,
    },
    /// The effect or one of its scripts has errors, or the driver rejects it.
    #[error("{0}")]
    Invalid(Report),
    /// The device lacks something, or has too little of it.
    #[error("{0}")]
    Device(String),
    /// A bundle or a snapshot is damaged, or is another kind of file.
    #[error("{0}")]
    Format(String),
    /// There is no system, param or attribute of a name, or a value does not fit.
    #[error("{0}")]
    Usage(String),
}

/// The diagnostics of an effect. It prints as `grainc check` shows them.
#[derive(Debug)]
pub struct Report(Vec<Diagnostic>);

impl Report {
    #[doc(hidden)]
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Vec<Diagnostic>> for Error {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Error::Invalid(Report(diagnostics))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(report::render(&self.0, Path::new(""), false).trim_end())
    }
}

impl Error {
    /// "There is no X", with the nearest name or else all of them.
    pub(crate) fn unknown<S: AsRef<str>>(what: &str, name: &str, known: impl IntoIterator<Item = S>) -> Error {
        let mut known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
        known.sort();
        known.dedup();
        Error::Usage(match grain_compiler::nearest(name, &known) {
            Some(meant) => format!("there is no {what} `{name}`; did you mean `{meant}`?"),
            None if known.is_empty() => format!("there is no {what} `{name}`"),
            None => format!("there is no {what} `{name}`, only `{}`", known.join("`, `")),
        })
    }
}
