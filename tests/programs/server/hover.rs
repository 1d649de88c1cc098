use crate::support::client::Client;
use crate::support::{Sandbox, assert_contains};

const FAN: &str = "@require uniform_gravity\n/// How hard it *blows*.\n@param float strength = 2.5 @range(0, 10)\n#define TWO 2.0\n\
    /// A gust.\nfloat gust(float t) { return sin(t); }\nconst int n = 1 + 2;\nvec2 push = vec2(strength * gust(time), n);\nvelocity += push.yx * TWO;\nlife = broken +;\n";

#[test]
fn hover_explains_every_kind_of_name_in_a_file_with_errors() {
    let sandbox = Sandbox::new(&[("fan.affector", FAN)]);
    sandbox.effect(1, &[("emitter", "point", "burst = 1"), ("affector", "fan", "params = { strength = 4 }")]);
    let mut client = Client::start(&sandbox);
    client.open("fan.affector");
    client.open("x.effect.toml");
    let script = "fan.affector";
    for (file, place, parts) in [
        (
            script,
            "vel|ocity +=",
            &[
                "@attribute vec2 velocity",
                "How far it moves in a second.",
                "Declared in `point.emitter`, `linear_motion.affector`.",
                "Written by `point.emitter`, `uniform_gravity.affector`, `fan.affector`.",
                "Read by `linear_motion.affector`, ",
                "Stored in texture 0 `.a` and texture 1 `.r`.",
            ][..],
        ),
        (
            script,
            "(stre|ngth",
            &[
                "@param float strength = 2.5 @range(0, 10)",
                "How hard it \\*blows\\*.",
                "`4` in `x.effect.toml`, line 10.",
            ],
        ),
        (script, "* gu|st(", &["float gust(float t)", "A gust."]),
        (script, "+= pu|sh", &["vec2 push"]),
        (script, "push.y|x", &["vec2", "`.yx` of a `vec2`"]),
        (script, ", |n)", &["const int n = 3"]),
        (script, "s|in(t)", &["genType sin(genType angle)", "The sine", "Here: `float sin(float angle)`"]),
        (script, "(ti|me)", &["float time", "seconds"]),
        (script, "* T|WO", &["#define TWO 2.0"]),
        (script, "@ra|nge", &["slider"]),
        (script, "uniform_|gravity", &["Pulls every particle", "`linear_motion`, `uniform_gravity`, `fan`"]),
        ("x.effect.toml", "capa|city", &["How many particles"]),
        ("x.effect.toml", "\"po|int\"", &["standard library", "`min_life`"]),
        ("x.effect.toml", "stre|ngth", &["@param float strength = 2.5"]),
    ] {
        let hover = client.ask("hover", file, place);
        parts.iter().for_each(|part| assert_contains(hover["contents"]["value"].as_str().expect(place), part));
    }
    assert!(client.ask("hover", script, "A gu|st.").is_null());
}

#[test]
fn definition_leads_into_the_library_as_a_read_only_file() {
    let sandbox = Sandbox::new(&[("fan.affector", FAN)]);
    let mut client = Client::start(&sandbox);
    client.open("fan.affector");
    assert_eq!(
        client.ask("definition", "fan.affector", "+= pu|sh")[0]["range"]["start"],
        client.place("fan.affector", "vec2 |push")["position"]
    );

    let target = &client.ask("definition", "fan.affector", "vel|ocity +=")[0];
    let uri = target["uri"].as_str().unwrap();
    let path = std::path::Path::new(uri.strip_prefix("file://").unwrap());
    let text = std::fs::read_to_string(path).unwrap();
    assert!(path.ends_with("linear_motion.affector") && path.metadata().unwrap().permissions().readonly());
    assert_eq!(&text[crate::support::client::span(&text, &target["range"])], "velocity");

    client.open_text(uri, &text);
    assert_contains(&client.ask("hover", uri, "* d|t").to_string(), "seconds");
}
