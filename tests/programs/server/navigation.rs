use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::support::client::{Client, span};

const TOP: &str = "// One.\n// Two.\n@require base\n@param float k = 1.0\nfloat twice(float x) {\n    float y = x;\n    return y * 2.0;\n}\nfloat rest = heat;\nheat = twice(rest + k);\nlife = oops +;\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new(&[("base.affector", "@attribute float heat\nheat -= dt;"), ("top.affector", TOP)]);
    sandbox.effect(1, &[("affector", "top", "params = { k = 2 }")]);
    sandbox
}

fn each<'a>(items: &'a Value, key: &str) -> Vec<&'a Value> {
    items.as_array().unwrap().iter().map(|item| &item[key]).collect()
}

#[test]
fn references_and_highlights() {
    let sandbox = sandbox();
    let mut client = Client::start(&sandbox);
    client.open("top.affector");
    let mut references = |marked: &str, with_declaration: bool| {
        let mut params = client.place("top.affector", marked);
        params["context"] = json!({ "includeDeclaration": with_declaration });
        let found = client.request("textDocument/references", params);
        found
            .as_array()
            .unwrap()
            .iter()
            .map(|at| format!("{}:{}", client.name(&at["uri"]), at["range"]["start"]["line"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(references("= he|at", true), ["base.affector:0", "base.affector:1", "top.affector:8", "top.affector:9"]);
    assert_eq!(references("+ |k", false), ["top.affector:9", "x.effect.toml:6"]);
    assert_eq!(references("@require b|ase", false), ["top.affector:2"]);
    assert_eq!(each(&client.ask("documentHighlight", "top.affector", "= he|at"), "kind"), [2, 3]);
}

#[test]
fn effect_files_lead_to_their_scripts_and_params() {
    let sandbox = sandbox();
    let mut client = Client::start(&sandbox);
    client.open("x.effect.toml");
    for (marked, line) in [("\"t|op\"", 0), ("{ |k", 3)] {
        let target = &client.ask("definition", "x.effect.toml", marked)[0];
        assert_eq!(
            (client.name(&target["uri"]), &target["range"]["start"]["line"]),
            ("top.affector".into(), &json!(line))
        );
    }
    for (file, name) in [("x.effect.toml", "top"), ("top.affector", "base")] {
        let links = client.ask_about("documentLink", file);
        assert_eq!(
            (client.covered(file, &links), client.name(&links[0]["target"])),
            (vec![name.into()], format!("{name}.affector"))
        );
    }
}

#[test]
fn symbols_folds_and_selections() {
    let sandbox = sandbox();
    let mut client = Client::start(&sandbox);
    client.wait_for_message(|message| message["params"]["value"]["kind"] == "end");
    client.open("top.affector");
    assert_eq!(each(&client.ask_about("documentSymbol", "top.affector"), "name"), ["k", "twice", "rest"]);
    assert_eq!(each(&client.ask_about("documentSymbol", "x.effect.toml")[0]["children"], "name"), ["top"]);
    assert_eq!(each(&client.request("workspace/symbol", json!({ "query": "T" })), "name"), ["top", "heat", "twice"]);

    for (file, expected) in
        [("top.affector", json!([[0, 1], [2, 3], [4, 6]])), ("x.effect.toml", json!([[1, 6], [4, 6]]))]
    {
        let folds = client.ask_about("foldingRange", file);
        assert_eq!(
            json!(
                folds.as_array().unwrap().iter().map(|fold| [&fold["startLine"], &fold["endLine"]]).collect::<Vec<_>>()
            ),
            expected
        );
    }

    let mut params = client.place("top.affector", "(re|st");
    params["positions"] = json!([params["position"]]);
    let innermost = client.request("textDocument/selectionRange", params)[0].take();
    let chain = std::iter::successors(Some(&innermost), |range| range.get("parent"))
        .map(|range| &TOP[span(TOP, &range["range"])]);
    assert_eq!(
        chain.collect::<Vec<_>>(),
        ["rest", "rest + k", "twice(rest + k)", "heat = twice(rest + k)", "heat = twice(rest + k);", TOP]
    );
}
