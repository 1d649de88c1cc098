//! Input at and past the stated limits. These run on a test thread's small stack.

use std::path::Path;

use grain_compiler::workspace::NoFiles;
use grain_compiler::{Code, MOST_ATTRIBUTES, REQUIRE_DEPTH, Workspace};

use crate::diagnose;

fn codes(script: String) -> Vec<Code> {
    diagnose(&[("a.affector", script)]).iter().map(|diagnostic| diagnostic.code).collect()
}

/// Whether the first of `files` compiles to a bundle, or else the codes of the errors.
fn compile(files: Vec<(String, String)>) -> Result<(), Vec<Code>> {
    let mut workspace = Workspace::new(NoFiles);
    let path = |name: &str| Path::new("/project").join(format!("{name}.affector"));
    files.iter().for_each(|(name, text)| _ = workspace.set_text(&path(name), Some(text.clone())));
    let system = workspace.system(&[path(&files[0].0)], Vec::new()).unwrap();
    system.bundle().map(drop).map_err(|_| system.diagnostics.iter().map(|diagnostic| diagnostic.code).collect())
}

#[test]
fn the_deepest_code_that_is_allowed_compiles() {
    for script in [
        format!("life = {}dt{};", "sin(".repeat(255), ")".repeat(255)),
        format!("{}life = dt;{}", "if (life > 0.0) {".repeat(255), "}".repeat(255)),
        format!("life = dt{};", " + dt".repeat(1000)),
        format!("const float c = 1.0{};\nfloat a[int(c)];\nlife = a.length();", " + 1.0".repeat(1000)),
        format!("{};", "if (life > 1.0) life = 1.0; else ".repeat(1000)),
        (0..3000)
            .map(|n| {
                format!("float f{}() {{ return {}; }}\n", n + 1, if n == 0 { "dt".into() } else { format!("f{n}()") })
            })
            .collect(),
        (0..200)
            .map(|n| {
                if n == 0 { "struct S0 { float a; };".into() } else { format!("struct S{n} {{ S{0} a, b; }};", n - 1) }
            })
            .collect(),
    ] {
        assert_eq!(compile(vec![("a".into(), script.clone())]), Ok(()), "{}", &script[..40]);
    }
}

#[test]
fn past_a_limit_there_is_one_error() {
    assert_eq!(codes(format!("life = 1.0{};", " + dt".repeat(100_000))), [Code::Limit]);
    assert_eq!(codes(" ".repeat((4 << 20) + 1)), [Code::Limit]);
    assert_eq!(codes((0..MOST_ATTRIBUTES).map(|n| format!("@attribute float a{n}\n")).collect()), [Code::Limit]);
    assert_eq!(codes((1..MOST_ATTRIBUTES).map(|n| format!("@attribute float a{n}\n")).collect()), []);
    assert_eq!(diagnose(&[("x.effect.toml", format!("a = {}", "[".repeat(100_000)))]).len(), 1);
    assert_eq!(codes("life = nope;\n".repeat(5000)).len(), 501);
}

#[test]
fn requires_go_only_so_deep_and_diamonds_cost_nothing() {
    let chain = |depth: usize| {
        (0..=depth)
            .map(|n| (format!("s{n}"), if n < depth { format!("@require s{}", n + 1) } else { String::new() }))
            .collect()
    };
    assert_eq!(compile(chain(REQUIRE_DEPTH)), Ok(()));
    assert_eq!(compile(chain(REQUIRE_DEPTH + 1)), Err(vec![Code::Limit]));
    assert_eq!(compile(chain(5000)), Err(vec![Code::Limit]));

    let level = |n: usize| {
        ["l", "r"].map(|side| {
            (format!("{side}{n}"), if n < 200 { format!("@require l{0}\n@require r{0}", n + 1) } else { String::new() })
        })
    };
    assert_eq!(compile((0..=200).flat_map(level).collect()), Ok(()));
}
