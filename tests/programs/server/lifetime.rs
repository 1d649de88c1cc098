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

#[test]
fn the_server_outlives_messages_that_are_not_sound() {
    let sandbox = Sandbox::new(&[]);
    let mut client = Client::start(&sandbox);
    for body in ["", "{", "[1]", "{\"jsonrpc\":\"2.0\"}", "\\"] {
        client.send_text(body);
    }
    let text = "// HALF \\ud800 PAIR\nlife = nothing;";
    let document = json!({ "uri": client.uri("a.emitter"), "languageId": "grain", "version": 1, "text": text });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } });
    client.send_text(&message.to_string().replace("HALF", "\\ud83d").replace("PAIR", "\\ud83d\\ude00"));
    client.expect("a.emitter", &["2:8 unknown-name"]);
}
