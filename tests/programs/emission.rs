//! Schedules, sub-emitters, images, reading other particles, and snapshots.

use serde_json::Value;

use crate::support::{Sandbox, assert_contains, assert_near, column};

const BORN: (&str, &str) = ("born.emitter", "@attribute float born\nlife = 99.0;\nborn = time;");

#[test]
fn emitters_keep_their_schedules() {
    let sandbox = Sandbox::new(&[BORN]);
    for (keys, times) in [
        ("rate = 4\nstart = 0.3\nduration = 0.8", &[0.55, 0.8, 1.05][..]),
        ("burst = 2\nstart = 0.3", &[0.3, 0.3]),
        ("burst = 1\nevery = 0.5", &[0.0, 0.5, 1.0, 1.5]),
        ("burst = 1\nevery = 0.3\nstart = 0.25\nduration = 0.9", &[0.25, 0.55, 0.85]),
        ("chance = 1\nstart = 1", &[1.0; 8]),
        ("chance = 1\nstart = 9", &[]),
    ] {
        sandbox.effect(8, &[("emitter", "born", keys)]);
        assert_near(&column(&sandbox.simulate(16), "born").into(), times);
    }
    sandbox.effect(99, &[("emitter", "born", "rate = 8")]);
    sandbox.replace("x.effect.toml", "step =", "prewarm = 2\nstep =");
    assert_eq!(sandbox.simulate(1).len(), 17);
}

/// Ten rockets, of which number n flies along x = n and lives for n + 1 steps, and then a system for each of `children`.
fn family(children: &[(u32, &str)]) -> Sandbox {
    let sandbox = Sandbox::new(&[
        (
            "rocket.emitter",
            "@attribute vec2 position\n@attribute vec2 velocity\nposition.x = float(particle_id);\nvelocity.y = 8.0;\nlife = (position.x + 0.5) / 8.0;",
        ),
        (
            "spark.emitter",
            "@attribute vec2 position\n@param float span = 99.0\nposition = parent.position;\nlife = span;",
        ),
    ]);
    sandbox.effect(
        37,
        &[("emitter", "rocket", "burst = 10"), ("affector", "linear_motion", ""), ("affector", "aging", "")],
    );
    let systems = children.iter().enumerate().map(|(index, (capacity, keys))| {
        format!("[[system]]\nname = 'child{index}'\ncapacity = {capacity}\n[[system.affector]]\nscript = 'aging'\n[[system.emitter]]\nscript = 'spark'\n{keys}\n")
    });
    sandbox.write("x.effect.toml", sandbox.read("x.effect.toml") + &systems.collect::<String>());
    sandbox
}

fn places(sandbox: &Sandbox, steps: u32, system: usize) -> Vec<[f64; 2]> {
    let dump = sandbox.dump(&format!("x.effect.toml --steps {steps}"));
    let place = |particle: &Value| serde_json::from_value(particle["position"].clone()).unwrap();
    dump["systems"][system]["particles"].as_array().unwrap().iter().map(place).collect()
}

fn deaths(each: usize) -> Vec<[f64; 2]> {
    (0..10).flat_map(|rocket| vec![[rocket as f64, rocket as f64 + 1.0]; each]).collect()
}

#[test]
fn each_death_gives_an_exact_count_where_it_happened_three_deep() {
    let sandbox = family(&[
        (600, "parent = 'main'\nburst = 50"),
        (30, "parent = 'main'\nburst = 3\nparams.span = 0.1"),
        (70, "parent = 'child1'\nburst = 2\nparams.span = 0.1"),
        (300, "parent = 'child2'\nburst = 4"),
    ]);
    assert_eq!(places(&sandbox, 20, 1), deaths(50));
    assert_eq!(places(&sandbox, 20, 4), deaths(24));
}

#[test]
fn a_condition_fires_once_and_a_rate_runs_while_the_parent_lives() {
    let sandbox = family(&[
        (99, "parent = 'main'\nburst = 2\nwhen = 'parent.position.y > 7.5'"),
        (99, "parent = 'main'\nrate = 4"),
    ]);
    assert_eq!(places(&sandbox, 20, 1), [7.0, 7.0, 8.0, 8.0, 9.0, 9.0].map(|x| [x, 8.0]));
    let trail = places(&sandbox, 20, 2);
    assert_eq!(trail.len(), (0..10).map(|rocket| rocket / 2).sum::<usize>());
    assert!(trail.iter().all(|[x, y]| y % 2.0 == 0.0 && y <= x), "{trail:?}");
}

