//! `grainc fmt`

use std::path::PathBuf;

use grain_compiler::workspace::{Disk, Files};
use grain_compiler::{Diagnostic, Source, Stage, Workspace, report};
use grain_syntax::Encoding;

use crate::check;
use crate::outcome::{Failure, Outcome, cannot, print, write};

#[derive(clap::Args)]
pub struct Arguments {
    /// Change nothing: list the files that would change, and fail if there are any.
    #[arg(long)]
    check: bool,
    /// Scripts, and directories to look for scripts in.
    #[arg(required = true)]
    paths: Vec<PathBuf>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut outcome = Ok(());
    for path in
        check::files(&mut Workspace::default(), &arguments.paths)?.iter().filter(|path| Stage::of(path).is_some())
    {
        let bytes = Disk.read(path).map_err(cannot("read", path))?;
        let (text, encoding) = Encoding::decode(&bytes);
        let source = Source::new(path, text);
        let mut errors: Vec<_> = grain_syntax::parse(&source.text)
            .errors
            .iter()
            .map(|error| Diagnostic::from_syntax(error, &source))
            .collect();
        errors.retain(Diagnostic::is_error);
        let formatted = grain_syntax::format(&source.text);
        if !errors.is_empty() {
            report::print(&errors);
            outcome = Err(Failure::Reported);
        } else if formatted == source.text {
            continue;
        } else if arguments.check {
            print(report::display_path(path, &report::working_directory()) + "\n")?;
            outcome = Err(Failure::Reported);
        } else if encoding.encode(&source.text) == bytes {
            write(path, encoding.encode(&formatted))?;
        } else {
            return Err(cannot("format", path)(std::io::Error::other(
                "it has bytes that are not text, which would be lost",
            )));
        }
    }
    outcome
}
