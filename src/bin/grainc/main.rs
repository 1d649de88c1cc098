//! `grainc`: arguments in, exit status out.

mod build;
mod check;
mod compile;
mod explain;
mod format;
mod new;
mod outcome;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::outcome::Failure;

/// Trees are many small allocations, on which the system's allocator spends half of a check's time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The Grain compiler. Given scripts, it compiles them as one system to a bundle.
#[derive(Parser)]
#[command(
    name = "grainc",
    version,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
struct CommandLine {
    #[command(flatten)]
    compile: compile::Arguments,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Report the errors and warnings of scripts, effect files and directories.
    Check(check::Arguments),
    /// Put scripts into the one style. A script with syntax errors is left as it is.
    Fmt(format::Arguments),
    /// Write an effect's shaders for another engine, with a JSON description of how to run them.
    Build(build::Arguments),
    /// Make a directory with a small working effect.
    New { name: std::path::PathBuf },
    /// Say what a diagnostic's code means, with examples. Without a code, list them all.
    Explain { code: Option<String> },
    /// Print the script that makes a shell complete grainc's arguments.
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let arguments = CommandLine::parse();
    let outcome = match arguments.command {
        None => compile::run(arguments.compile),
        Some(Command::Check(arguments)) => check::run(arguments),
        Some(Command::Fmt(arguments)) => format::run(arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "grainc", &mut script);
            outcome::print(script)
        }
        Some(Command::Build(arguments)) => build::run(arguments),
        Some(Command::New { name }) => new::run(&name),
        Some(Command::Explain { code }) => explain::run(code.as_deref()),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::from(1),
        Err(Failure::Other(message)) => {
            eprintln!("grainc: {message}");
            ExitCode::from(2)
        }
    }
}
