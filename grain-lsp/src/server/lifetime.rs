//! When the server ends. tower-lsp alone would outlive `exit` for as long as stdin is open.

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tower_lsp::jsonrpc::Request;
use tower_service::Service;

#[derive(Clone)]
pub struct End {
    signal: UnboundedSender<()>,
    /// `exit` came without a `shutdown` before it, which the protocol answers with status 1.
    was_abrupt: Arc<AtomicBool>,
}

pub struct Watched<S> {
    service: S,
    end: End,
    was_shut_down: bool,
}

impl End {
    pub fn new() -> (End, UnboundedReceiver<()>) {
        let (signal, ended) = unbounded_channel();
        (End { signal, was_abrupt: Arc::default() }, ended)
    }

    pub fn watching<S>(&self, service: S) -> Watched<S> {
        Watched { service, end: self.clone(), was_shut_down: false }
    }

    pub fn status(&self) -> ExitCode {
        ExitCode::from(u8::from(self.was_abrupt.load(Ordering::Relaxed)))
    }

    fn now(&self) {
        // If nobody listens, the server is ending already.
        let _ = self.signal.send(());
    }

    /// Ends the server when the editor's process has gone, even if something else holds stdin open.
    pub fn with_process(&self, id: u32) {
        let end = self.clone();
        // From inside a container the editor's process cannot be seen at all.
        if is_alive(id) {
            std::thread::spawn(move || {
                while is_alive(id) {
                    std::thread::sleep(std::time::Duration::from_secs(1));
                }
                end.now();
            });
        }
    }
}

#[cfg(unix)]
fn is_alive(id: u32) -> bool {
    let id = i32::try_from(id).ok().and_then(rustix::process::Pid::from_raw);
    id.is_some_and(|id| rustix::process::test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere the end of stdin is the only sign.
#[cfg(not(unix))]
fn is_alive(_: u32) -> bool {
    false
}

impl<S: Service<Request>> Service<Request> for Watched<S> {
    type Response = S::Response;
    type Error = S::Error;
    type Future = S::Future;

    fn poll_ready(&mut self, context: &mut Context) -> Poll<Result<(), S::Error>> {
        self.service.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> S::Future {
        self.was_shut_down |= request.method() == "shutdown";
        if request.method() == "exit" {
            self.end.was_abrupt.store(!self.was_shut_down, Ordering::Relaxed);
            self.end.now();
        }
        self.service.call(request)
    }
}
