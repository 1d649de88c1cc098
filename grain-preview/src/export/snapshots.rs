//! Snapshot files.

use std::path::Path;

use grain_compiler::workspace::{Disk, Files, write_whole};
use grain_runtime::{Instance, Snapshot};

use crate::Error;

pub fn save_snapshot(instance: &Instance, path: &Path) -> Result<(), Error> {
    write_whole(path, &instance.snapshot().to_bytes()).map_err(Error::file("write", path))
}

pub fn load_snapshot(instance: &mut Instance, path: &Path) -> Result<(), Error> {
    let bytes = Disk.read(path).map_err(Error::file("read", path))?;
    Snapshot::from_bytes(&bytes).and_then(|snapshot| instance.restore(&snapshot)).map_err(Error::file("load", path))
}
