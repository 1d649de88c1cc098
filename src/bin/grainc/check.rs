//! `grainc check`

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use grain_compiler::workspace::{Analysis, walk};
use grain_compiler::{Diagnostic, Stage, Workspace, is_effect_file, is_grain_file, report, tidy};

use crate::compile;
use crate::outcome::{Failure, Outcome, cannot, print, verdict};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Look for required scripts here too.
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Two or more scripts are one system. Anything else is checked as in the editor.
    #[arg(required = true)]
    paths: Vec<PathBuf>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Reports that show the source, on stderr.
    #[default]
    Human,
    /// One line for each diagnostic.
    Short,
    /// One JSON object on each line.
    Json,
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut workspace = Workspace::for_diagnostics();
    workspace.set_include(&arguments.include);
    let (scripts, others): (Vec<_>, Vec<_>) =
        arguments.paths.iter().cloned().partition(|path| Stage::of(path).is_some() && !path.is_dir());
    let mut diagnostics = match scripts.len() {
        0 | 1 => as_in_the_editor(&mut workspace, &arguments.paths)?,
        _ => [
            compile::system(&workspace, &scripts, &arguments.include)?.diagnostics,
            as_in_the_editor(&mut workspace, &others)?,
        ]
        .concat(),
    };
    tidy(&mut diagnostics);
    let base = report::working_directory();
    let lines = |line: &dyn Fn(&Diagnostic) -> String| {
        print(diagnostics.iter().map(|diagnostic| line(diagnostic) + "\n").collect::<String>())
    };
    match arguments.format {
        Format::Human => report::print(&diagnostics),
        Format::Short => lines(&|diagnostic| diagnostic.to_line(&base))?,
        Format::Json => lines(&|diagnostic| diagnostic.to_json(&base).to_string())?,
    }
    verdict(&diagnostics)
}

/// The files that are named, and the Grain files below the directories that are.
pub fn files(workspace: &mut Workspace, paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let (mut named, mut found) = (Vec::new(), Vec::new());
    for path in paths {
        if path.metadata().map_err(cannot("read", path))?.is_dir() {
            found.extend(
                walk(path, None).filter(|(_, is_directory)| !is_directory).map(|(file, _)| workspace.locate(&file)),
            );
        } else if is_grain_file(path) {
            named.push(workspace.locate(path));
        } else {
            return Err(Failure::Other(format!("{} is neither a script nor a `.effect.toml` file", path.display())));
        }
    }
    for effect in named.iter().chain(&found).filter(|path| is_effect_file(path)) {
        workspace.add_effect(effect.clone());
    }
    named.extend(found.into_iter().filter(|path| workspace.is_grain(path)));
    Ok(named)
}

fn as_in_the_editor(workspace: &mut Workspace, paths: &[PathBuf]) -> Outcome<Vec<Diagnostic>> {
    let files = files(workspace, paths)?;
    let mut roots: BTreeMap<PathBuf, Vec<&Path>> = BTreeMap::new();
    for file in &files {
        workspace.roots_of(file).into_iter().for_each(|root| roots.entry(root).or_default().push(file));
    }
    let mut diagnostics = Vec::new();
    while let Some((root, asked)) = roots.pop_first() {
        let mut analysis = workspace.analyse(&root).map_err(cannot("read", &root))?;
        if !asked.contains(&root.as_path()) {
            keep_what_concerns(&mut analysis, &asked);
        }
        diagnostics.append(&mut analysis.diagnostics);
        if roots.is_empty() {
            // The process is about to end, which frees a large tree much faster.
            std::mem::forget(analysis);
        }
    }
    Ok(diagnostics)
}

/// Of an effect that was not asked about, keeps what is about `scripts` and those that they require.
fn keep_what_concerns(analysis: &mut Analysis, scripts: &[&Path]) {
    let mut concerned = HashSet::new();
    for system in analysis.systems() {
        let units = scripts.iter().filter_map(|script| system.unit_at(script)).flat_map(|unit| system.chain(unit));
        concerned.extend(units.map(|unit| system[unit].source.path.clone()));
    }
    analysis.diagnostics.retain(|diagnostic| {
        let mut labelled = diagnostic.labels.iter().map(|(location, _)| location.source.path.as_path());
        concerned.contains(&diagnostic.location.source.path) || labelled.any(|path| scripts.contains(&path))
    });
}
