//! The times of a step and of a frame on each back end, beside a hand-written shader and the 2015 runtime.
//!
//! Arguments: `[SIDE...] [CHECKOUT BUILD]`. A pool has `SIDE`² slots, and the two paths are those of the 2015 programs.
#![allow(unsafe_code)]

mod ceiling;
mod ours;
mod peer;
mod report;

use std::time::Instant;

use grain_compiler::codegen::Backend;
use grain_preview::Headless;

use self::ceiling::Ceiling;
use self::ours::Ours;
use self::report::{Column, Times};

struct Scene {
    name: &'static str,
    by_hand: &'static str,
    peer_scripts: &'static [&'static str],
    /// In steps.
    mean_life: f64,
}

const SCENES: [Scene; 2] = [
    Scene {
        name: "geyser",
        by_hand: include_str!("geyser.glsl"),
        peer_scripts: &["geyser.emitter", "geyser.affector", "point.vsh", "point.fsh"],
        mean_life: 23.75,
    },
    Scene {
        name: "rain",
        by_hand: include_str!("rain.glsl"),
        peer_scripts: &["line.emitter", "circle_deflector.affector", "geyser.affector", "quad.vsh", "quad.fsh"],
        mean_life: 25.0,
    },
];

/// Every call returns when the GPU has finished.
trait Contestant {
    fn step(&mut self);

    fn draw(&mut self) {}

    /// Of the last frame. None if it only steps.
    fn lit_pixels(&mut self) -> Option<usize> {
        None
    }
}

/// A pool fills over this many steps, so that its particles are spread out.
const FILLING_STEPS: u32 = 15;
/// The same for every size, so that each draws the effect at the same age.
const STEP_ROUNDS: usize = 41;
const FRAME_ROUNDS: usize = 11;
const CHANCE: &str = "chance = 'time < 15.5 ? 0.12 : 1.0'";

fn chance(step: u32) -> f32 {
    if step <= FILLING_STEPS { 0.12 } else { 1.0 }
}

fn warmed<C: Contestant>(mut contestant: C, steps: u32) -> C {
    (0..steps).for_each(|_| contestant.step());
    contestant
}

/// The milliseconds of the fastest round of each. They take turns, so that a slow spell of the machine hits all alike.
fn race(field: &mut [(&str, Box<dyn Contestant>)], rounds: usize, work: fn(&mut dyn Contestant)) -> Vec<f64> {
    let mut times = vec![f64::INFINITY; field.len()];
    for _ in 0..rounds {
        for ((_, contestant), time) in field.iter_mut().zip(&mut times) {
            let start = Instant::now();
            work(contestant.as_mut());
            *time = time.min(start.elapsed().as_secs_f64() * 1000.0);
        }
    }
    times
}

fn measure(headless: &Headless, tools: Option<&peer::Tools>, scene: &'static Scene, side: u32) -> Column {
    let (capacity, filled) = (side * side, FILLING_STEPS + 2);
    let mut field: Vec<(&str, Box<dyn Contestant>)> = Vec::new();
    for (name, params) in [(report::CEILING, "uniform"), (report::BAKED_CEILING, "const")] {
        field.push((name, Box::new(warmed(Ceiling::new(&headless.gl, scene, side as i32, params), filled))));
    }
    if let Some(tools) = tools {
        field.push((report::PEER, Box::new(warmed(tools.start(scene, side), filled))));
    }
    for backend in [Backend::PingPong, Backend::Feedback, Backend::Compute] {
        field.push((backend.name(), Box::new(warmed(Ours::new(headless, scene, capacity, CHANCE, backend), filled))));
    }
    for (name, share) in [(report::FULL_RING, 1.0), (report::SPARSE_RING, 0.1)] {
        let (rate, lap) = (share * f64::from(capacity) / scene.mean_life, (scene.mean_life / share) as u32);
        let ring = warmed(Ours::new(headless, scene, capacity, &format!("rate = {rate}"), Backend::PingPong), lap + 5);
        let live = ring.live() as f64 / f64::from(capacity);
        assert!((live / share - 1.0).abs() < 0.1, "{live} of the {name} lives");
        field.push((name, Box::new(ring)));
    }
    let steps = race(&mut field, STEP_ROUNDS, |contestant| contestant.step());
    let frames = race(&mut field, FRAME_ROUNDS, |contestant| contestant.draw());
    let rows = field.iter_mut().zip(steps).zip(frames).map(|(((name, contestant), step), frame)| {
        (*name, Times { step, frame: contestant.lit_pixels().map(|pixels| (frame, pixels)) })
    });
    Column { scene: scene.name, capacity, rows: rows.collect() }
}

fn main() {
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let (sides, paths): (Vec<_>, Vec<_>) = arguments.partition(|argument| argument.parse::<u32>().is_ok());
    let sides: Vec<u32> = sides.iter().flat_map(|side| side.parse()).collect();
    let tools = match &paths[..] {
        [] => None,
        [source, build] => Some(peer::Tools::new(source.into(), build.into())),
        _ => panic!("give two paths: a checkout of the 2015 programs, and its CMake build directory"),
    };
    let (headless, mut columns) = (Headless::new().unwrap(), Vec::new());
    for scene in &SCENES {
        for &side in if sides.is_empty() { &[256, 1024, 2048] } else { &sides[..] } {
            eprintln!("{} at {side}²", scene.name);
            columns.push(measure(&headless, tools.as_ref(), scene, side));
        }
    }
    report::print(&columns);
}
