//! The editors' lists of words are the compiler's. `GRAIN_BLESS=1` rewrites them.

use grain_compiler::builtins;
use grain_compiler::types::Type;
use grain_syntax::{KEYWORDS, tokenize};

use crate::support::{assert_generated, repository};

/// Each list with its name in TextMate and in Vim.
fn lists() -> [(&'static str, &'static str, Vec<String>); 5] {
    let keywords = KEYWORDS.iter().filter(|word| !matches!(**word, "true" | "false")).map(|word| word.to_string());
    let (control, qualifiers) = keywords.partition(|word| tokenize(word)[0].kind.is_control_word());
    let variables =
        builtins::VARIABLES.iter().filter(|variable| variable.name != "mouse").map(|variable| variable.name);
    [
        ("keyword.control", "grainControl", control),
        ("storage.modifier", "grainQualifier", qualifiers),
        ("storage.type", "grainType", Type::names()),
        (
            "support.function",
            "grainFunction contained",
            builtins::functions().iter().map(|function| function.name.into()).collect(),
        ),
        ("support.variable", "grainVariable", variables.chain(["life"]).map(String::from).collect()),
    ]
}

#[test]
fn textmate() {
    let path = "editors/vscode/syntaxes/grain.tmLanguage.json";
    let mut grammar: serde_json::Value =
        serde_json::from_slice(&std::fs::read(repository().join(path)).unwrap()).unwrap();
    for (scope, _, words) in lists() {
        let patterns = grammar["repository"]["words"]["patterns"].as_array_mut().unwrap();
        let pattern =
            patterns.iter_mut().find(|pattern| pattern["name"] == format!("{scope}.grain-particles")).unwrap();
        pattern["match"] =
            format!("\\b(?:{})\\b{}", words.join("|"), if scope == "support.function" { "(?=\\s*\\()" } else { "" })
                .into();
    }
    assert_generated(path, &format!("{grammar:#}\n"));
}

#[test]
fn vim() {
    let path = "editors/nvim/syntax/grain-particles.vim";
    let mut lines: Vec<_> =
        std::fs::read_to_string(repository().join(path)).unwrap().lines().map(String::from).collect();
    for (_, group, words) in lists() {
        let start = format!("syntax keyword {group}");
        *lines.iter_mut().find(|line| line.starts_with(&start)).unwrap() = format!("{start} {}", words.join(" "));
    }
    assert_generated(path, &(lines.join("\n") + "\n"));
}
