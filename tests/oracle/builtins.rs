//! Our table of built-in functions against the oracle's.

use std::collections::BTreeSet;
use std::process::Command;

use grain_compiler::Stage;
use grain_compiler::builtins::{self, Family};

use crate::judge::oracle;

/// `3-component vector of int` as `ivec3`.
fn glsl_name(words: &str) -> String {
    let words: Vec<_> = words
        .split_whitespace()
        .filter(|word| !["global", "in", "out", "highp", "mediump", "lowp", "const"].contains(word))
        .collect();
    match words[..] {
        [size, "vector", "of", "float"] => format!("vec{}", &size[..1]),
        [size, "vector", "of", scalar] => format!("{}vec{}", &scalar[..1], &size[..1]),
        [size, "matrix", "of", "float"] if size[..1] == size[2..] => format!("mat{}", &size[..1]),
        [size, "matrix", "of", "float"] => format!("mat{}", size.to_lowercase()),
        _ => words.join(" "),
    }
}

/// The oracle lists overloads of extensions too, so each one that we lack is put to it as a call.
#[test]
fn we_know_exactly_the_overloads_that_the_oracle_accepts() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("a.frag"), "#version 330 core\nvoid main() {}").unwrap();
    let dump = Command::new("glslangValidator")
        .args(["--dump-builtin-symbols", "a.frag"])
        .current_dir(&directory)
        .output()
        .unwrap()
        .stdout;
    let mut theirs = BTreeSet::new();
    for line in String::from_utf8(dump).unwrap().lines() {
        let Some((name, (result, list))) =
            line.split_once(": ").and_then(|(name, rest)| Some((name, rest.split_once(&format!(" {name}("))?)))
        else {
            continue;
        };
        let parameters: Vec<_> = list.split(')').next().unwrap().split(',').map(glsl_name).collect();
        theirs.insert((name.to_owned(), glsl_name(result), parameters));
    }
    let mut ours = BTreeSet::new();
    for function in builtins::functions().iter().filter(|function| function.family != Family::Grain) {
        let spelled = |signature: &builtins::Signature| {
            (
                function.name.to_owned(),
                signature.result.to_string(),
                signature.parameters.iter().map(|p| p.ty.to_string()).collect(),
            )
        };
        ours.extend(function.signatures().iter().map(spelled));
    }
    let is_core = |ty: &String| grain_compiler::types::Type::from_name(ty).is_some();
    let lacking: Vec<_> = theirs
        .difference(&ours)
        .filter(|(_, result, parameters)| parameters.iter().chain([result]).all(is_core))
        .collect();
    assert!(!lacking.is_empty(), "the oracle's list was not understood");
    assert_eq!(with_verdict(ours.iter().collect(), false), [""; 0]);
    let mut missing = with_verdict(lacking, true);
    missing.retain(|call| !crate::differences::is_unspecified(call));
    assert_eq!(missing, [""; 0]);
}

/// A name, a result and parameter types.
type Overload = (String, String, Vec<String>);

/// The overloads of which the oracle accepts a call, or those of which it does not.
fn with_verdict(overloads: Vec<&Overload>, is_accepted: bool) -> Vec<String> {
    let call = |(name, result, parameters): &&Overload| {
        let declare = |(index, ty): (usize, &String)| match ty.contains("sampler") {
            true => format!("uniform {ty} a{index};"),
            false => format!("{} {ty} a{index} = {ty}(0);", if name == "modf" { "" } else { "const" }),
        };
        let arguments: Vec<_> = (0..parameters.len()).map(|index| format!("a{index}")).collect();
        let globals: String = parameters.iter().enumerate().map(declare).collect();
        let target = if result == "void" { String::new() } else { format!("{result} r =") };
        (
            Stage::Fragment,
            format!("#version 330 core\n{globals}\nvoid main() {{ {target} {name}({}); }}", arguments.join(", ")),
        )
    };
    let verdicts = oracle(&overloads.iter().map(call).collect::<Vec<_>>());
    let chosen = overloads.iter().zip(verdicts).filter(|(_, error)| error.is_none() == is_accepted);
    chosen.map(|((name, _, parameters), _)| format!("{name}({})", parameters.join(", "))).collect()
}
