//! The arithmetic of the standard library.

use serde_json::Value;

use crate::support::{Sandbox, assert_near, numbers};

/// Each affector in 2D and in 3D, for one step of 1/8 on a particle that motion takes to (3, 4) at (8, -16).
#[test]
fn affectors_that_move() {
    let cooled = (-0.25_f64).exp();
    for (script, params, position, velocity) in [
        ("uniform_gravity", "gravity = [8, 16Z]", [3.0, 4.0], [9.0, -14.0]),
        ("drag", "drag_rate = 2", [3.0, 4.0], [8.0 * cooled, -16.0 * cooled]),
        ("wind", "wind_velocity = [8, 0Z], wind_grip = 2", [3.0, 4.0], [8.0, -16.0 * cooled]),
        ("attractor", "attraction = 1.7576, softening = 12", [3.0, 4.0], [5.0, -20.0]),
        ("vortex", "swirl = 40, vortex_radius = 5AXIS", [3.0, 4.0], [4.0, -13.0]),
        ("speed_limit", "top_speed = 4.472136", [3.0, 4.0], [2.0, -4.0]),
        ("bounce_plane", "plane_point = [0, 5Z], friction = 0.25", [3.0, 5.0], [6.0, 8.0]),
        ("bounce_circle", "bounce_center = [3, 0Z], bounce_radius = 6, restitution = 1", [3.0, 6.0], [7.2, 16.0]),
    ] {
        for (suffix, ty, z, axis) in [("", "vec2", "", ""), ("_3d", "vec3", ", 0", ", vortex_axis = [0, 0, 1]")] {
            let start = format!(
                "@attribute {ty} position\n@attribute {ty} velocity\nlife = 1.0;\nposition.xy = vec2(2, 6);\nvelocity.xy = vec2(8, -16);"
            );
            let sandbox = Sandbox::new(&[("a.emitter", &start)]);
            let (script, params) = (
                format!("{script}{suffix}").replace("circle_3d", "sphere"),
                params.replace('Z', z).replace("AXIS", axis),
            );
            sandbox.effect(
                1,
                &[("emitter", "a", "burst = 1"), ("affector", &script, &format!("params = {{ {params} }}"))],
            );
            let particle = &sandbox.simulate(1)[0];
            let depth = &[0.0][..usize::from(ty == "vec3")];
            assert_near(&particle["position"], &[&position, depth].concat());
            assert_near(&particle["velocity"], &[&velocity, depth].concat());
        }
    }
}

#[test]
fn affectors_over_life() {
    let sandbox = Sandbox::new(&[("a.emitter", "@attribute float spin\nlife = 1.0;\nspin = 4.0;")]);
    let colors = "params = { middle_color = [1, 0, 0, 1], death_color = [0, 0, 1, 0] }";
    let affectors = [
        ("affector", "color_over_life", colors),
        ("affector", "size_over_life", ""),
        ("affector", "fade_over_life", ""),
        ("affector", "rotation", ""),
    ];
    sandbox.effect(1, &[&[("emitter", "a", "burst = 1")], &affectors[..]].concat());
    let particle = &sandbox.simulate(6)[0];
    for (name, value) in [
        ("age", &[0.75][..]),
        ("color", &[0.5, 0.0, 0.5, 0.5]),
        ("size", &[4.0]),
        ("opacity", &[0.5]),
        ("angle", &[3.0]),
    ] {
        assert_near(&particle[name], value);
    }
}

fn run(entries: &[(&str, &str, &str)]) -> Vec<Value> {
    let sandbox = Sandbox::new(&[(
        "all.emitter",
        "@require aging\n@require random_color\n@require random_size\n@require random_mass\n@require random_spin",
    )]);
    sandbox.effect(4000, entries);
    sandbox.simulate(1)
}

type Measure = fn(&[f64]) -> f64;

fn length(vector: &[f64]) -> f64 {
    vector.iter().map(|part| part * part).sum::<f64>().sqrt()
}

/// The least, the mean and the greatest of a measure, each to within 3% of its range.
#[test]
fn emitters_fill_their_shapes_evenly() {
    let (x, slant): (Measure, Measure) = (|vector| vector[0], |vector| vector[1] / length(vector));
    let cone = 0.3_f64.cos();
    for (script, attribute, measure, expected) in [
        ("box", "position", x, [-100.0, 0.0, 100.0]),
        ("box_3d", "position", |vector| vector[2], [-100.0, 0.0, 100.0]),
        ("line", "position", x, [-200.0, 0.0, 200.0]),
        ("line_3d", "position", x, [-100.0, 0.0, 100.0]),
        ("point_3d", "position", length, [0.0; 3]),
        ("circle", "position", |vector| length(vector).powi(2), [0.0, 5e3, 1e4]),
        ("sphere", "position", |vector| length(vector).powi(3), [0.0, 5e5, 1e6]),
        ("ring", "position", length, [150.0; 3]),
        ("ring_3d", "position", |vector| vector[2], [-150.0, 0.0, 150.0]),
        ("all_directions", "velocity", length, [20.0, 60.0, 100.0]),
        ("all_directions_3d", "velocity", |vector| (vector[2] / length(vector)).abs(), [0.0, 0.5, 1.0]),
        ("cone", "velocity", |vector| vector[0].atan2(vector[1]), [-0.3, 0.0, 0.3]),
        ("cone_3d", "velocity", slant, [cone, cone.midpoint(1.0), 1.0]),
        ("all", "color", |color| color[1], [0.4, 0.65, 0.9]),
        ("all", "size", x, [2.0, 4.0, 6.0]),
        ("all", "mass", x, [0.5, 1.25, 2.0]),
        ("all", "spin", x, [-2.0, 0.0, 2.0]),
    ] {
        let mut values: Vec<_> = run(&[("emitter", script, "burst = 4000")])
            .iter()
            .map(|particle| measure(&numbers(&particle[attribute])))
            .collect();
        values.sort_by(f64::total_cmp);
        let found = [values[0], values.iter().sum::<f64>() / 4000.0, values[3999]];
        let slack = 0.03 * (expected[2] - expected[0]) + 1e-3;
        assert!(
            found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < slack),
            "{script}: {found:?}"
        );
    }
}

