//! The times of a step and of a frame on each back end, beside a hand-written shader for rain.
#![allow(unsafe_code)]

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use glow::HasContext;
use grain_preview::Headless;

const STEPS: u32 = 15;

/// The medians of a step and a frame. The pool is a ring, of which a burst fills `live` slots.
fn measure(example: &str, capacity: u32, live: u32, backend: &str) -> [f64; 2] {
    let (home, directory) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(example), tempfile::tempdir().unwrap());
    let text = std::fs::read_to_string(home.join(format!("{example}.effect.toml"))).unwrap();
    let lines = text.lines().map(|line| match line.split(' ').next() {
        Some("capacity") => format!("capacity = {capacity}\n"),
        Some("chance") => format!("burst = {live}\n"),
        _ => format!("{line}\n"),
    });
    std::fs::write(directory.path().join("x.effect.toml"), lines.collect::<String>()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_grain-preview"));
    command.arg(directory.path()).arg("-I").arg(home).args([
        "--stats",
        "--backend",
        backend,
        "--steps",
        &STEPS.to_string(),
    ]);
    let stats: serde_json::Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    ["step_ms", "render_ms"].map(|name| stats[name].as_f64().unwrap())
}

fn by_hand(gl: &glow::Context, side: i32) -> f64 {
    unsafe {
        let program = gl.create_program().unwrap();
        for (kind, text) in [
            (glow::VERTEX_SHADER, &grain_compiler::codegen::cover().text[..]),
            (glow::FRAGMENT_SHADER, include_str!("rain_by_hand.glsl")),
        ] {
            let shader = gl.create_shader(kind).unwrap();
            gl.shader_source(shader, text);
            gl.compile_shader(shader);
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        assert!(gl.get_program_link_status(program));
        gl.use_program(Some(program));
        gl.uniform_1_i32(gl.get_uniform_location(program, "lives").as_ref(), 1);
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.viewport(0, 0, side, side);
        let sets = [(); 2].map(|()| {
            let framebuffer = gl.create_framebuffer().ok();
            gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
            let textures = [(glow::COLOR_ATTACHMENT0, glow::RGBA32F), (glow::COLOR_ATTACHMENT1, glow::R32F)].map(
                |(attachment, format)| {
                    let texture = gl.create_texture().ok();
                    gl.bind_texture(glow::TEXTURE_2D, texture);
                    gl.tex_storage_2d(glow::TEXTURE_2D, 1, format, side, side);
                    gl.framebuffer_texture_2d(glow::FRAMEBUFFER, attachment, glow::TEXTURE_2D, texture, 0);
                    texture
                },
            );
            gl.draw_buffers(&[glow::COLOR_ATTACHMENT0, glow::COLOR_ATTACHMENT1]);
            gl.clear(glow::COLOR_BUFFER_BIT);
            (framebuffer, textures)
        });
        let step = |step: u32| {
            let start = Instant::now();
            for (unit, texture) in (glow::TEXTURE0..).zip(sets[step as usize % 2].1) {
                gl.active_texture(unit);
                gl.bind_texture(glow::TEXTURE_2D, texture);
            }
            gl.bind_framebuffer(glow::FRAMEBUFFER, sets[1 - step as usize % 2].0);
            gl.uniform_1_u32(gl.get_uniform_location(program, "key").as_ref(), step.wrapping_mul(0x9e37_79b9));
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.finish();
            start.elapsed().as_secs_f64() * 1000.0
        };
        let mut times: Vec<_> = (0..STEPS).map(step).collect();
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }
}

/// Arguments that are numbers replace the sides of the pools.
fn main() {
    let sides: Vec<u32> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let headless = Headless::new().unwrap();
    println!(
        "| Effect | Slots | Live | Back end | Step, ms | Over hand-written | Frame, ms |\n|---|---|---|---|---|---|---|"
    );
    for &side in if sides.is_empty() { &[256, 1024, 2048] } else { &sides[..] } {
        let (capacity, ceiling) = (side * side, by_hand(&headless.gl, side as i32));
        for (example, share, backend) in [
            ("rain", 100, "pingpong"),
            ("rain", 100, "feedback"),
            ("rain", 100, "compute"),
            ("rain", 10, "pingpong"),
            ("geyser", 100, "pingpong"),
            ("geyser", 10, "pingpong"),
        ] {
            let [step, frame] = measure(example, capacity, capacity / (100 / share), backend);
            let ratio = if example == "rain" { format!("{:.2}", step / ceiling) } else { String::new() };
            println!("| {example} | {capacity} | {share}% | {backend} | {step:.2} | {ratio} | {frame:.1} |");
        }
    }
}
