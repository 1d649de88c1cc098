//! Flags, exit statuses, formats and files.

use crate::support::{MOTION, Sandbox, assert_contains};

#[test]
fn json_diagnostics_count_characters_from_one() {
    let sandbox = Sandbox::new(&[("a.affector", "/* 🔥 */ life = nope;")]);
    let found: serde_json::Value =
        serde_json::from_str(&sandbox.run("grainc check --format json a.affector").expect(1).stdout).unwrap();
    let expected = serde_json::json!(["a.affector", 1, 16, 1, 20, "error", "unknown-name"]);
    assert_eq!(
        serde_json::json!(
            ["file", "line", "column", "end_line", "end_column", "severity", "code"].map(|key| &found[key])
        ),
        expected
    );
}

#[test]
fn reports_show_the_source_and_have_no_colour_in_a_pipe() {
    let sandbox = Sandbox::new(&[("a.affector", "// \u{1b}[31m\nlife = lfie; // \u{1b}[2J")]);
    let report = sandbox.run("grainc check a.affector").expect(1).stderr;
    assert_contains(&report, "life = lfie;");
    assert_contains(&report, "did you mean `life`?");
    assert!(!report.contains('\u{1b}'), "{report:?}");
}

#[test]
fn three_mistakes_give_three_errors() {
    let sandbox =
        Sandbox::new(&[("a.affector", &format!("{MOTION}velocity = velocty;\nposition += * dt;\nlife = position;\n"))]);
    assert_eq!(
        sandbox.check(&["a.affector"]),
        ["a.affector:3:12 unknown-name", "a.affector:4:13 syntax", "a.affector:5:8 type-mismatch"]
    );
}

#[test]
fn listed_scripts_are_one_system_and_neighbours_are_not() {
    let sandbox = Sandbox::new(&[
        ("move.affector", &format!("{MOTION}position += velocity;")),
        ("fan.affector", "@param vec2 position\nlife -= position.x;"),
        ("drag.affector", "velocity *= 0.5;"),
    ]);
    assert_contains(
        &sandbox.run("grainc check --format short .").expect(0).stdout,
        "fan.affector:1:13: warning[name-clash]",
    );
    assert_contains(
        &sandbox.run("grainc check --format short move.affector fan.affector").expect(1).stdout,
        "fan.affector:1:13: error[name-clash]",
    );
    assert_eq!(sandbox.check(&["drag.affector"]), ["drag.affector:1:1 undeclared-attribute"]);
    assert_contains(&sandbox.run("grainc drag.affector").expect(1).stderr, "add `@require linear_motion`");
}

#[test]
fn a_command_line_looks_for_required_scripts_in_the_contracts_order() {
    let marked = |number: u8| format!("life = {number}.5;");
    let places = ["listed", ".", "included", "beside"];
    let sandbox = Sandbox::new(&[("beside/a.affector", "@require aging")]);
    (0..).zip(places).for_each(|(number, place)| sandbox.write(&format!("{place}/aging.affector"), marked(number)));
    for (number, place) in (0..).zip(places) {
        sandbox
            .run(&format!(
                "grainc -I included beside/a.affector {}",
                if number == 0 { "listed/aging.affector" } else { "" }
            ))
            .expect(0);
        assert_contains(sandbox.read("a.out").split("@aging").next().unwrap(), &marked(number));
        std::fs::remove_file(sandbox.root.join(place).join("aging.affector")).unwrap();
    }
    sandbox.run("grainc beside/a.affector").expect(0);
    assert_contains(&sandbox.read("a.out"), "life -= dt;");
}

#[test]
fn a_failure_leaves_the_old_output_and_has_its_own_status() {
    let sandbox = Sandbox::new(&[("a.out", "old"), ("bad.affector", "life = ;"), ("good.affector", "")]);
    sandbox.run("grainc bad.affector").expect(1);
    assert_contains(&sandbox.run("grainc gone.affector").expect(2).stderr, "gone.affector");
    assert_contains(&sandbox.run("grainc good.affector -o nowhere/a.out").expect(2).stderr, "nowhere/a.out");
    sandbox.run("grainc good.affector -o bad.affector").expect(2);
    sandbox.run("grainc --no-such-flag").expect(2);
    assert_eq!((sandbox.read("a.out"), sandbox.read("bad.affector")), ("old".into(), "life = ;".into()));
    assert_eq!(std::fs::read_dir(&sandbox.root).unwrap().count(), 3);
}

#[test]
fn every_program_has_help_and_a_version() {
    for program in ["grainc", "grain-lsp", "grain-preview"] {
        assert_contains(&Sandbox::new(&[]).run(&format!("{program} --help")).expect(0).stdout, "Usage:");
        assert_eq!(
            Sandbox::new(&[]).run(&format!("{program} --version")).expect(0).stdout,
            format!("{program} {}\n", env!("CARGO_PKG_VERSION"))
        );
    }
}

#[test]
fn with_no_display_the_preview_suggests_steps() {
    assert_contains(&Sandbox::with_example("geyser").run("grain-preview .").expect(2).stderr, "--steps");
}

#[test]
fn the_library_and_the_examples_are_formatted() {
    let directories = ["grain-compiler/std", "examples"].map(|directory| crate::support::repository().join(directory));
    crate::support::Output::of(Sandbox::new(&[]).command("grainc").args(["fmt", "--check"]).args(directories))
        .expect(0);
}

#[test]
fn new_makes_a_clean_effect_and_overwrites_nothing() {
    let sandbox = Sandbox::new(&[]);
    sandbox.run("grainc new sparks").expect(0);
    assert_eq!(sandbox.check(&["sparks"]), [""; 0]);
    sandbox.run("grainc fmt --check sparks").expect(0);
    assert_eq!(sandbox.dump("sparks --steps 60")["systems"][0]["live"], 1500);
    sandbox.write("sparks/wind.affector", "mine");
    assert_contains(&sandbox.run("grainc new sparks").expect(2).stderr, "exists");
    assert_eq!(sandbox.read("sparks/wind.affector"), "mine");
}
