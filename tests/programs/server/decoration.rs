use serde_json::json;

use crate::support::Sandbox;
use crate::support::client::Client;

#[test]
fn signature_help_follows_the_argument_being_typed() {
    let sandbox = Sandbox::new(&[(
        "base.affector",
        "/// Docs.\nfloat f(float a) { return a; }\nfloat f(vec2 v, out int n) { return v.x; }",
    )]);
    let mut client = Client::start(&sandbox);
    for (marked, label, active) in [
        ("life = clamp(sin(dt), |", "genType clamp(genType x, genType low, genType high)", "genType low"),
        (
            "life = mix(vec2(0), vec2(1), |0.5).x;",
            "genType mix(genType from, genType to, float amount)",
            "float amount",
        ),
        ("life = f(vec2(1, 2), (1 + |", "float f(vec2 v, out int n)", "out int n"),
        ("vec3 v = vec3(1.0, |);", "vec3(float x, float y, float z)", "float y"),
    ] {
        client.open_text("a.affector", &format!("@require base\n{}", marked.replace('|', "")));
        let help = client.ask("signatureHelp", "a.affector", marked);
        let signature = &help["signatures"][help["activeSignature"].as_u64().expect(marked) as usize];
        let offsets = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"];
        assert_eq!(signature["label"], label);
        assert_eq!(&label[offsets[0].as_u64().unwrap() as usize..offsets[1].as_u64().unwrap() as usize], active);
    }
    assert!(client.ask("signatureHelp", "a.affector", "|vec3 v").is_null());
}

#[test]
fn semantic_tokens_tell_attributes_from_params_from_locals() {
    let sandbox = Sandbox::new(&[("a.affector", "@param float k\n/* 🔥 */ float a = k;\nlife = sin(a);")]);
    let mut client = Client::start(&sandbox);
    client.open("a.affector");
    let data: Vec<usize> =
        serde_json::from_value(client.ask_about("semanticTokens/full", "a.affector")["data"].take()).unwrap();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> =
        data.chunks(5).map(|token| format!("{:?} {}", &token[..3], legend[token[3]].as_str().unwrap())).collect();
    assert_eq!(
        tokens,
        [
            "[0, 13, 1] enumMember",
            "[1, 15, 1] variable",
            "[0, 4, 1] enumMember",
            "[1, 0, 4] property",
            "[0, 7, 3] function",
            "[0, 4, 1] variable"
        ]
    );
}

#[test]
fn inlay_hints_name_arguments_and_what_is_required() {
    let sandbox = Sandbox::new(&[(
        "a.affector",
        "@require uniform_gravity\nfloat low = 0.0;\nlife = clamp(sin(life), low, min(dt, 1.0));",
    )]);
    let mut client = Client::start(&sandbox);
    client.open("a.affector");
    let hints = client.ask_about("inlayHint", "a.affector");
    let hints: Vec<_> = hints
        .as_array()
        .unwrap()
        .iter()
        .map(|hint| json!([hint["position"]["line"], hint["position"]["character"], hint["label"]]))
        .collect();
    assert_eq!(hints, [json!([0, 24, "position, velocity, gravity"]), json!([2, 29, "high:"])]);
}

#[test]
fn colours_have_swatches_and_a_picker() {
    let sandbox = Sandbox::new(&[(
        "a.affector",
        "@param vec3 glow = vec3(1, 0.5, 0) @color\n@param vec3 axis = vec3(0, 1, 0)\n@attribute vec4 tint\ntint = vec4(0.5) * glow.x * axis.y;",
    )]);
    sandbox.effect(
        1,
        &[("affector", "a", "params = { glow = [0, 0, 1], axis = [1, 0, 0] }\n[view]\nbackground = [0.1, 0.1, 0.1]")],
    );
    let mut client = Client::start(&sandbox);
    for (file, swatches, picked) in [
        ("a.affector", ["vec3(1, 0.5, 0)", "vec4(0.5)"], "vec3(0.25, 0.333, 1.0)"),
        ("x.effect.toml", ["[0.1, 0.1, 0.1]", "[0, 0, 1]"], "[0.25, 0.333, 1.0]"),
    ] {
        client.open(file);
        let colors = client.ask_about("documentColor", file);
        assert_eq!(client.covered(file, &colors), swatches);
        let params = json!({ "textDocument": { "uri": client.uri(file) }, "range": colors[0]["range"], "color": { "red": 0.25, "green": 0.33333, "blue": 1, "alpha": 1 } });
        assert_eq!(client.request("textDocument/colorPresentation", params)[0]["textEdit"]["newText"], picked);
    }
}
