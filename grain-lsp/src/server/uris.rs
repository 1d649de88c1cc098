//! Between the URIs that an editor uses and the one path by which the compiler knows each file.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use grain_compiler::workspace::{library, library_path, write_whole};
use grain_compiler::{Workspace, is_grain_file};
use tower_lsp::lsp_types::Url;

#[derive(Default)]
pub struct Uris {
    /// Directories as the compiler knows them, each with the URI under which the editor has shown it.
    spellings: Vec<(PathBuf, Url)>,
    /// Where the standard library has been written for editors to open.
    library: OnceCell<Option<PathBuf>>,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Named by its contents, so that two versions of the server do not disturb each other.
fn library_directory_name() -> String {
    format!(
        "grain-std-{:016x}",
        hash(library().map(|script| (script.file_name(), script.text.clone())).collect::<Vec<_>>())
    )
}

fn write_library() -> Option<PathBuf> {
    let write_to = |base: PathBuf| {
        let directory = base.join(library_directory_name());
        std::fs::create_dir_all(&directory).ok()?;
        for script in library() {
            let path = directory.join(script.file_name());
            if std::fs::read(&path).ok().as_deref() != Some(script.text.as_bytes()) {
                write_whole(&path, script.text.as_bytes()).ok()?;
                let mut permissions = path.metadata().ok()?.permissions();
                permissions.set_readonly(true);
                std::fs::set_permissions(&path, permissions).ok()?;
            }
        }
        Some(directory)
    };
    dirs::cache_dir().and_then(write_to).or_else(|| write_to(std::env::temp_dir()))
}

impl Uris {
    pub fn path(&self, uri: &Url, workspace: &Workspace) -> PathBuf {
        let Some(path) = uri.to_file_path().ok().filter(|_| uri.scheme() == "file") else {
            // Text that is no file has a directory to itself. Without an extension it is taken for an affector.
            let name = Path::new(uri.path())
                .file_name()
                .filter(|name| is_grain_file(name.as_ref()))
                .unwrap_or("untitled.affector".as_ref());
            return workspace
                .locate_directory(&std::env::temp_dir())
                .join(format!("<unsaved {:x}>", hash(uri)))
                .join(name);
        };
        let directory_name = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        match path.file_name() {
            Some(name) if directory_name.starts_with("grain-std-") && directory_name == library_directory_name() => {
                library_path(name)
            }
            _ => workspace.locate(&path),
        }
    }

    /// Notes how the editor spells a directory, which may be through a link.
    pub fn learn(&mut self, directory: &Url, workspace: &Workspace) {
        let Ok(path) = directory.to_file_path() else { return };
        let path = workspace.locate_directory(&path);
        if self.spellings.iter().all(|(known, _)| *known != path) {
            self.spellings.push((path, directory.clone()));
            self.spellings.sort_by_key(|(path, _)| std::cmp::Reverse(path.as_os_str().len()));
        }
    }

    /// For a file that is not open.
    pub fn uri(&self, path: &Path) -> Option<Url> {
        if let Some(name) = path.file_name().filter(|name| library_path(name) == path) {
            return Url::from_file_path(self.library.get_or_init(write_library).as_ref()?.join(name)).ok();
        }
        let Some((rest, base)) =
            self.spellings.iter().find_map(|(directory, uri)| Some((path.strip_prefix(directory).ok()?, uri)))
        else {
            return Url::from_file_path(path).ok();
        };
        let mut uri = base.clone();
        uri.path_segments_mut().ok()?.pop_if_empty().extend(rest.iter().map(|part| part.to_string_lossy()));
        Some(uri)
    }
}