#[test]
fn destructors_end_exactly_those_outside() {
    for (suffix, z) in [("", ""), ("_3d", ", 0")] {
        let name = |script: &str| format!("{script}{suffix}");
        let after = |script: &str, params: &str| {
            run(&[("emitter", &name("box"), "burst = 4000"), ("affector", &name(script), params)])
        };
        let all = after("linear_motion", "");
        let above = |least: f64| all.iter().filter(|particle| numbers(&particle["position"])[1] >= least).count();
        assert_eq!(after("kill_plane", &format!("params.plane_point = [0, 30{z}]")).len(), above(30.0));
        assert_eq!(
            after("kill_bounds", &format!("params.bounds_low = [-999, -20{}]", z.replace('0', "-999"))).len(),
            above(-20.0)
        );
    }
}

#[test]
fn turbulence_pushes_along_the_drifted_curl_noise() {
    for (script, ty, z) in [("turbulence", "vec2", ""), ("turbulence_3d", "vec3", ", 8")] {
        let start = format!(
            "@attribute {ty} position\n@attribute {ty} push\nlife = 1.0;\nposition = {ty}(13, 7{z});\n\
             push = 5.0 * curl_noise((position - {ty}(16, 0{z}) * 0.125) / 10.0);"
        );
        let sandbox = Sandbox::new(&[("a.emitter", &start)]);
        let params = format!("params = {{ turbulence_strength = 40, eddy_size = 10, eddy_drift = [16, 0{z}] }}");
        sandbox.effect(1, &[("emitter", "a", "burst = 1"), ("affector", script, &params)]);
        let particle = &sandbox.simulate(1)[0];
        assert!(length(&numbers(&particle["push"])) > 0.1);
        assert_near(&particle["velocity"], &numbers(&particle["push"]));
    }
}

#[test]
fn a_particle_bounces_off_the_bright_half_of_an_obstacle_map() {
    let start = "@attribute vec2 position\n@attribute vec2 velocity\nlife = 1.0;\nposition = vec2(0, 1.5);\nvelocity = vec2(8, -16);";
    let sandbox = Sandbox::new(&[("a.emitter", start)]);
    let floor = image::GrayImage::from_fn(32, 32, |_, row| [if row < 16 { 0 } else { 255 }].into());
    floor.save(sandbox.root.join("floor.png")).unwrap();
    let params = "params = { obstacle_map = 'floor.png', map_size = [32, 32], friction = 0.25 }";
    sandbox.effect(1, &[("emitter", "a", "burst = 1"), ("affector", "obstacles", params)]);
    let particle = &sandbox.simulate(1)[0];
    assert_near(&particle["position"], &[1.0, 1.5]);
    assert_near(&particle["velocity"], &[6.0, 8.0]);
}

#[test]
fn a_flip_book_is_read_like_text() {
    let frames = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];
    let book = image::RgbImage::from_fn(16, 16, |column, row| frames[(row / 8 * 2 + column / 8) as usize].into());
    for (age, frame) in [(0.0, 0), (0.3, 1), (0.6, 2), (1.0, 3)] {
        let start = format!(
            "@attribute vec2 position\n@attribute float age\n@attribute float size\nlife = 1.0;\nsize = 999.0;\nage = {age:?};"
        );
        let sandbox = Sandbox::new(&[("a.emitter", &start)]);
        book.save(sandbox.root.join("book.png")).unwrap();
        let params = "params = { image = 'book.png', frames = [2, 2] }";
        sandbox.effect(1, &[("emitter", "a", "burst = 1"), ("renderer", "sprite", params)]);
        sandbox.run("grain-preview x.effect.toml --steps 1 --size 8x8 -o x.png").expect(0);
        assert_eq!(sandbox.picture("x.png")[(4, 4)].0, frames[frame]);
    }
}

/// A particle of size 20 at the origin, in a picture with one pixel for each unit.
#[test]
fn renderers_cover_their_areas() {
    let disc = std::f64::consts::PI * 400.0;
    for (flat, spatial, keys, area) in [
        ("disc", "billboard", "params.softness = 0\nshape = 'triangle'", disc),
        ("glow", "glow_3d", "", disc / 6.0),
        ("sprite", "sprite_3d", "", 1600.0),
        ("streak", "streak_3d", "", 1600.0 / 3.0),
    ] {
        for (script, ty) in [(flat, "vec2"), (spatial, "vec3")] {
            let start = format!(
                "@attribute {ty} position = {ty}(0)\n@attribute {ty} velocity\n@attribute float size\nlife = 1.0;\nsize = 20.0;\nvelocity.y = 1e-3;"
            );
            let sandbox = Sandbox::new(&[("a.emitter", &start)]);
            sandbox.effect(1, &[("emitter", "a", "burst = 1"), ("renderer", script, keys)]);
            sandbox.replace("x.effect.toml", "[[system]]", "view.extent = [100, 100]\n[[system]]");
            sandbox.run("grain-preview x.effect.toml --steps 1 --size 100x100 -o x.png").expect(0);
            let light: f64 = sandbox.picture("x.png").pixels().map(|pixel| f64::from(pixel[0]) / 255.0).sum();
            assert!((light / area - 1.0).abs() < 0.08, "{script}: {light}");
        }
    }
}
