//! Effects run on the GPU, against values worked out by arithmetic.

use serde_json::{Value, json};

use crate::support::{MOTION, Sandbox, assert_contains, assert_near, column};

fn shots() -> Sandbox {
    Sandbox::new(&[("shot.emitter", &format!("{MOTION}life = 100.0;\nvelocity = vec2(1.0, 0.0);\n"))])
}

/// The particles that an emitter gives birth to in one burst.
fn born(script: &str, count: u32) -> Vec<Value> {
    let sandbox = Sandbox::new(&[("a.emitter", script)]);
    sandbox.effect(count, &[("emitter", "a", &format!("burst = {count}"))]);
    sandbox.simulate(1)
}

#[test]
fn gravity_moves_once_in_a_step_however_many_scripts_require_motion() {
    let sandbox = shots();
    let far_circle = "params = { center = [900, 900] }";
    sandbox.effect(
        7,
        &[
            ("emitter", "shot", "burst = 3"),
            ("affector", "circle_deflector", far_circle),
            ("affector", "uniform_gravity", "params = { gravity = [0, -8] }"),
            ("affector", "aging", ""),
        ],
    );
    let particles = sandbox.simulate(8);
    assert_eq!(column(&particles, "id"), [0.0, 1.0, 2.0]);
    // Moved, then pulled: y = -8 dt² (0 + 1 + ... + 7).
    assert_eq!(particles[2], json!({ "id": 2, "life": 99.0, "position": [1.0, -3.5], "velocity": [1.0, -8.0] }));
}

#[test]
fn required_scripts_run_depth_first_and_once_and_entries_always() {
    let digit = |requires: &str, digit: u8| format!("{requires}\nn = n * 10.0 + {digit}.0;\n");
    let sandbox = shots();
    sandbox.write("base.affector", digit("@attribute float n", 1));
    sandbox.write("left.affector", digit("@require base", 2) + "return;\nn = 0.0;");
    sandbox.write("right.affector", digit("@require base", 3));
    sandbox.write("top.affector", digit("@require right\n@require left", 4));
    sandbox.effect(1, &[("emitter", "shot", "burst = 1"), ("affector", "top", ""), ("affector", "top", "")]);
    assert_eq!(sandbox.simulate(1)[0]["n"], 13244.0);
}

#[test]
fn each_entry_has_its_own_values_and_declared_items() {
    let sandbox = shots();
    sandbox.write(
        "add.affector",
        "@param float k\n@attribute float sum\n@declare float calls = 0.0;\ncalls += 1.0;\nsum += k * calls;",
    );
    sandbox.effect(
        1,
        &[
            ("emitter", "shot", "burst = 1"),
            ("affector", "add", "params.k = 2"),
            ("affector", "add", "params.k = \"800.0 * time\""),
        ],
    );
    assert_eq!(sandbox.simulate(2)[0]["sum"], 2.0 + 100.0 + 2.0 + 200.0);
}

#[test]
fn a_rate_is_exact_and_its_births_are_evenly_spread() {
    let sandbox = shots();
    sandbox.effect(64, &[("emitter", "shot", "rate = 20.5"), ("affector", "linear_motion", "")]);
    let particles = sandbox.simulate(8);
    assert_eq!(particles.len(), 20);
    for (k, particle) in (1..).zip(&particles) {
        assert_near(&particle["position"], &[1.0 - f64::from(k) / 20.5, 0.0]);
    }
}

#[test]
fn the_ring_serves_entries_in_order_and_replaces_the_oldest() {
    let sandbox = Sandbox::new(&[("a.emitter", "@param float tag\nlife = tag;")]);
    sandbox.effect(5, &[("emitter", "a", "burst = 4\nparams.tag = 1"), ("emitter", "a", "burst = 3\nparams.tag = 2")]);
    assert_eq!(column(&sandbox.simulate(3), "life"), [2.0, 2.0, 1.0, 1.0, 2.0]);
    // Twelve births in one step, of which the last five stay.
    sandbox.effect(5, &[("emitter", "a", "rate = 96\nparams.tag = \"time * 96.0\"")]);
    assert_near(&column(&sandbox.simulate(1), "life").into(), &[11.0, 12.0, 8.0, 9.0, 10.0]);
}

