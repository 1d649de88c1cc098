//! The standard library, embedded in the programs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::Source;
use crate::source::LIBRARY;

/// Each file of `std/`, by name.
static SCRIPTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// Every script of the standard library.
pub fn library() -> impl Iterator<Item = Arc<Source>> {
    paths().into_iter().filter_map(|path| source(&path))
}

/// The path under which a workspace knows a file of the library.
pub fn library_path(file_name: &std::ffi::OsStr) -> PathBuf {
    Path::new(LIBRARY).join(file_name)
}

pub(super) fn paths() -> Vec<PathBuf> {
    SCRIPTS.iter().map(|(name, _)| library_path(name.as_ref())).collect()
}

pub(super) fn source(path: &Path) -> Option<Arc<Source>> {
    let name = path.strip_prefix(LIBRARY).ok()?;
    SCRIPTS.iter().find(|(known, _)| Path::new(known) == name).map(|(_, text)| Source::new(path, *text))
}
