//! Files as people really save them give the same result as clean ones.

use grain_syntax::Encoding;

use crate::support::{Output, Sandbox};

const SCRIPT: &str = "// Größe €\n@require aging\n@param float k = 2.0\n@attribute float heat\n\nheat = k;\n";
const EFFECT: &str =
    "# Größe €\n[[system]]\ncapacity = 2\n[[system.emitter]]\nscript = \"hot\"\nburst = 1\nparams = { k = 3 }\n";

fn forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |big_endian, bom| Encoding::Utf16 { big_endian, bom };
    let encodings =
        [Encoding::Utf8 { bom: true }, utf16(false, true), utf16(true, true), utf16(false, false), Encoding::Latin1];
    let spaced =
        |with: &str| {
            text.lines()
                .map(|line| {
                    if line.starts_with('@') { format!("{};\n", line.replace(' ', with)) } else { format!("{line}\n") }
                })
                .collect()
        };
    let texts = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().into(),
        text.replace('€', "🔥\u{2028}\u{202e}"),
        spaced("\t"),
        spaced("   "),
    ];
    encodings.map(|encoding| encoding.encode(text)).into_iter().chain(texts.map(String::into_bytes)).collect()
}

#[test]
fn every_form_simulates_and_is_diagnosed_alike() {
    let sandbox = Sandbox::new(&[("hot.emitter", SCRIPT), ("x.effect.toml", EFFECT)]);
    let clean = sandbox.simulate(1);
    assert_eq!(clean[0]["heat"], 3.0);
    for (script, effect) in forms(SCRIPT).iter().zip(forms(EFFECT)) {
        sandbox.write("hot.emitter", script);
        sandbox.write("x.effect.toml", effect);
        assert_eq!(sandbox.simulate(1), clean);
    }
    for (script, effect) in forms(&SCRIPT.replace("= k", "= kk")).iter().zip(forms(&EFFECT.replace("k = 3", "k = []")))
    {
        sandbox.write("hot.emitter", script);
        sandbox.write("x.effect.toml", effect);
        assert_eq!(sandbox.check(&["."]), ["hot.emitter:6:8 unknown-name", "x.effect.toml:7:16 type-mismatch"]);
    }
}

#[test]
fn paths_may_have_capitals_spaces_any_letters_and_links() {
    let sandbox = Sandbox::new(&[("mé effects/hot.EMITTER", SCRIPT), ("mé effects/X.Effect.TOML", EFFECT)]);
    std::os::unix::fs::symlink("mé effects", sandbox.root.join("link")).unwrap();
    std::os::unix::fs::symlink("..", sandbox.root.join("mé effects/loop")).unwrap();
    assert_eq!(sandbox.dump("link/X.Effect.TOML --steps 1")["systems"][0]["particles"][0]["heat"], 3.0);
    Output::of(sandbox.command("grainc").args(["mé effects/hot.EMITTER", "link/hot.EMITTER"])).expect(0);
    assert_eq!(sandbox.read("a.out").matches("@hot.emitter\n").count(), 1);

    sandbox.write("link/hot.EMITTER", "@param float k\nlife = k +;");
    assert_eq!(sandbox.check(&["."]), ["mé effects/hot.EMITTER:2:11 syntax"]);
}
