use crate::{check, check_files};

#[test]
fn unused_names() {
    check(
        "@param float «unused-param k»\n@param float _kept\nfloat «unused-local a» = 1.0, _b = 2.0;\na = 3.0;\nfloat c[2];\nlife = c.length();",
    );
    check_files(&[("base.affector", "@param float for_others"), ("a.affector", "@require base\nlife = for_others;")]);
}

#[test]
fn shadowing_is_fine_where_the_attribute_is_still_in_reach() {
    check("@attribute float heat\nfloat «shadowed-attribute heat» = 1.0;\nlife = heat;");
    check("@attribute float heat\nfloat heat = particle.heat;\nlife = heat;");
    check("@attribute float heat\nfloat f(float life) { float heat = life; return heat; }\nheat = f(life);");
}

#[test]
fn reads_before_any_write() {
    check("float a;\na = «uninitialized a» + 1.0;\nlife = a;");
    check("vec2 v;\nv.x = 1.0;\nfloat whole;\nlife = modf(v.x, whole) + whole;");
    check("float a;\nif (life > 1.0) a = 1.0;\nlife = a;");
    check("float last;\nfor (int i = 0; i < 3; i++) { if (i > 0) life += last; last = life; }");
    check("while (bool going = life > 1.0) life -= 1.0;");
}

#[test]
fn arithmetic_slips() {
    check("life = «integer-division 1/2» + «integer-division -1 / 3» + 4 / 2 + 0 / 2 + 1.0 / 2 + life / 2;");
    check(
        "const float HIGH = 5.0;\nlife = random_range(«reversed-range HIGH, 1») + random_range(vec2(1, 0), vec2(0, 1)).x + random_range(life, 0.0);",
    );
}

#[test]
fn an_allow_comment_silences_one_warning_and_no_error() {
    check(
        "life = 1/2; // grain: allow(integer-division)\n// grain: allow(unused-local, integer-division)\nint a = 1/3;\nlife = «integer-division 1/4»;",
    );
    check("//! grain: allow(integer-division)\n\nlife = 1.0;\nlife = 1/2;");
    check("life = «unknown-name nope»; // grain: allow(unknown-name)");
}
