//! Each example is typed from nothing, with slips and detours, while every feature is asked for.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::client::{Client, position};
use crate::support::{Sandbox, examples};

const FEATURES: &str = "hover completion signatureHelp definition references documentHighlight prepareRename rename codeAction \
    selectionRange documentSymbol documentLink foldingRange semanticTokens/full inlayHint documentColor codeLens formatting";
const SLIPS: [&str; 16] =
    ["(", ")", "{", "}", ".", ";", "\"", "[", "\r\n", "🔥", "/*", "\n@", "\n#if ", "\n#define x ", "particle.", " = "];

/// A refusal is an answer. An internal error is a panic.
fn ask_everything(client: &mut Client, name: &str, offset: usize) {
    let at = position(&client.texts[name], offset);
    let params = json!({
        "textDocument": { "uri": client.uri(name) }, "position": at, "positions": [at], "range": { "start": at, "end": at }, "newName": "renamed",
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false }, "options": { "tabSize": 4, "insertSpaces": true },
    });
    for feature in FEATURES.split_whitespace() {
        let id = client.start_request(&format!("textDocument/{feature}"), params.clone());
        if let Err(error) = client.answer(id) {
            assert_eq!(error["code"], -32803, "{feature} at {at} of {:?}: {error}", client.texts[name]);
        }
    }
}

fn type_example(example: &str, random: &mut fastrand::Rng) {
    let sandbox = Sandbox::with_example(example);
    let files = std::fs::read_dir(&sandbox.root)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| grain_compiler::is_grain_file(path));
    let names: BTreeSet<String> = files.map(|path| path.file_name().unwrap().to_str().unwrap().into()).collect();
    let mut client = Client::start(&sandbox);
    for name in &names {
        client.open_text(name, "");
        for (offset, character) in sandbox.read(name).char_indices() {
            client.edit(name, offset..offset, &character.to_string());
            let end = client.texts[name].len();
            // The examples are much alike, so two get questions at every key and the rest at some.
            if matches!(example, "geyser" | "rain") || random.u8(..12) == 0 {
                ask_everything(&mut client, name, end);
            }
            if random.u8(..20) == 0 {
                let (at, slip) =
                    (client.texts[name].floor_char_boundary(random.usize(..=end)), random.choice(SLIPS).unwrap());
                client.edit(name, at..at, slip);
                ask_everything(&mut client, name, at + slip.len());
                client.edit(name, at..at + slip.len(), "");
            }
        }
        assert_eq!(client.texts[name], sandbox.read(name));
    }
    // Some slips stay, so that there are diagnostics to compare.
    for name in &names {
        let at = client.texts[name].floor_char_boundary(random.usize(..client.texts[name].len()));
        client.edit(name, at..at, random.choice(["x", ";", " 1 "]).unwrap());
        sandbox.write(name, &client.texts[name]);
    }
    let found = sandbox.check(&["."]);
    for name in &names {
        client
            .expect(name, &found.iter().filter_map(|line| line.strip_prefix(&format!("{name}:"))).collect::<Vec<_>>());
    }
}

#[test]
fn no_feature_fails_and_the_last_diagnostics_are_those_of_a_fresh_check() {
    for (seed, effect) in (0..).zip(examples()) {
        type_example(
            effect.parent().unwrap().file_name().unwrap().to_str().unwrap(),
            &mut fastrand::Rng::with_seed(seed),
        );
    }
}