#[test]
fn chance_fills_that_share_of_the_dead_slots_and_no_slot_past_the_capacity() {
    let sandbox = shots();
    sandbox.effect(2048, &[("emitter", "shot", "chance = 0.5")]);
    assert!(sandbox.simulate(1).len().abs_diff(1024) < 90 && sandbox.simulate(2).len().abs_diff(1536) < 80);
    sandbox.effect(1001, &[("emitter", "shot", "chance = 1")]);
    assert_eq!(sandbox.simulate(1).len(), 1001);
}

#[test]
fn dead_particles_are_left_alone() {
    let sandbox = shots();
    sandbox.write("kill.affector", "if (particle_id == 1) life = 0.0;");
    sandbox.write("heal.affector", "life += float(particle_count);");
    sandbox.effect(9, &[("emitter", "shot", "burst = 3"), ("affector", "kill", ""), ("affector", "heal", "")]);
    let particles = sandbox.simulate(2);
    assert_eq!((column(&particles, "id"), column(&particles, "life")), (vec![0.0, 2.0], vec![118.0, 118.0]));
}

/// Chi-squared of pairs over a 16 by 16 grid. For independent uniform numbers it is 255 ± 23.
fn pair_statistic(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let mut cells = [0.0; 256];
    pairs.for_each(|(x, y)| cells[(x * 16.0) as usize * 16 + (y * 16.0) as usize] += 1.0);
    let expected = cells.iter().sum::<f64>() / 256.0;
    cells.iter().map(|count| (count - expected).powi(2) / expected).sum()
}

#[test]
fn random_numbers_are_independent_along_call_slot_pass_step_and_seed() {
    let sandbox = Sandbox::new(&[
        (
            "a.emitter",
            "@attribute float first\n@attribute float second\nlife = 1.0;\nfirst = rand();\nsecond = rand();",
        ),
        ("a.affector", "@attribute float now\n@attribute float before\nbefore = now;\nnow = rand();"),
    ]);
    sandbox.effect(16384, &[("emitter", "a", "burst = 16384"), ("affector", "a", "")]);
    let particles = sandbox.simulate(2);
    let [first, second, now, before] = ["first", "second", "now", "before"].map(|name| column(&particles, name));
    let reseeded = column(
        sandbox.dump("x.effect.toml --steps 2 --seed 1")["systems"][0]["particles"].as_array().unwrap(),
        "first",
    );
    for (a, b) in [
        (&first, &second[..]),
        (&first, &first[1..]),
        (&first, &first[128..]),
        (&first, &before),
        (&before, &now),
        (&first, &reseeded),
    ] {
        let statistic = pair_statistic(a.iter().copied().zip(b.iter().copied()));
        assert!((170.0..350.0).contains(&statistic), "{statistic}");
    }
    assert_eq!(sandbox.simulate(2), particles);
}

#[test]
fn defaults_helpers_and_conversions_compute_as_in_glsl() {
    let script = "@param float k = 5 / 2\n@attribute vec3 mass = vec3(1, 2, 3)\n@attribute vec4 v\n#define HALF(x) (x) / 2.0\n\
        const float TEN = 10;\nstruct Pair { float a; int b; };\nvoid split(float x, out Pair p) { p = Pair(x * TEN, int(k)); }\n\
        Pair p;\nsplit(mass.z, p);\nlife = p.a + p.b;\nvec2 nan = normalize(vec2(k - 2.0));\n\
        v = vec4(select(k > 3.0, nan, vec2(7)), HALF(1 + 2), - -2 - (1 - 4));";
    assert_eq!(
        born(script, 1)[0],
        json!({ "id": 0, "life": 32.0, "mass": [1.0, 2.0, 3.0], "v": [7.0, 7.0, 1.5, 5.0] })
    );
}

#[test]
fn the_users_names_never_break_the_shader() {
    let script = "@param float step = 2.0\n@param float main = 3.0\n@attribute float mix\n@attribute float sample\n@attribute float time\n\
        @attribute float a__b\n@declare float texelFetch = 4.0;\nfloat noise(float x) { return x; }\nfloat buffer = step(1.0, step), dt = main;\n\
        mix = mix(0.0, 8.0, 0.5);\nsample = random_range(buffer, buffer);\ntime = noise(dt);\na__b = texelFetch;\nlife = 1.0;";
    assert_eq!(
        born(script, 1)[0],
        json!({ "id": 0, "a__b": 4.0, "life": 1.0, "mix": 4.0, "sample": 1.0, "time": 3.0 })
    );
}

