//! The edge between the compiler and the file system.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use grain_syntax::limits::FILE_BYTES;

use crate::is_grain_file;

/// Where a [`crate::Workspace`] gets its files.
pub trait Files: Send + Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The files directly inside a directory. A directory that cannot be read has none.
    fn list(&self, directory: &Path) -> Vec<PathBuf>;

    /// The one spelling of a directory's path.
    fn canonical(&self, directory: &Path) -> PathBuf;
}

/// The real file system.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a pipe would wait for ever.
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        // Enough to see that a text is over the limit, also in UTF-16.
        let most = if is_grain_file(path) { 2 * FILE_BYTES as u64 + 8 } else { 1 << 30 };
        let mut bytes = Vec::with_capacity(metadata.len().min(most) as usize + 1);
        std::fs::File::open(path)?.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, directory: &Path) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(directory).into_iter().flatten().flatten();
        entries.filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_dir())).map(|entry| entry.path()).collect()
    }

    fn canonical(&self, directory: &Path) -> PathBuf {
        let directory = if directory.as_os_str().is_empty() { Path::new(".") } else { directory };
        dunce::canonicalize(directory).unwrap_or_else(|_| match (directory.parent(), directory.file_name()) {
            // A directory that has been deleted keeps the spelling that it had.
            (Some(parent), Some(name)) => self.canonical(parent).join(name),
            _ => directory.to_owned(),
        })
    }
}

/// No files at all: only the library, and the texts that are set by hand.
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn list(&self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    fn canonical(&self, directory: &Path) -> PathBuf {
        directory.to_owned()
    }
}

/// `root` and the directories and Grain files below it, each with whether it is a directory. It leaves out
/// what is hidden or ignored by a `.gitignore`.
pub fn walk(root: &Path, depth: Option<usize>) -> impl Iterator<Item = (PathBuf, bool)> + use<> {
    let entries =
        ignore::WalkBuilder::new(root).follow_links(true).require_git(false).max_depth(depth).build().flatten();
    entries.filter_map(|entry| {
        let is_directory = entry.file_type()?.is_dir();
        (is_directory || is_grain_file(entry.path())).then(|| (entry.into_path(), is_directory))
    })
}

/// Writes a file whole or not at all. An existing file keeps its permissions, and a link stays a link.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = std::fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // Such as `/dev/stdout`, which must not be replaced.
        return std::fs::write(path, bytes);
    }
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made by `File::create`, it gets the permissions of any new file and not those of a private one.
    let mut file =
        tempfile::Builder::new().prefix(".grain").make_in(directory, |path| std::fs::File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
