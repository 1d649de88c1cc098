//! `grain-preview`: arguments in, exit status out.

use std::process::ExitCode;

use clap::Parser;
use grain_preview::{Error, Options};

fn main() -> ExitCode {
    match grain_preview::run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Invalid(diagnostics)) => {
            grain_compiler::report::print(&diagnostics);
            ExitCode::from(1)
        }
        Err(error) => {
            eprintln!("grain-preview: {error}");
            ExitCode::from(2)
        }
    }
}
