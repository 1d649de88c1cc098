//! The protocol around the features.
//!
//! All state lives on one worker thread, which takes messages in the order of their arrival. The async side only
//! passes them to it and its answers back.

mod capabilities;
mod checks;
mod convert;
mod documents;
mod handlers;
mod input;
mod lifetime;
mod outbox;
mod previews;
mod protocol;
mod scanner;
mod state;
mod uris;
mod worker;

use std::process::ExitCode;

use tower_lsp::{LspService, Server};

/// Serves one editor on stdin and stdout, until it says to exit, closes stdin, or dies.
pub fn run() -> std::io::Result<ExitCode> {
    serve(std::io::BufReader::new(std::io::stdin()), tokio::io::stdout())
}

#[doc(hidden)]
pub fn serve(
    input: impl std::io::BufRead + Send + 'static,
    output: impl tokio::io::AsyncWrite,
) -> std::io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let (end, mut ended) = lifetime::End::new();
    let status = runtime.block_on(async {
        let (service, socket) = LspService::new(|client| protocol::Backend::start(client, end.clone()));
        let serving = Server::new(input::sound_messages(input), output, socket).serve(end.watching(service));
        tokio::select! {
            () = serving => {}
            _ = ended.recv() => {}
        }
        end.status()
    });
    // A write to an editor that no longer reads would never end.
    runtime.shutdown_background();
    Ok(status)
}
