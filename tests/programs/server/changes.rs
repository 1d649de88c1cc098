use serde_json::{Value, json};

use crate::support::client::{Client, applied};
use crate::support::{MOTION, Sandbox, assert_contains};

const ENTRY: &str = "[[system]]\ncapacity = 1\n[[system.affector]]\nscript = ";

/// Renames at the `|` in the first file.
fn rename(files: &[(&str, &str)], name: &str) -> Result<Vec<String>, String> {
    let sandbox = Sandbox::new(&[]);
    files.iter().for_each(|(file, text)| sandbox.write(file, text.replacen('|', "", 1)));
    let mut client = Client::start(&sandbox);
    client.wait_for_message(|message| message["params"]["value"]["kind"] == "end");
    client.open(files[0].0);
    let mut params = client.place(files[0].0, files[0].1);
    params["newName"] = name.into();
    let id = client.start_request("textDocument/rename", params);
    client.answer(id).map(|edit| client.outcome(&edit)).map_err(|error| error["message"].as_str().unwrap().to_owned())
}

#[test]
fn an_attribute_is_renamed_wherever_its_systems_reach_and_nowhere_else() {
    let effect = format!("include = [\"../lib\"]\n{ENTRY}\"base\"\n[[system.renderer]]\nscript = \"r\"");
    let files = [
        ("lib/base.affector", "@attribute float he|at\n#define HOT (heat > 1.0)\nif (HOT) heat -= dt; // heat"),
        ("one/x.effect.toml", &effect),
        ("one/r.vsh", "float heat = particle.heat;\ngl_Position = vec4(heat) +;"),
        ("one/r.fsh", "gl_FragColor = vec4(heat);"),
        ("two/other.affector", "@attribute float heat\nheat = 1.0;"),
    ];
    assert_eq!(
        rename(&files, "warmth").unwrap(),
        [
            "lib/base.affector:@attribute float warmth\n#define HOT (warmth > 1.0)\nif (HOT) warmth -= dt; // heat",
            "one/r.fsh:gl_FragColor = vec4(warmth);",
            "one/r.vsh:float heat = particle.warmth;\ngl_Position = vec4(heat) +;",
        ]
    );
    let lone = [
        ("a.emitter", "@attribute float |heat"),
        ("b.affector", "@attribute float heat"),
        ("c.affector", "@attribute vec3 heat"),
    ];
    assert_eq!(rename(&lone, "w").unwrap(), ["a.emitter:@attribute float w", "b.affector:@attribute float w"]);
}

#[test]
fn params_helpers_locals_macros_and_varyings_are_renamed() {
    let (base, top) = ("@param float k\nfloat f(float x) { return x * k; }", "@require base\nlife = f(k);");
    let effect = format!("{ENTRY}\"top\"\nparams = {{ |k = 2 }}");
    let renamed = rename(
        &[("x.effect.toml", &effect), ("base.affector", base), ("top.affector", top), ("other.affector", base)],
        "gain",
    )
    .unwrap();
    assert_eq!(
        renamed[..2],
        [
            "base.affector:@param float gain\nfloat f(float x) { return x * gain; }",
            "top.affector:@require base\nlife = f(gain);"
        ]
    );
    assert!(renamed.len() == 3 && renamed[2].ends_with("{ gain = 2 }"));

    assert_eq!(rename(&[("top.affector", &top.replace("f(", "|f(")), ("base.affector", base)], "g").unwrap().len(), 2);
    assert_eq!(
        rename(&[("a.affector", "float |a = 1.0; { float a = a; life = a; } life = a;")], "b").unwrap(),
        ["a.affector:float b = 1.0; { float a = b; life = a; } life = b;"]
    );
    assert_eq!(
        rename(&[("a.affector", "#define A 1\n#if A\nlife = |A;\n#endif")], "B").unwrap(),
        ["a.affector:#define B 1\n#if B\nlife = B;\n#endif"]
    );
    let renderer = [
        ("r.fsh", "@declare in vec4 c;\ngl_FragColor = |c;"),
        ("r.vsh", "@declare out vec4 c;\ngl_Position = c = vec4(1);"),
    ];
    assert_eq!(rename(&renderer, "d").unwrap()[1], "r.vsh:@declare out vec4 d;\ngl_Position = d = vec4(1);");
}

