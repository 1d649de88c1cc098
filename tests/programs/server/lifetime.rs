use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::{Running, Sandbox, wait_for};

fn status(client: &mut Client) -> Option<i32> {
    wait_for("the server to end", || client.process.0.try_wait().unwrap()).code()
}

#[test]
fn the_server_ends_on_exit_and_with_its_input() {
    let sandbox = Sandbox::new(&[]);
    let mut orderly = Client::start(&sandbox);
    orderly.request("shutdown", Value::Null);
    orderly.notify("exit", Value::Null);
    assert_eq!(status(&mut orderly), Some(0));

    let mut abrupt = Client::start(&sandbox);
    abrupt.notify("exit", Value::Null);
    assert_eq!(status(&mut abrupt), Some(1));

    let mut cut_off = Client::start(&sandbox);
    cut_off.input = None;
    assert_eq!(status(&mut cut_off), Some(0));
}

#[test]
fn the_server_ends_when_its_editor_dies() {
    let sandbox = Sandbox::new(&[]);
    let editor = Running(sandbox.command("sleep").arg("600").spawn().unwrap());
    let mut client =
        Client::with(&sandbox, sandbox.command("grain-lsp"), json!({ "processId": editor.0.id(), "capabilities": {} }));
    drop(editor);
    assert_eq!(status(&mut client), Some(0));
}