#[test]
fn a_childs_ring_keeps_the_latest_births_of_all_its_emitters() {
    let sandbox = family(&[
        (7, "parent = 'main'\nburst = 3"),
        (4, "parent = 'main'\nburst = 9"),
        (99, "parent = 'main'\nburst = 1\n[[system.emitter]]\nscript = 'rocket'\nburst = 5\nstart = 2.4"),
    ]);
    assert_eq!(
        places(&sandbox, 20, 1).iter().map(|[x, _]| *x).collect::<Vec<_>>(),
        [9.0, 9.0, 7.0, 8.0, 8.0, 8.0, 9.0]
    );
    assert_eq!(places(&sandbox, 20, 2), [[9.0, 10.0]; 4]);
    assert_eq!(
        places(&sandbox, 20, 3)[9..],
        [[9.0, 10.0], [10.0, 0.0], [11.0, 0.0], [12.0, 0.0], [13.0, 0.0], [14.0, 0.0]]
    );
}

#[test]
fn mistakes_with_parents_are_named() {
    for (keys, message) in [
        ("burst = 1", "`spark` reads its parent, and this emitter has none"),
        ("parent = 'child0'\nburst = 1", "no system above this one is called `child0`"),
        ("parent = 'main'\nchance = 1", "`parent` goes only with a `rate` or a `burst`"),
        ("parent = 'main'\nburst = 1\nwhen = 'parent.positon.x > 0.0'", "the parent system has no attribute `positon`"),
        ("parent = 'main'\nburst = 1\nwhen = 'parent.life'", "expected `bool`, found `float`"),
    ] {
        assert_contains(&family(&[(9, keys)]).run("grainc check x.effect.toml").expect(1).stderr, message);
    }
    assert_contains(&family(&[]).run("grainc spark.emitter").expect(2).stderr, "only an effect file");
}

#[test]
fn other_particles_are_read_as_they_were_before_the_step() {
    let sandbox = Sandbox::new(&[
        ("a.emitter", "@attribute float tag\nlife = 1.0;\ntag = float(particle_id + 1);"),
        (
            "pass.affector",
            "@attribute float tag\nif (time > 0.2) tag = particles[(particle_id + 1) % particle_count].tag;",
        ),
    ]);
    sandbox.effect(5, &[("emitter", "a", "burst = 5"), ("affector", "pass", "")]);
    assert_eq!(column(&sandbox.simulate(3), "tag"), [3.0, 4.0, 5.0, 1.0, 2.0]);
}

#[test]
fn a_sampler_shows_its_image_with_y_up() {
    let script = "@attribute vec3 seen\n@declare uniform sampler2D ramp;\nlife = 1.0;\nseen = texture(ramp, vec2(0.5, particle_id)).rgb;";
    let sandbox = Sandbox::new(&[("a.emitter", script)]);
    sandbox.effect(2, &[("emitter", "a", "burst = 2\nparams.ramp = 'ramp.png'")]);
    assert_eq!(sandbox.check(&["x.effect.toml"]), ["x.effect.toml:8:15 invalid-value"]);
    sandbox.write("ramp.png", "not a picture");
    assert_contains(&sandbox.run("grain-preview x.effect.toml --steps 1").expect(1).stderr, "cannot load this image");
    image::RgbImage::from_vec(1, 2, vec![255, 0, 0, 0, 0, 255]).unwrap().save(sandbox.root.join("ramp.png")).unwrap();
    let particles = sandbox.simulate(1);
    assert_near(&particles[0]["seen"], &[0.0, 0.0, 1.0]);
    assert_near(&particles[1]["seen"], &[1.0, 0.0, 0.0]);
}

#[test]
fn a_resumed_run_equals_the_uninterrupted_one() {
    let sandbox = Sandbox::with_example("fireworks");
    sandbox.run("grain-preview . --steps 33 --seed 5 --set gravity=3,-70 --snapshot half").expect(0);
    assert_eq!(sandbox.dump(". --resume half --steps 40"), sandbox.dump(". --steps 73 --seed 5 --set gravity=3,-70"));
    let whole = std::fs::read(sandbox.root.join("half")).unwrap();
    for (bytes, message) in [
        (&whole[..whole.len() - 1], "cut short"),
        (b"grain snapshot 9\n\n", "has version 9"),
        (b"GIF", "not a Grain snapshot"),
    ] {
        sandbox.write("bad", bytes);
        assert_contains(&sandbox.run("grain-preview . --steps 1 --resume bad").expect(2).stderr, message);
    }
}
