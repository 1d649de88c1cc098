use crate::check_files;

#[track_caller]
fn check(effect: &str) {
    check_files(&[("x.effect.toml", effect)]);
}

const SYSTEM: &str = "[[system]]\ncapacity = 10\n[[system.emitter]]\nscript = \"point\"\n";

#[test]
fn every_mistake_is_reported_at_its_place() {
    check(
        "step = «invalid-value 0»\n«unknown-key sped» = 2\nseed = «invalid-value -1»\n[view]\ncamera = \"«invalid-value 3d»\"\nextent = «invalid-value [1]»\n\
        [[system]]\ncapacity = «invalid-value 1.5»\n«missing-key [[system.emitter]]»\nscript = \"«unknown-script pont»\"\n\
        [[system.affector]]\nscript = \"circle_deflector\"\n\
        params = { center = «type-mismatch 1», radius = \"2.0 * «unknown-name tme»\", «unknown-param size» = 3 }",
    );
}

#[test]
fn values_are_numbers_arrays_and_expressions_over_time_and_mouse() {
    check(&format!(
        "{SYSTEM}rate = \"10.0 + time\"\nparams = {{ emission_point = \"mouse + curl_noise(mouse)\", min_life = 0x10, max_life = 1_000.5 }}"
    ));
    check(&format!(
        "{SYSTEM}rate = 1\nparams = {{ min_life = \"«wrong-stage rand»()\", max_life = '«wrong-stage dt»', min_speed = «invalid-value nan», max_speed = \"1 «syntax +»\" }}"
    ));
    check(&format!("{SYSTEM}rate = «invalid-value -1»\n«invalid-value burst» = 1"));
}

#[test]
fn a_system_uses_the_ring_or_chance() {
    check(&format!("{SYSTEM}rate = 1\n[[system.emitter]]\nscript = \"line\"\n«invalid-value chance» = 0.5"));
}

#[test]
fn emitters_have_their_own_values_for_a_script_that_both_require() {
    check(&format!(
        "{SYSTEM}rate = 1\nparams.min_life = 1\n[[system.emitter]]\nscript = \"line\"\nburst = 1\nparams.min_life = 2"
    ));
}

#[test]
fn broken_toml_gives_one_error() {
    check("[[system]]\ncapacity = «syntax ten»\n[[system.emitter]]\nscript = \"nope\"");
    check("«invalid-value [system]»\ncapacity = 1");
}

#[test]
fn what_a_library_script_causes_is_reported_at_its_entry() {
    let effect = "[[system]]\ncapacity = 1\n[[system.emitter]]\nscript = \"a\"\nrate = 1\n[[system.affector]]\nscript = \"«unset-attribute linear_motion»\"";
    check_files(&[("x.effect.toml", effect), ("a.emitter", "life = 1.0;")]);
}
