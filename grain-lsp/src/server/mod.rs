//! The protocol around the features.
//!
//! All state lives on one worker thread, which takes messages in the order of their arrival. The async side only
//! passes them to it and its answers back.

mod capabilities;
mod checks;
mod convert;
mod documents;
mod handlers;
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
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let (end, mut ended) = lifetime::End::new();
    let status = runtime.block_on(async {
        let (service, socket) = LspService::new(|client| protocol::Backend::start(client, end.clone()));
        let serving = Server::new(tokio::io::stdin(), tokio::io::stdout(), socket).serve(end.watching(service));
        tokio::select! {
            () = serving => {}
            _ = ended.recv() => {}
        }
        end.status()
    });
    // The thread that reads stdin cannot be stopped, so it must not be waited for.
    runtime.shutdown_background();
    Ok(status)
}
