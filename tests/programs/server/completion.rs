use serde_json::Value;

use crate::support::client::Client;
use crate::support::{MOTION, Sandbox};

fn sandbox() -> Sandbox {
    Sandbox::new(&[
        ("heat.affector", "@attribute float heat\n@param float cooling = 1.0\nheat -= cooling;"),
        ("spark.emitter", ""),
    ])
}

/// The items offered at the `|`, best first.
fn items(client: &mut Client, name: &str, marked: &str) -> Vec<Value> {
    client.open_text(name, &marked.replace('|', ""));
    let items = client.ask("completion", name, marked)["items"].as_array().cloned().unwrap_or_default();
    client.close(name);
    items
}

#[test]
fn what_is_offered_depends_on_the_place() {
    let sandbox = sandbox();
    let mut client = Client::start(&sandbox);
    let with_motion = |body: &str| format!("{MOTION}{body}");
    let entry = |rest: &str| format!("[[system]]\ncapacity = 1\n[[system.affector]]\n{rest}");
    for (name, marked, offered, withheld) in [
        ("a.affector", "@|".to_owned(), "@attribute @param @require @declare", "@range sin"),
        ("a.affector", "@param float k = 1.0 @|".into(), "@range @color", "@param"),
        ("a.affector", "@attribute |".into(), "float vec4", "mat2 int sin"),
        ("a.affector", "@attribute float |".into(), "heat", "sin cooling"),
        ("a.affector", "@require aging\n@require |".into(), "heat linear_motion", "spark point a aging"),
        ("a.affector", with_motion("particle.|"), "position life heat", "sin dt"),
        ("a.affector", with_motion("life = position.|\nvelocity *= 2.0;"), "x y xy r", "z velocity sin"),
        ("a.affector", with_motion("life = (position * 2.0).y|"), "y yx yy", "yz"),
        ("a.affector", "struct S { float a; vec2 b[2]; };\nS s;\nlife = s.|".into(), "a b", "x"),
        ("a.affector", "float a[2];\nlife = a.|".into(), "length", "x"),
        (
            "a.affector",
            "float a = 1.0;\n{ float b = 2.0; }\nif (a > 0.0) { float c = 3.0;\n life = |; }\nfloat d;".into(),
            "a c dt rand",
            "b d if gl_Position",
        ),
        ("a.affector", "for (int i = 0; i < 3; i++) {\n  |".into(), "i if for break", "discard uniform"),
        (
            "a.affector",
            "@require heat\nfloat a = 1.0;\nfloat f(float x) { return |; }".into(),
            "x cooling",
            "a heat life",
        ),
        ("a.affector", "life = 1.0; // vel|".into(), "", "life"),
        ("a.affector", "/* a\n | */".into(), "", "life"),
        ("a.affector", "life = 1.|".into(), "", "life x"),
        ("a.affector", "float |".into(), "", "life"),
        ("a.vsh", "@declare uniform mat4 uMVP;\n|".into(), "gl_Position uMVP heat", "dFdx gl_FragCoord discard"),
        ("a.fsh", "@declare out vec4 c;\n|".into(), "dFdx discard c", "gl_Position"),
        ("x.effect.toml", "step = 1\n|".into(), "speed seed view", "step capacity"),
        ("x.effect.toml", "[[system.|]]".into(), "system.emitter", "view"),
        ("x.effect.toml", "[view]\ncamera = \"|\"".into(), "2d orbit", "step"),
        ("x.effect.toml", entry("script = \"|"), "heat aging", "spark"),
        ("x.effect.toml", entry("script = \"heat\"\nparams = { | }"), "cooling", "heat script"),
        ("x.effect.toml", entry("script = \"circle_deflector\"\nparams = { center = [1, 2], |"), "radius", "center"),
        ("x.effect.toml", entry("script = \"heat\"\n[system.affector.params]\nco|"), "cooling", "script"),
        ("x.effect.toml", entry("script = \"heat\"\nparams.cooling = \"2.0 * |\""), "time mouse sin", "dt rand"),
        ("x.effect.toml", "# st|".into(), "", "step"),
    ] {
        let items = items(&mut client, name, &marked);
        let has = |label: &str| items.iter().any(|item| item["label"] == label);
        offered.split_whitespace().for_each(|label| assert!(has(label), "{label} is missing at {marked:?}"));
        withheld.split_whitespace().for_each(|label| assert!(!has(label), "{label} is offered at {marked:?}"));
    }
}

#[test]
fn names_of_the_expected_type_come_first() {
    let sandbox = sandbox();
    let mut client = Client::start(&sandbox);
    for (target, first) in [("position", "arrow"), ("life", "amount")] {
        let marked = format!("{MOTION}vec2 arrow = vec2(0);\nfloat amount = 1.0;\n{target} = a|;");
        assert_eq!(items(&mut client, "a.affector", &marked)[0]["label"], first);
    }
}

#[test]
fn a_neighbours_attribute_brings_its_declaration() {
    let sandbox = sandbox();
    let items = items(&mut Client::start(&sandbox), "a.affector", "@require aging\r\n\r\nlife = he|");
    let edit = &items.iter().find(|item| item["label"] == "heat").unwrap()["additionalTextEdits"][0];
    assert_eq!(
        (&edit["range"]["start"]["character"], &edit["newText"]),
        (&14.into(), &"\r\n@attribute float heat".into())
    );
}

#[test]
fn a_built_ins_docs_come_when_they_are_asked_for() {
    let sandbox = sandbox();
    let mut client = Client::start(&sandbox);
    let item = items(&mut client, "a.affector", "life = smooths|").remove(0);
    assert_eq!(item["insertText"], "smoothstep($0)");
    crate::support::assert_contains(
        &client.request("completionItem/resolve", item)["documentation"].to_string(),
        "soft start",
    );
}
