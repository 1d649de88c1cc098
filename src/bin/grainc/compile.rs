//! `grainc FILES`

use std::path::PathBuf;

use grain_compiler::{Stage, System, Workspace, is_grain_file, report};

use crate::outcome::{Failure, Outcome, cannot, verdict, write};

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Arguments {
    /// Write the bundle here.
    #[arg(short, value_name = "FILE", default_value = "a.out")]
    output: PathBuf,
    /// Inline, fold constants, and remove dead and repeated code.
    #[arg(short = 'O')]
    optimise: bool,
    /// Write a Make rule that lists every script that the bundle is made from.
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// Look for required scripts here too.
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// The scripts of one system.
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

/// Scripts named on the command line, as one system.
pub fn system(workspace: &Workspace, files: &[PathBuf], include: &[PathBuf]) -> Outcome<System> {
    let mut scripts = Vec::new();
    for file in files {
        if Stage::of(file).is_none() {
            return Err(Failure::Other(format!(
                "{} is not a script: those end in .emitter, .affector, .vsh or .fsh",
                file.display()
            )));
        }
        workspace.source(scripts.push_mut(workspace.locate(file))).map_err(cannot("read", file))?;
    }
    let directories =
        [PathBuf::from(".")].iter().chain(include).map(|directory| workspace.locate_directory(directory)).collect();
    workspace.system(&scripts, directories).map_err(cannot("read", &files[0]))
}

pub fn run(arguments: Arguments) -> Outcome {
    if let Some(source) = arguments.depfile.iter().chain([&arguments.output]).find(|path| is_grain_file(path)) {
        return Err(Failure::Other(format!(
            "will not write over {}, which has a source file's name",
            source.display()
        )));
    }
    let mut system = system(&Workspace::default(), &arguments.files, &arguments.include)?;
    report::print(&system.diagnostics);
    verdict(&system.diagnostics)?;
    if arguments.optimise {
        system.optimise();
    }
    let bundle = system.bundle().map_err(|error| Failure::Other(error.to_string()))?;
    if let Some(depfile) = &arguments.depfile {
        let scripts = system
            .units
            .iter()
            .filter(|unit| !unit.source.is_library())
            .map(|unit| format!(" \\\n  {}", for_make(&unit.source.path)));
        write(depfile, format!("{}:{}\n", for_make(&arguments.output), scripts.collect::<String>()))?;
    }
    write(&arguments.output, bundle.to_string())
}

/// Escaped as GCC does it, which Make, Ninja and CMake all read.
fn for_make(path: &std::path::Path) -> String {
    path.to_string_lossy().replace(' ', "\\ ").replace('#', "\\#").replace('$', "$$")
}