#[test]
fn noise_is_smooth_and_bounded_and_its_curl_has_no_divergence() {
    let script = "@attribute vec2 value\n@attribute vec2 change\n@attribute vec2 divergence\n@attribute vec2 speed\n\
        vec3 p = 20.0 * vec3(rand(), rand(), rand()) - 10.0;\nvec3 e = vec3(0.004, 0.0, 0.0);\nlife = 1.0;\n\
        value = vec2(noise(p.xy), noise(p));\nchange = vec2(noise(p.xy + e.xy), noise(p + e)) - value;\n\
        speed = vec2(length(curl_noise(p.xy)), length(curl_noise(p)));\n\
        divergence.x = curl_noise(p.xy + e.xy).x - curl_noise(p.xy - e.xy).x + curl_noise(p.xy + e.yx).y - curl_noise(p.xy - e.yx).y;\n\
        divergence.y = curl_noise(p + e).x - curl_noise(p - e).x + curl_noise(p + e.yxy).y - curl_noise(p - e.yxy).y + curl_noise(p + e.yyx).z - curl_noise(p - e.yyx).z;\n\
        divergence /= 0.008;";
    let particles = born(script, 4096);
    for axis in 0..2 {
        let largest = |name: &str| {
            column(&particles, name).into_iter().skip(axis).step_by(2).fold(0.0, |most: f64, x| most.max(x.abs()))
        };
        assert!(
            (0.6..=1.0).contains(&largest("value"))
                && largest("change") < 0.02
                && largest("speed") > 1.0
                && largest("divergence") < 0.1
        );
    }
}

#[test]
fn shapes_land_where_the_camera_puts_them_and_the_dead_are_not_drawn() {
    let sandbox = Sandbox::new(&[
        (
            "a.emitter",
            "@attribute vec2 position\n@attribute vec3 tint\nlife = float(particle_id);\nposition = vec2(particle_id * 20, 20);\ntint = vec3(1, 0.5, 0);",
        ),
        (
            "r.vsh",
            "@declare in vec2 at;\n@declare uniform mat4 uMVP;\ngl_Position = uMVP * vec4(position + at * 5.0, 0, 1);\ngl_PointSize = 4.0;\ntint = vec3(0);",
        ),
        ("r.fsh", "@declare out vec4 color;\ncolor = vec4(tint, 1.0);"),
    ]);
    // The triangle is the smallest around the unit circle: 3√3 times the square of the radius.
    for (shape, area) in [("point", 16), ("quad", 100), ("triangle", 130)] {
        sandbox.effect(
            3,
            &[
                ("emitter", "a", "burst = 2"),
                ("renderer", "r", &format!("shape = \"{shape}\"\n[view]\nextent = [100, 100]")),
            ],
        );
        sandbox.run("grain-preview x.effect.toml --steps 1 --size 100x100 -o x.png").expect(0);
        let picture = sandbox.picture("x.png");
        let lit: Vec<_> = picture.pixels().filter(|pixel| pixel.0 != [0; 3]).collect();
        assert!(lit.len().abs_diff(area) <= area / 20, "{shape}: {}", lit.len());
        assert!(matches!(picture.get_pixel(70, 30).0, [255, 127 | 128, 0]), "{shape}");
    }
}

#[test]
fn set_and_stats() {
    let sandbox = Sandbox::new(&[("a.emitter", "@param vec2 span = vec2(1.0)\nlife = span.x + span.y * time;")]);
    sandbox.effect(4, &[("emitter", "a", "burst = 3")]);
    assert_eq!(sandbox.dump("x.effect.toml --steps 1 --set a.span=7,0")["systems"][0]["particles"][0]["life"], 7.0);
    assert_contains(
        &sandbox.run("grain-preview x.effect.toml --steps 1 --set spam=7").expect(2).stderr,
        "did you mean `span`?",
    );
    assert_contains(
        &sandbox.run("grain-preview x.effect.toml --steps 1 --set span=7").expect(2).stderr,
        "expected a `vec2`",
    );
    let stats: Value =
        serde_json::from_str(&sandbox.run("grain-preview x.effect.toml --steps 3 --stats").expect(0).stdout).unwrap();
    assert!(
        stats["live"] == 3 && stats["step_ms"].is_f64() && stats["render_ms"].is_f64() && stats["renderer"].is_string()
    );
}
