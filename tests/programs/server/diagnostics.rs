use serde_json::json;

use crate::support::client::Client;
use crate::support::{MOTION, Sandbox};

#[test]
fn an_edit_to_a_required_script_reaches_those_that_require_it() {
    let sandbox = Sandbox::new(&[
        ("base.affector", MOTION),
        ("open.affector", "@require base\nvelocity *= 0.5;"),
        ("closed.affector", "@require open\nlife = velocity.x;"),
    ]);
    let mut client = Client::start(&sandbox);
    client.open("open.affector");
    client.expect("open.affector", &[]);
    client.open("base.affector");
    client.replace("base.affector", "velocity", "speed");
    client.expect("open.affector", &["2:1 unknown-name"]);
    client.expect("closed.affector", &["2:8 unknown-name"]);

    client.close("base.affector");
    client.expect("open.affector", &[]);
    client.expect("closed.affector", &[]);
}

#[test]
fn a_clash_is_a_warning_between_neighbours_and_an_error_once_an_effect_joins_them() {
    let sandbox = Sandbox::new(&[
        ("a.emitter", &format!("{MOTION}life = 1.0;\nposition = velocity = vec2(0);")),
        ("fan.affector", "@param vec2 position = vec2(0)\nlife -= position.x;"),
    ]);
    let mut client = Client::start(&sandbox);
    client.open("fan.affector");
    client.expect("fan.affector", &["1:13 name-clash"]);
    let uri = client.uri("fan.affector");
    assert_eq!(client.published[&uri][0]["severity"], 2);
    assert_eq!(client.published[&uri][0]["relatedInformation"][0]["location"]["uri"], json!(client.uri("a.emitter")));

    sandbox.effect(1, &[("emitter", "a", "burst = 1"), ("affector", "fan", "")]);
    while client.published[&uri].len() != 1 || client.published[&uri][0]["severity"] != 1 {
        client.receive();
    }
}

#[test]
fn files_that_change_outside_the_editor_are_noticed() {
    let sandbox = Sandbox::new(&[("base.affector", ""), ("a.affector", "@require base\nlife -= nope;")]);
    let mut client = Client::start(&sandbox);
    client.open("a.affector");
    client.expect("a.affector", &["2:9 unknown-name"]);
    std::fs::rename(sandbox.root.join("base.affector"), sandbox.root.join("other.affector")).unwrap();
    client.expect("a.affector", &["1:10 missing-require"]);
    sandbox.write("base.affector", "@param float nope");
    client.expect("a.affector", &[]);

    sandbox.write("new/deep/b.emitter", "life = ;");
    client.expect("new/deep/b.emitter", &["1:8 syntax"]);
    std::fs::rename(sandbox.root.join("new"), sandbox.root.join("moved")).unwrap();
    client.expect("new/deep/b.emitter", &[]);
    client.expect("moved/deep/b.emitter", &["1:8 syntax"]);
    sandbox.write("moved/deep/b.emitter", "\nlife = ;");
    client.expect("moved/deep/b.emitter", &["2:8 syntax"]);
    std::fs::remove_file(sandbox.root.join("moved/deep/b.emitter")).unwrap();
    client.expect("moved/deep/b.emitter", &[]);
}
