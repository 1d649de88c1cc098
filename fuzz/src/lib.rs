//! What the fuzz targets share.

use std::path::{Path, PathBuf};

use grain_compiler::workspace::NoFiles;
use grain_compiler::{Diagnostic, Workspace, is_grain_file, report};
use grain_preview::{Canvas, Headless};
use grain_runtime::{Device, Instance};

pub const DIRECTORY: &str = "/project";

/// An input holds several files, each after a line `=== NAME`.
pub fn files(input: &str) -> Vec<(&str, &str)> {
    let is_plain = |name: &str| name.len() < 60 && !name.contains(['/', '\\', '\0']) && is_grain_file(name.as_ref());
    input.split("=== ").filter_map(|part| part.split_once('\n')).filter(|(name, _)| is_plain(name)).take(8).collect()
}

/// A workspace that has only these files and the library.
pub fn workspace(files: &[(&str, &str)]) -> (Workspace, Vec<PathBuf>) {
    let mut workspace = Workspace::new(NoFiles);
    let paths: Vec<_> = files.iter().map(|(name, _)| Path::new(DIRECTORY).join(name)).collect();
    paths.iter().zip(files).for_each(|(path, &(_, text))| _ = workspace.set_text(path, Some(text.into())));
    (workspace, paths)
}

/// Writes diagnostics in every format.
pub fn show(diagnostics: &[Diagnostic]) {
    let base = Path::new(DIRECTORY);
    assert_eq!(report::render(diagnostics, base, false).is_empty(), diagnostics.is_empty());
    for diagnostic in diagnostics {
        assert!(diagnostic.to_json(base).is_object() && !diagnostic.to_line(base).is_empty());
    }
}

thread_local! {
    /// It is never dropped, since it must outlive all that is made from it.
    static CONTEXT: &'static Headless =
        Box::leak(Box::new(Headless::with_debug_output(|message| panic!("GL: {message}")).unwrap()));
}

/// Any GL error on it is a finding.
pub fn device() -> &'static Device {
    &CONTEXT.with(|context| *context).device
}

/// Steps and draws.
pub fn run(instance: &mut Instance) {
    (0..3).for_each(|_| instance.step());
    let canvas = Canvas::new(&CONTEXT.with(|context| context.gl.clone()), [8, 8]).unwrap();
    canvas.begin([0.0; 3]);
    instance.render(&std::array::from_fn(|index| f32::from(index % 5 == 0)));
}
