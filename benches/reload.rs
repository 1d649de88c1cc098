//! The time from a saved edit to a changed pixel in the real window: `cargo bench --bench reload`.
//!
//! The peer is the driver's own compile, link and first draw of the same programs, with no window.
#![allow(unsafe_code)]

#[allow(dead_code)]
#[path = "../tests/programs/support/mod.rs"]
mod support;

use std::time::Instant;

use glow::HasContext;
use grain_compiler::codegen::{Build, Target};
use grain_compiler::{Effect, Workspace};
use grain_preview::{Canvas, Headless};
use support::Sandbox;
use support::screen::Screen;

const ROUNDS: u8 = 41;
const FRAME_MS: f64 = 16.0;
const EFFECT: &str = "[view]\nextent = [2, 2]\n[[system]]\ncapacity = 1\n[[system.emitter]]\nscript = 'a'\nburst = 1\n\
    [[system.affector]]\nscript = 'a'\n[[system.renderer]]\nscript = 'a'\nparams.blue = LEVEL";
/// One particle fills the window. Each of these files sets one channel of its colour.
const EDITED: [(&str, &str); 3] = [
    ("a.affector", "@require turbulence\n@attribute float red\nred = LEVEL;"),
    ("a.fsh", "@param float blue\ngl_FragColor = vec4(red, LEVEL, blue, 1.0);"),
    ("x.effect.toml", EFFECT),
];

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() {
    // SAFETY: there is no other thread yet.
    unsafe { std::env::set_var("MESA_SHADER_CACHE_DISABLE", "true") };
    let vertex = "@declare in vec2 corner;\ngl_Position = vec4(corner, 0.0, 1.0);";
    let sandbox = Sandbox::new(&[("a.emitter", "life = 1.0;"), ("a.vsh", vertex)]);
    let save = |(name, text): (&str, &str), level: u8| {
        sandbox.write("saving", text.replace("LEVEL", &format!("{:.5}", f32::from(level) / 255.0)));
        std::fs::rename(sandbox.root.join("saving"), sandbox.root.join(name)).unwrap();
    };
    EDITED.into_iter().for_each(|file| save(file, 100));
    let (screen, headless) = (Screen::new([160, 120]), Headless::new().unwrap());
    let _preview = screen.preview(&sandbox, "x.effect.toml --size 160x120");
    screen.wait_for("reload", |picture| picture[(80, 60)].0 == [100; 3]);
    let (canvas, mut compiled) = (Canvas::new(&headless.gl, [160, 120]).unwrap(), None);

    println!("| Edited | To the screen, ms | Driver, ms | Share of 1.25 × driver + a frame |\n|---|--:|--:|--:|");
    for (channel, file) in EDITED.into_iter().enumerate() {
        let (mut ours, mut drivers) = (Vec::new(), Vec::new());
        for level in 101..101 + ROUNDS {
            save(file, level);
            ours.push(milliseconds(|| {
                while screen.picture()[(80, 60)][channel] != level {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                }
            }));
            let workspace = Workspace::default();
            let effect = Effect::load(&workspace, &workspace.source(&sandbox.root.join("x.effect.toml")).unwrap());
            let plan = effect.plan_for(Build::Capped, Target::default()).unwrap();
            drivers.push(milliseconds(|| {
                let mut instance = compiled.insert(headless.device.compile(plan).unwrap()).instance().unwrap();
                instance.step();
                canvas.begin([0.0; 3]);
                instance.render(&[0.0; 16]);
                unsafe { headless.gl.finish() };
            }));
        }
        let (ours, driver) = (median(ours), median(drivers));
        println!("| `{}` | {ours:.0} | {driver:.0} | {:.2} |", file.0, ours / (1.25 * driver + FRAME_MS));
    }
}
