//! The compiler from its public side, on files in memory.

mod effects;
mod explanations;
mod language;
mod limits;
mod lints;

use std::path::Path;

use grain_compiler::workspace::NoFiles;
use grain_compiler::{Diagnostic, Workspace, tidy};

/// What `grainc check` finds in a directory that holds these files.
fn diagnose<N: AsRef<str>, T: AsRef<str>>(files: &[(N, T)]) -> Vec<Diagnostic> {
    let mut workspace = Workspace::new(NoFiles);
    let paths: Vec<_> = files.iter().map(|(name, _)| Path::new("/project").join(name.as_ref())).collect();
    paths.iter().zip(files).for_each(|(path, (_, text))| _ = workspace.set_text(path, Some(text.as_ref().into())));
    let roots: std::collections::BTreeSet<_> = paths.iter().flat_map(|path| workspace.roots_of(path)).collect();
    let mut diagnostics = roots.iter().flat_map(|root| workspace.analyse(root).unwrap().diagnostics).collect();
    tidy(&mut diagnostics);
    diagnostics
}

/// Each file marks what must be reported as `«code text»`, and nothing else may be.
#[track_caller]
fn check_files(files: &[(&str, &str)]) {
    let mut expected = Vec::new();
    let mut unmark = |&(name, marked): &(&str, &str)| {
        let mut pieces = marked.split('«');
        let mut text = pieces.next().unwrap().to_owned();
        for (mark, after) in pieces.map(|piece| piece.split_once('»').unwrap()) {
            let (code, inside) = mark.split_once(' ').unwrap();
            expected.push(format!("{name}@{} {code} {inside}", text.len()));
            text = text + inside + after;
        }
        (name.to_owned(), text)
    };
    let found = diagnose(&files.iter().map(&mut unmark).collect::<Vec<_>>());
    let place = |d: &Diagnostic| {
        format!("{}@{} {} {}", d.location.source.file_name(), d.location.span.start, d.code.name(), d.location.text())
    };
    let mut places: Vec<_> = found.iter().map(place).collect();
    places.sort();
    expected.sort();
    assert_eq!(places, expected, "\n{}", grain_compiler::report::render(&found, Path::new("/project"), false));
}

#[track_caller]
fn check(affector: &str) {
    check_files(&[("a.affector", affector)]);
}
