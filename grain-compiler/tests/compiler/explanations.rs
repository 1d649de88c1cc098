//! The examples of `grainc explain`, and how their diagnostics read.

use std::path::Path;

use grain_compiler::{Code, report};

use crate::diagnose;

/// Each fenced block with the name in its first line.
fn files(markdown: &str) -> Vec<(&str, &str)> {
    let blocks = markdown.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    blocks.map(|block| block.split_once(' ').unwrap().1.split_once('\n').unwrap()).collect()
}

#[test]
fn each_wrong_example_gives_its_code_and_each_right_one_nothing() {
    for &code in Code::ALL {
        let (wrong, right) = code.explanation().split_once("\nRight:\n").unwrap_or_else(|| panic!("{code:?}"));
        let (wrong, mut right) = (files(wrong), files(right));
        right.extend(wrong.iter().filter(|(name, _)| right.iter().all(|(other, _)| other != name)).collect::<Vec<_>>());
        assert_eq!(report::render(&diagnose(&right), Path::new("/project"), false), "", "{code:?}");

        // Only a real driver can give these codes: see the tests of the programs.
        if !matches!(code, Code::Driver | Code::NotFinite | Code::EndlessLoop) {
            let found = diagnose(&wrong);
            let text = report::render(&found, Path::new("/project"), false);
            assert!(!found.is_empty() && found.iter().all(|diagnostic| diagnostic.code == code), "{code:?}\n{text}");
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, { insta::assert_snapshot!(code.name(), text) });
        }
    }
}

#[test]
fn messages_say_what_to_do() {
    let base = ("base.affector", "@require uniform_gravity\nfloat gust(float t) { return t; }");
    for (script, parts) in [
        ("life = gust(dt);", &["add `@require base`"][..]),
        ("vec3 v = vec3(1.0);\nv = twist;", &["add `@attribute vec3 twist`"]),
        ("@require base\ngravity.x = 1.0;", &["`@require base`, then `@require uniform_gravity`"]),
        ("life = lerp(0.0, 1.0, dt);", &["here it is called `mix`"]),
        ("life = dt % 2.0;", &["`mod(a, b)`"]),
        ("if (life = 1.0) return;", &["expected `bool`, found `float`", "write `==`"]),
        ("life = cross(vec2(1), vec2(2)).x;", &["`(vec2, vec2)`", "vec3 cross(vec3 a, vec3 b)"]),
        ("life = “1”;", &["a smart quote (U+201C)"]),
        ("life –= dt;", &["an en dash"]),
        ("life =\u{a0}dt;", &["a no-break space"]),
        ("#define A \\\n 1.0\nlife = A;", &["cannot continue a line"]),
        ("@require a", &["a -> a"]),
    ] {
        let found = diagnose(&[base, ("a.affector", script)]);
        let text = report::render(&found, Path::new("/project"), false);
        assert!(found.len() == 1 && parts.iter().all(|part| text.contains(part)), "{script}\n{text}");
    }
}

#[test]
fn a_pasted_character_in_an_effect_file_is_named() {
    for (line, name) in [
        ("name =\u{a0}'a'", "a no-break space"),
        ("name\u{a0}= 'a'", "a no-break space"),
        ("name = “a”", "a smart quote"),
        ("capacity = −1", "a typographic minus"),
        ("capacity = 1\u{200b}", "an invisible character"),
    ] {
        let found = diagnose(&[("a.effect.toml", format!("[[system]]\n{line}\n"))]);
        let text = report::render(&found, Path::new("/project"), false);
        assert!(found.len() == 1 && text.contains(name), "{line}\n{text}");
    }
}
