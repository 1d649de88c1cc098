use serde_json::{Value, json};

use crate::support::client::{Client, capable, file_uri};
use crate::support::{Sandbox, assert_contains};

const TYPO: &str = "life = nope;";

fn with<'a>(sandbox: &'a Sandbox, parameters: Value) -> Client<'a> {
    Client::with(sandbox, sandbox.command("grain-lsp"), parameters)
}

#[test]
fn columns_are_in_the_encoding_that_was_agreed() {
    let sandbox = Sandbox::new(&[("a.affector", "life = 1.0;\r\n/* 🔥é */ life = nope;")]);
    for (offered, column) in [(json!(null), 17), (json!(["utf-8", "utf-16"]), 20), (json!(["utf-32"]), 16)] {
        let mut client = with(&sandbox, json!({ "capabilities": { "general": { "positionEncodings": offered } } }));
        client.open("a.affector");
        client.expect("a.affector", &[&format!("2:{} unknown-name", column + 1)]);
        let range = client.published[&client.uri("a.affector")][0]["range"].clone();
        let document = json!({ "uri": client.uri("a.affector"), "version": 1 });
        client.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "dt" }] }),
        );
        client.expect("a.affector", &[]);
    }
}

#[test]
fn a_plain_editor_gets_plain_answers() {
    let sandbox = Sandbox::new(&[("a.affector", "@param float k\nlife = k + s;")]);
    let mut client = with(&sandbox, json!({ "capabilities": {} }));
    client.open("a.affector");
    assert_eq!(client.ask("hover", "a.affector", "= |k")["contents"]["kind"], "plaintext");
    assert!(!client.ask("completion", "a.affector", "+ s|").to_string().contains('$'));
    assert!(client.ask_about("documentSymbol", "a.affector")[0]["location"].is_object());
    let mut params = client.place("a.affector", "= |k");
    params["newName"] = "j".into();
    assert!(client.request("textDocument/rename", params)["changes"].is_object());
    assert!(client.received.is_empty(), "{:?}", client.received);
}

#[test]
fn uris_are_answered_as_the_editor_spells_them() {
    let sandbox =
        Sandbox::new(&[("real/my: fx/a.affector", "@require b\nlife = nope;"), ("real/my: fx/b.affector", "life = ;")]);
    std::os::unix::fs::symlink("real", sandbox.root.join("link")).unwrap();
    let uri = |name: &str| file_uri(&sandbox.root.join("link/my: fx").join(name));
    let mut client = with(&sandbox, json!({ "rootUri": uri(""), "capabilities": capable() }));
    client.open_text(&uri("a.affector"), "@require b\n\nlife = nope;");
    client.expect(&uri("a.affector"), &["3:8 unknown-name"]);
    client.expect(&uri("b.affector"), &["1:8 syntax"]);

    client.open_text("untitled:Untitled-1", "@require aging\nlife = nope;");
    client.expect("untitled:Untitled-1", &["2:8 unknown-name"]);
    client.close("untitled:Untitled-1");
    client.expect("untitled:Untitled-1", &[]);
}

#[test]
fn without_a_workspace_a_file_is_checked_while_it_is_open() {
    let sandbox = Sandbox::new(&[("a.affector", "@require b\nlife = nope;"), ("b.affector", "")]);
    sandbox.effect(1, &[("affector", "a", "")]);
    let mut client = with(&sandbox, json!({ "capabilities": capable() }));
    client.open("a.affector");
    client.expect("a.affector", &["2:8 unknown-name"]);
    sandbox.write("b.affector", "life = ;");
    client.expect("b.affector", &["1:8 syntax"]);
    client.close("a.affector");
    client.expect("a.affector", &[]);
    client.expect("b.affector", &[]);
}

#[test]
fn folders_come_and_go_and_settings_change() {
    let sandbox =
        Sandbox::new(&[("one/a.affector", "@require shared"), ("two/b.affector", TYPO), ("lib/shared.affector", "")]);
    let folder = |name: &str| json!({ "uri": file_uri(&sandbox.root.join(name)), "name": name });
    let mut client = with(&sandbox, json!({ "workspaceFolders": [folder("one")], "capabilities": capable() }));
    client.expect("one/a.affector", &["1:10 missing-require"]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "grainParticles": { "include": ["../lib"] } } }),
    );
    client.expect("one/a.affector", &[]);
    client
        .notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": [folder("two")], "removed": [] } }));
    client.expect("two/b.affector", &["1:8 unknown-name"]);
    client
        .notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": [], "removed": [folder("two")] } }));
    client.expect("two/b.affector", &[]);
}

#[test]
fn the_scan_shows_progress_and_leaves_alone_what_is_ignored_foreign_or_sound() {
    let effect = "[[system]]\ncapacity = 1\n[[system.emitter]]\nscript = \"point\"\nrate = 1\n";
    let point = |ty: &str| format!("@attribute {ty} position\nposition = {ty}(life = 1.0);");
    let sandbox = Sandbox::new(&[
        (".gitignore", "build/"),
        ("build/a.affector", TYPO),
        ("shaders/plain.vsh", "#version 120\nattribute vec4 p;\nvoid main() { gl_Position = p; }"),
        ("shaders/script.vsh", "import os\nprintln(os.args)"),
        ("flat/x.effect.toml", effect),
        ("flat/point.emitter", &point("vec2")),
        ("deep/x.effect.toml", effect),
        ("deep/point.emitter", &point("vec3")),
        ("wrong.affector", TYPO),
    ]);
    let mut client = Client::start(&sandbox);
    client.open("shaders/plain.vsh");
    client.open("shaders/script.vsh");
    client.open("deep/point.emitter");
    assert_contains(
        &client.wait_for_message(|message| message["params"]["value"]["kind"] == "begin").to_string(),
        "Grain",
    );
    client.wait_for_message(|message| message["params"]["value"]["kind"] == "end");
    let flagged: Vec<_> =
        client.published.iter().filter(|(_, found)| !found.is_empty()).map(|(uri, _)| uri.clone()).collect();
    assert_eq!(flagged, [client.uri("wrong.affector")]);
    assert_contains(&client.ask("hover", "deep/point.emitter", "\npos|ition").to_string(), "vec3 position");
    assert!(client.ask_about("codeLens", "shaders/plain.vsh").is_null());
}

#[test]
fn a_flood_of_edits_is_applied_in_order() {
    let sandbox = Sandbox::new(&[("a.affector", "")]);
    let mut client = Client::start(&sandbox);
    client.open("a.affector");
    let text = "life -= dt; ".repeat(100) + TYPO;
    (0..text.len()).for_each(|at| _ = client.edit("a.affector", at..at, &text[at..=at]));
    client.expect("a.affector", &["1:1208 unknown-name"]);
}