#[test]
fn renaming_one_of_two_shared_params_gives_the_value_to_both() {
    let effect = format!("{ENTRY}\"top\"\nparams.k = 2\n");
    let files = [
        ("top.affector", "@require base\n@param float |k\nlife = k;"),
        ("base.affector", "@param float k\nlife = k;"),
        ("x.effect.toml", &effect),
    ];
    assert!(rename(&files, "j").unwrap()[1].ends_with("params.k = 2\nparams.j = 2\n"));
}

#[test]
fn a_name_that_would_clash_or_be_captured_is_refused() {
    for (script, name, reason) in [
        ("@require linear_motion\n@param float |k\nlife = k;", "velocity", "has the name of an attribute"),
        ("@attribute float |a\n@attribute float b", "b", "already declares"),
        ("float |a = 1.0;\n{ float b = 2.0; life = a + b; }", "b", "would mean something else"),
        ("float |a = 1.0;\nlife = a * dt;", "dt", "would mean something else"),
        ("float |a = 1.0;\nlife = sin(a);", "sin", "not a function"),
        ("float |a = 1.0;\nlife = a;", "vec2", "not a name"),
        ("float |a = 1.0;\nlife = a;", "gl_a", "reserved"),
        ("@require linear_motion\n|velocity *= 2.0;", "speed", "standard library"),
        ("|life = 1.0;", "age", "built in"),
        ("life = |sin(dt);", "sine", "built in"),
        ("@require |aging", "old", "standard library"),
    ] {
        assert_contains(&rename(&[("a.affector", script)], name).expect_err(script), reason);
    }
}

#[test]
fn renaming_a_script_updates_what_names_it() {
    let effect = format!("{ENTRY}\"base\"\n[[system.renderer]]\nscript = \"r\"");
    let files = [
        ("top.affector", "@require ba|se"),
        ("base.affector", ""),
        ("a.emitter", "@require base"),
        ("base.emitter", ""),
        ("x.effect.toml", &effect),
        ("r.vsh", ""),
        ("r.fsh", ""),
    ];
    let renamed = rename(&files, "root").unwrap();
    assert_eq!(
        renamed,
        [
            "top.affector:@require root",
            &format!("x.effect.toml:{}", effect.replace("base", "root")),
            "move base.affector root.affector"
        ]
    );
    assert_contains(&rename(&files, "top").unwrap_err(), "already exists");

    let sandbox = Sandbox::new(&files[1..]);
    let mut client = Client::start(&sandbox);
    let edit = client.request(
        "workspace/willRenameFiles",
        json!({ "files": [{ "oldUri": client.uri("r.vsh"), "newUri": client.uri("s.vsh") }] }),
    );
    assert_eq!(
        client.outcome(&edit),
        [&format!("x.effect.toml:{}", effect.replace("\"r\"", "\"s\"")), "move r.fsh s.fsh"]
    );
}

#[test]
fn quick_fixes() {
    let sandbox = Sandbox::new(&[("gusts.affector", "float gust(float t) { return t; }"), ("move.affector", MOTION)]);
    let mut client = Client::start(&sandbox);
    for (marked, title, expected) in [
        (
            "@param vec2 |position\nlife = position.x;",
            "Rename the param to `g_position`",
            "@param vec2 g_position\nlife = g_position.x;",
        ),
        (
            "//! Docs.\n\nvec3 v = |twist;",
            "Add `@attribute vec3 twist`",
            "//! Docs.\n\n@attribute vec3 twist\n\nvec3 v = twist;",
        ),
        (
            "@require aging\n@attribute float a\na = |k;",
            "Add `@param float k`",
            "@require aging\n@param float k\n@attribute float a\na = k;",
        ),
        ("@param float k\nlife = |gust(k);", "Add `@require gusts`", "@require gusts\n@param float k\nlife = gust(k);"),
        ("|velocity *= 2.0;", "Add `@attribute vec2 velocity`", "@attribute vec2 velocity\n\nvelocity *= 2.0;"),
        ("life = |lenght(vec2(1));", "Change to `length`", "life = length(vec2(1));"),
        ("/// Docs.\n@param float |k // Why.\nlife = 1.0;", "Remove it", "life = 1.0;"),
        ("float |a = rand();\nlife = 1.0;", "Remove it", "life = 1.0;"),
        ("life = |1.0\nlife = 2.0;", "Insert `;`", "life = 1.0;\nlife = 2.0;"),
        (
            "life -= 0.|25 * dt;",
            "Turn `0.25` into a param",
            "@param float life_amount = 0.25\n\nlife -= life_amount * dt;",
        ),
        (
            "@require move\nvelocity += ve|c2(0, -9.8);",
            "Turn `vec2(0, -9.8)` into a param",
            "@require move\n@param vec2 velocity_amount = vec2(0, -9.8)\nvelocity += velocity_amount;",
        ),
        ("@require |gale", "Create `gale.affector`", "create gale.affector"),
        ("const float c = 0.|5;\nlife = c;", "Turn `0.5` into a param", "not offered"),
        ("float |a = life++;", "Remove it", "not offered"),
    ] {
        client.open_text("a.affector", &marked.replace('|', ""));
        let mut params = client.place("a.affector", marked);
        (params["range"], params["context"]) =
            (json!({ "start": params["position"], "end": params["position"] }), json!({ "diagnostics": [] }));
        let actions = client.request("textDocument/codeAction", params);
        let action = actions.as_array().unwrap().iter().find(|action: &&Value| action["title"] == title);
        let outcome = action.map_or("not offered".into(), |action| client.outcome(&action["edit"]).concat());
        assert_eq!(outcome.trim_start_matches("a.affector:"), expected, "{actions:#}");
    }
}

