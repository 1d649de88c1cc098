//! The preview's real window, under Xvfb and Weston.

use image::RgbImage;

use crate::support::screen::{Screen, count};
use crate::support::{Running, Sandbox, assert_contains, wait_for};

fn water(picture: &RgbImage, area: [u32; 4]) -> usize {
    count(picture, area, |[red, _, blue]| blue > 120 && red < 100)
}

fn shows_error(picture: &RgbImage) -> bool {
    count(picture, [0, 0, 500, 60], |[red, green, _]| red > 200 && green < 130) > 300
}

#[test]
fn an_edit_changes_the_picture_and_a_broken_one_leaves_it_running() {
    let (sandbox, screen) = (Sandbox::with_example("geyser"), Screen::new([800, 600]));
    // With the emitter shut off, the particles in the later pictures can only be those from before the edit.
    sandbox.replace("geyser.effect.toml", "19\nmax_life = 28.5", "1000\nmax_life = 1000");
    let mut preview = screen.preview(&sandbox, "geyser.effect.toml");
    let (below, top) = ([200, 320, 600, 600], [0, 100, 800, 160]);
    let fountain = screen.wait_for("geyser", |picture| water(picture, below) > 500);
    assert_eq!(water(&fountain, top), 0);

    sandbox.replace("geyser.effect.toml", "chance = 0.003", "chance = 0");
    sandbox.replace(
        "gravity.affector",
        "velocity += pull * dt;",
        "velocity = pull * -0.2 * dt + (vec2(position.x, 170.0) - position) * 0.3;",
    );
    screen.wait_for("geyser-edited", |picture| {
        water(picture, below) == 0 && count(picture, top, |[.., blue]| blue > 120) > 100
    });

    sandbox.replace("gravity.affector", "(vec2(position.x, 170.0) - position) * 0.3", "vec2(20.0 * sin(time), 0.0)");
    sandbox.replace("geyser.effect.toml", "[0, -1.98]", "[0, 0]");
    let moving = |name: &str| {
        let strip = |picture: &RgbImage| image::imageops::crop_imm(picture, 0, 100, 800, 60).to_image();
        let before = strip(&screen.picture());
        screen.wait_for(name, |picture| strip(picture) != before && count(picture, top, |[.., blue]| blue > 120) > 100);
    };
    moving("geyser-swaying");
    sandbox.replace("gravity.affector", "velocity =", "velocty =");
    screen.wait_for("geyser-broken", shows_error);
    moving("geyser-broken-later");
    assert_contains(&sandbox.read("preview.log"), "gravity.affector:7:1");

    sandbox.replace("gravity.affector", "velocty =", "velocity =");
    screen.wait_for("geyser-mended", |picture| !shows_error(picture));
    assert!(preview.0.try_wait().unwrap().is_none());
}

#[test]
fn a_prewarm_of_hours_leaves_the_window_responsive() {
    let (sandbox, screen) = (Sandbox::with_example("geyser"), Screen::new([800, 600]));
    sandbox.replace("geyser.effect.toml", "speed = 3.0", "prewarm = 5000");
    sandbox.replace(
        "gravity.affector",
        "velocity +=",
        "for (int i = 0; i < 300; i++) velocity += 1e-6 * sin(velocity);\nvelocity +=",
    );
    let _preview = screen.preview(&sandbox, "geyser.effect.toml");
    screen.wait_for("prewarming", |picture| water(picture, [200, 100, 600, 300]) > 100);
    sandbox.replace("gravity.affector", "pull * dt", "pul * dt");
    screen.wait_for("prewarming-broken", shows_error);
}

#[test]
fn the_window_shows_on_wayland() {
    let (sandbox, sockets) = (Sandbox::with_example("geyser"), tempfile::tempdir().unwrap());
    let start = |program: &str, arguments: &[&str]| {
        let mut command = sandbox.command(program);
        command.args(arguments).env("XDG_RUNTIME_DIR", sockets.path()).env("WAYLAND_DISPLAY", "screen");
        Running(command.stderr(std::process::Stdio::null()).spawn().unwrap())
    };
    let _weston = start(
        "weston",
        &["--backend=headless-backend.so", "--use-pixman", "--no-config", "--debug", "--socket=screen"],
    );
    wait_for("Weston", || sockets.path().join("screen").exists().then_some(()));
    let _preview = start("grain-preview", &["geyser.effect.toml", "--size", "400x300"]);
    wait_for("water", || {
        start("weston-screenshooter", &[]).0.wait().unwrap();
        let files = sandbox.root.read_dir().unwrap().map(|file| file.unwrap().path());
        let mut pictures = files.filter_map(|path| Some(image::open(path).ok()?.into_rgb8()));
        pictures.any(|picture| water(&picture, [0, 0, picture.width(), picture.height()]) > 500).then_some(())
    });
}
