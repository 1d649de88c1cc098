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
    if is_grain_file(&arguments.output) {
        return Err(Failure::Other(format!(
            "will not write a bundle over {}, which has a source file's name",
            arguments.output.display()
        )));
    }
    let system = system(&Workspace::default(), &arguments.files, &arguments.include)?;
    report::print(&system.diagnostics);
    verdict(&system.diagnostics)?;
    let bundle = system.bundle().map_err(|error| Failure::Other(error.to_string()))?;
    write(&arguments.output, bundle.to_string())
}