#[test]
fn formatting_in_the_editor_and_on_the_command_line_agree() {
    let (messy, tidy) =
        ("// Größe\r\nif(life>1.0){life-=dt;}", "// Größe\r\nif (life > 1.0) {\r\n    life -= dt;\r\n}\r\n");
    let sandbox = Sandbox::new(&[("broken.affector", "life=;"), ("plain.vsh", "#version 120\nvoid main(){}")]);
    let mut client = Client::start(&sandbox);
    client.open_text("a.affector", messy);
    assert_eq!(applied(messy, &client.ask_about("formatting", "a.affector")), tidy);

    for encoding in [grain_syntax::Encoding::Latin1, grain_syntax::Encoding::Utf16 { big_endian: false, bom: true }] {
        sandbox.write("a.affector", encoding.encode(messy));
        assert_eq!(sandbox.run("grainc fmt --check a.affector").expect(1).stdout, "a.affector\n");
        assert_contains(&sandbox.run("grainc fmt .").expect(1).stderr, "broken.affector:1:6");
        assert_eq!(std::fs::read(sandbox.root.join("a.affector")).unwrap(), encoding.encode(tidy));
        sandbox.run("grainc fmt --check a.affector").expect(0);
    }
    assert_eq!(
        (sandbox.read("broken.affector"), sandbox.read("plain.vsh")),
        ("life=;".into(), "#version 120\nvoid main(){}".into())
    );
}

#[test]
fn a_parents_attribute_is_renamed_in_its_children_and_their_own_is_not() {
    let effect = "[[system]]\nname = 'p'\ncapacity = 1\n[[system.emitter]]\nscript = 'p'\nburst = 1\n\
        [[system]]\nname = 'c'\ncapacity = 1\n[[system.emitter]]\nscript = 'c'\nburst = 1\nparent = 'p'\nwhen = 'parent.heat > 1.0'";
    let (parent, child) = ("@attribute float heat\nlife = 1.0;", "@attribute float heat\nheat = parent.heat;");
    let renamed = |first: (&str, &str), second: (&str, &str)| rename(&[first, second, ("x.effect.toml", effect)], "w");
    let expected = [
        "c.emitter:@attribute float heat\nheat = parent.w;".to_owned(),
        "p.emitter:@attribute float w\nlife = 1.0;".to_owned(),
        format!("x.effect.toml:{}", effect.replace("heat", "w")),
    ];
    assert_eq!(renamed(("p.emitter", &parent.replace("heat", "|heat")), ("c.emitter", child)).unwrap(), expected);
    assert_eq!(renamed(("c.emitter", &child.replace(".heat", ".|heat")), ("p.emitter", parent)).unwrap(), expected);
    let in_condition = effect.replace("heat", "he|at");
    let files = [("x.effect.toml", &in_condition[..]), ("p.emitter", parent), ("c.emitter", child)];
    assert_eq!(rename(&files, "w").unwrap(), expected);
    assert_eq!(
        renamed(("c.emitter", &child.replace("float ", "float |")), ("p.emitter", parent)).unwrap(),
        ["c.emitter:@attribute float w\nw = parent.heat;"]
    );
}
