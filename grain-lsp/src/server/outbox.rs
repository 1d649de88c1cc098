//! Messages from the worker to the editor, sent in order.

use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::request::Request;

type Delivery = std::pin::Pin<Box<dyn Future<Output = ()> + Send>>;

#[derive(Clone)]
pub struct Outbox {
    client: Client,
    queue: UnboundedSender<Delivery>,
    runtime: tokio::runtime::Handle,
}

impl Outbox {
    pub fn new(client: Client) -> Outbox {
        let (queue, mut deliveries) = unbounded_channel::<Delivery>();
        tokio::spawn(async move {
            while let Some(delivery) = deliveries.recv().await {
                delivery.await;
            }
        });
        Outbox { client, queue, runtime: tokio::runtime::Handle::current() }
    }

    pub fn notify<N: Notification<Params: Send> + 'static>(&self, params: N::Params) {
        let client = self.client.clone();
        // The queue closes only when the server ends.
        let _ = self.queue.send(Box::pin(async move { client.send_notification::<N>(params).await }));
    }

    /// Nothing else waits for the answer: an editor may take its time.
    pub fn request<R: Request<Params: Send> + 'static>(
        &self,
        params: R::Params,
        on_answer: impl FnOnce(R::Result) + Send + 'static,
    ) {
        let client = self.client.clone();
        self.runtime.spawn(async move { client.send_request::<R>(params).await.map(on_answer) });
    }
}
