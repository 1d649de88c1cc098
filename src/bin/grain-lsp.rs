//! `grain-lsp`: arguments in, exit status out.

use std::process::ExitCode;

use clap::Parser;

/// Checking and answering are many small allocations, at which this is much faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The language server for Grain scripts and effect files. Editors start it, and talk to it on stdin and stdout.
#[derive(Parser)]
#[command(name = "grain-lsp", version)]
struct Arguments {
    /// Accepted for the editors that pass it. There is no other transport.
    #[arg(long)]
    stdio: bool,
}

fn main() -> ExitCode {
    Arguments::parse();
    grain_lsp::run().unwrap_or_else(|error| {
        eprintln!("grain-lsp: {error}");
        ExitCode::from(2)
    })
}
