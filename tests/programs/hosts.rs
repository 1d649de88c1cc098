//! The runtime inside other programs, in Rust and in C++.
#![allow(unsafe_code)]

use std::process::Command;

use glow::HasContext;
use grain_preview::Headless;

use crate::support::{Output, Sandbox, assert_contains, programs, repository};

/// How many textures, framebuffers, programs and shaders there are. Mesa hands out small names.
fn objects(gl: &glow::Context) -> usize {
    let count = |name: std::num::NonZeroU32| unsafe {
        [
            gl.is_texture(glow::NativeTexture(name)),
            gl.is_framebuffer(glow::NativeFramebuffer(name)),
            gl.is_program(glow::NativeProgram(name)),
            gl.is_shader(glow::NativeShader(name)),
        ]
    };
    (1..20_000).filter_map(std::num::NonZeroU32::new).flat_map(count).filter(|&exists| exists).count()
}

#[test]
fn five_hundred_reloads_keep_the_particles_and_leak_no_object() {
    let (sandbox, headless) = (Sandbox::new(&[]), Headless::new().unwrap());
    sandbox.effect(4, &[("emitter", "a", "burst = 3")]);
    let load = |round: u32| {
        let extra = if round.is_multiple_of(2) { "@attribute vec4 extra = vec4(1)\n" } else { "" };
        sandbox.write("a.emitter", format!("{extra}@attribute float kept\nlife = 1.0;\nkept = {round}.5;"));
        headless.device.load_effect(sandbox.root.join("x.effect.toml")).unwrap()
    };
    let of_the_device = objects(&headless.gl);
    let mut instance = load(0).instance().unwrap();
    instance.step();
    let before = objects(&headless.gl);
    (1..=500).for_each(|round| instance.replace_effect(&load(round)).unwrap());
    assert_eq!(objects(&headless.gl), before);
    assert_eq!(instance.read("main").unwrap().attribute("kept").unwrap().get(2), [0.5]);
    drop(instance);
    assert_eq!(objects(&headless.gl), of_the_device);
}

#[test]
fn the_hosts_state_neither_spoils_a_step_nor_changes() {
    let (headless, path) = (Headless::new().unwrap(), repository().join("examples/fireworks/fireworks.effect.toml"));
    let run = || {
        let mut instance = headless.device.load_effect(&path).unwrap().instance().unwrap();
        instance.step();
        instance.read("glitter").unwrap()
    };
    let (clean, gl) = (run(), &headless.gl);
    let switches = [
        glow::BLEND,
        glow::SCISSOR_TEST,
        glow::CULL_FACE,
        glow::RASTERIZER_DISCARD,
        glow::DEPTH_TEST,
        glow::CLIP_DISTANCE0,
    ];
    unsafe {
        switches.into_iter().for_each(|switch| gl.enable(switch));
        gl.blend_func(glow::ZERO, glow::ONE);
        gl.active_texture(glow::TEXTURE3);
        gl.bind_texture(glow::TEXTURE_2D, gl.create_texture().ok());
        gl.pixel_store_i32(glow::PACK_ROW_LENGTH, 7);
        let names = [
            glow::BLEND_SRC_RGB,
            glow::ACTIVE_TEXTURE,
            glow::TEXTURE_BINDING_2D,
            glow::PACK_ROW_LENGTH,
            glow::CURRENT_PROGRAM,
            glow::DRAW_FRAMEBUFFER_BINDING,
        ];
        let state = || (switches.map(|switch| gl.is_enabled(switch)), names.map(|name| gl.get_parameter_i32(name)));
        let before = state();
        assert!(clean.live().count() > 0 && run() == clean);
        assert_eq!(state(), before);
    }
}

#[test]
fn a_bundle_may_have_many_textures_and_a_damaged_one_is_an_error() {
    let attributes: String = (0..6).map(|index| format!("@attribute vec4 v{index}\n")).collect();
    let sandbox = Sandbox::new(&[("a.emitter", &(attributes + "life = 2.0;\nv5.w = float(particle_id);"))]);
    sandbox.run("grainc a.emitter").expect(0);
    let headless = Headless::new().unwrap();
    let load = |name: &str| headless.device.load_bundle(sandbox.root.join(name));
    let mut pool = load("a.out").unwrap().pool(3, 5).unwrap();
    let emitter = pool.emitter("a").unwrap();
    assert_eq!(pool.read()[0], -20.0);
    emitter.set_chance(1.0).unwrap();
    pool.run(&emitter, 0.1, 0.1);
    assert_eq!(pool.read()[14 * 28 + 24], 14.0);
    assert_eq!(pool.emitter("b").err().unwrap().to_string().split([',', ';']).next(), Some("there is no emitter `b`"));

    let whole = sandbox.read("a.out");
    for bytes in (0..whole.len() - 2).step_by(53).map(|end| &whole.as_bytes()[..end]).chain([&b"\x89PNG\0\xff"[..]]) {
        sandbox.write("cut", bytes);
        let error = load("cut").and_then(|bundle| bundle.pool(1, 1)?.emitter("a")).err();
        assert_contains(&error.expect("an error").to_string(), "is not a whole Grain bundle");
    }
}

#[test]
fn the_cpp_example_builds_with_cmake_and_with_pkg_config() {
    let sandbox = Sandbox::with_example("rainbow");
    let script = r#"set -e
        "$0/scripts/install-runtime" prefix dev
        cmake -S "$0/examples/host-cpp" -B build -DCMAKE_PREFIX_PATH="$PWD/prefix" -DGRAINC="$1/grainc" >&2
        cmake --build build >&2
        build/host build/fountain.bundle rainbow.effect.toml discs
        c++ "$0/examples/host-cpp/host.cpp" -o shared $(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs grainr egl opengl)
        LD_LIBRARY_PATH=prefix/lib ./shared build/fountain.bundle rainbow.effect.toml discs
        cc -std=c99 -Wall -Werror -fsyntax-only prefix/include/grain.h
        c++ -std=c++98 -DGRAINR_NO_GLEW -Wall -Werror -fsyntax-only prefix/include/grainr.hpp"#;
    let output = Output::of(
        Command::new("bash").args(["-c", script]).args([repository(), programs()]).current_dir(&sandbox.root),
    )
    .expect(0)
    .stdout;
    let figures: Vec<u32> = output.lines().map(|line| line.rsplit(' ').next().unwrap().parse().unwrap()).collect();
    assert!(
        figures.len() == 6 && figures[..3] == figures[3..] && figures.iter().all(|&figure| figure > 1000),
        "{output}"
    );
    let failure = Output::of(Command::new(sandbox.root.join("build/host")).args(["gone", "x", "y"])).expect(1);
    assert_contains(&failure.stderr, "cannot read gone");
}
