//! The thread that owns the state. It answers the editor first, and checks files whenever it has nothing else to do.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::outbox::Outbox;
use super::state::State;

type Job = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub struct Worker(Sender<Job>);

/// The protocol's code for a request that is valid and cannot be done.
pub fn refusal(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

impl Worker {
    pub fn start(outbox: Outbox) -> Worker {
        let (sender, jobs) = channel();
        let worker = Worker(sender);
        let handle = worker.clone();
        std::thread::spawn(move || work(State::new(outbox, handle), &jobs));
        worker
    }

    /// Queues at once, with nothing to await, so edits cannot overtake each other.
    pub fn tell(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        // The thread lasts as long as the process.
        let _ = self.0.send(Box::new(job));
    }

    pub async fn try_ask<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut State) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (sender, answer) = tokio::sync::oneshot::channel();
        self.tell(move |state| {
            // Cancelling a request drops its future, and with it the receiver.
            if !sender.is_closed() {
                let _ = sender.send(job(state));
            }
        });
        answer.await.unwrap_or_else(|_| {
            Err(Error { message: "grain-lsp has hit a bug; its log says where".into(), ..Error::internal_error() })
        })
    }

    pub async fn ask<P: Send + 'static, T: Send + 'static>(&self, handler: fn(&State, P) -> T, params: P) -> Result<T> {
        self.try_ask(move |state| Ok(handler(state, params))).await
    }
}

fn work(mut state: State, jobs: &Receiver<Job>) {
    let mut is_idle = true;
    loop {
        let job = if is_idle { jobs.recv().map_err(|_| TryRecvError::Disconnected) } else { jobs.try_recv() };
        // A panic has been printed by the time it gets here. It fails this one job.
        is_idle = match job {
            Ok(job) => {
                let _ = catch_unwind(AssertUnwindSafe(|| job(&mut state)));
                false
            }
            Err(TryRecvError::Empty) => catch_unwind(AssertUnwindSafe(|| !state.check_next())).unwrap_or(false),
            Err(TryRecvError::Disconnected) => return,
        };
    }
}
