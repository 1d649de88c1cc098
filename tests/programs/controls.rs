//! The window's controls, worked with a real pointer and keyboard.

use std::time::Duration;

use image::RgbImage;

use crate::support::screen::{Screen, count};
use crate::support::{Running, Sandbox, assert_contains, wait_for};

const PICTURE: [u32; 4] = [0, 0, 400, 400];

fn picture_only(screen: &RgbImage) -> RgbImage {
    image::imageops::crop_imm(screen, 0, 0, 400, 400).to_image()
}

fn lit(screen: &RgbImage) -> usize {
    count(screen, PICTURE, |[.., blue]| blue > 100)
}

/// The window takes in a frame's input together, so each action gets frames of its own.
fn act(screen: &Screen, actions: &[&str]) {
    for action in actions {
        screen.input(action).expect(0);
        std::thread::sleep(Duration::from_millis(250));
    }
}

fn drag(screen: &Screen, from: &str, to: &str) {
    act(screen, &[&format!("mousemove {from}"), "mousedown 1", &format!("mousemove {to}"), "mouseup 1"]);
}

fn focus(screen: &Screen) {
    act(screen, &["search --name Grain windowfocus", "mousemove 5 395"]);
}

fn still(screen: &Screen) -> RgbImage {
    wait_for("a still picture", || {
        let before = picture_only(&screen.picture());
        std::thread::sleep(Duration::from_millis(400));
        (picture_only(&screen.picture()) == before).then_some(before)
    })
}

#[test]
fn a_slider_survives_a_reload_and_is_saved_in_place() {
    let effect = "# Kept.\r\n[view]\r\nextent = [400, 400]\r\n[[system]]\r\ncapacity = 1\r\n[[system.emitter]]\r\nscript = 'a'\r\nburst = 1\r\n\
        [[system.renderer]]\r\nscript = 'quad'\r\nparams = { quad_size   = 2 } # Also kept.\r\n";
    let sandbox =
        Sandbox::new(&[("x.effect.toml", effect), ("a.emitter", "@attribute vec2 position = vec2(0)\nlife = 1.0;")]);
    let screen = Screen::new([720, 400]);
    let _preview = screen.preview(&sandbox, "x.effect.toml --size 400x400");
    screen.wait_for("slider-before", |picture| lit(picture) == 16);
    focus(&screen);
    act(&screen, &["mousemove 560 195", "click 1"]);
    screen.wait_for("slider-tapped", |picture| (17..1600).contains(&lit(picture)));
    drag(&screen, "540 195", "700 195");
    screen.wait_for("slider-dragged", |picture| lit(picture) == 1600);

    sandbox.replace("x.effect.toml", "[400, 400]", "[800, 800]");
    screen.wait_for("slider-reloaded", |picture| lit(picture) == 400);
    sandbox.replace("x.effect.toml", "capacity", "capacty");
    act(&screen, &["sleep 0.7", "key ctrl+s"]);
    screen.wait_for("save-refused", |picture| {
        count(picture, [400, 340, 720, 400], |[red, green, _]| red > 200 && green < 60) > 50
    });
    assert_contains(&sandbox.read("x.effect.toml"), "quad_size   = 2 }");
    sandbox.replace("x.effect.toml", "capacty", "capacity");
    act(&screen, &["sleep 0.7", "key ctrl+s"]);
    let saved = effect.replace("[400, 400]", "[800, 800]").replace("= 2 }", "= 20 }");
    wait_for("the saved value", || (sandbox.read("x.effect.toml") == saved).then_some(()));
}

#[test]
fn pause_step_orbit_inspect_and_export() {
    let (sandbox, screen) = (Sandbox::with_example("sprinkler"), Screen::new([720, 560]));
    let _preview = screen.preview(&sandbox, "sprinkler.effect.toml --size 400x560");
    screen.wait_for("sprinkler", |picture| lit(picture) > 500);
    focus(&screen);
    act(&screen, &["key space"]);
    let paused = still(&screen);
    act(&screen, &["key period"]);
    screen.wait_for("stepped", |picture| picture_only(picture) != paused);
    let stepped = still(&screen);
    drag(&screen, "200 200", "260 290");
    screen.wait_for("orbited", |picture| picture_only(picture) != stepped);
    act(&screen, &["key Home"]);
    screen.wait_for("home", |picture| picture_only(picture) == stepped);

    act(&screen, &["key i", "mousemove 200 295", "click 1"]);
    screen.wait_for("inspector", |picture| count(picture, PICTURE, |pixel| pixel == [255, 255, 0]) > 20);
    act(&screen, &["mousemove 589 91", "click 1", "mousemove 424 124", "click 1"]);
    screen.wait_for("exported", |_| sandbox.root.join("sprinkler-1.png").exists());
    assert_eq!(sandbox.picture("sprinkler-1.png").dimensions(), (400, 560));
    act(&screen, &["key r"]);
    screen.wait_for("restarted", |picture| lit(picture) == 0);
}

#[test]
fn obstacles_are_painted_saved_and_reloaded() {
    let (sandbox, screen) = (Sandbox::with_example("obstacles"), Screen::new([720, 400]));
    let _preview = screen.preview(&sandbox, "obstacles.effect.toml --size 400x300");
    screen.wait_for("obstacles", |picture| lit(picture) > 500);
    focus(&screen);
    act(&screen, &["mousemove 5 5", "key b"]);
    drag(&screen, "150 20", "250 20");
    act(&screen, &["key ctrl+s"]);
    screen.wait_for("painted", |_| sandbox.picture("map.png").get_pixel(200, 20).0 == [255; 3]);
    RgbImage::from_pixel(8, 8, [255; 3].into()).save(sandbox.root.join("map.png")).unwrap();
    screen.wait_for("all-solid", |picture| count(picture, [2, 2, 390, 298], |[red, ..]| red < 40) == 0);
}

#[test]
fn an_edit_restarts_a_spent_burst() {
    let (sandbox, screen) =
        (Sandbox::new(&[("a.emitter", "@attribute vec2 position = vec2(0)\nlife = 0.001;")]), Screen::new([720, 400]));
    sandbox.effect(1, &[("emitter", "a", "burst = 1"), ("affector", "aging", ""), ("renderer", "quad", "")]);
    let _preview = screen.preview(&sandbox, "x.effect.toml --size 400x400");
    screen.wait_for("spent", |picture| count(picture, [400, 0, 720, 400], |[red, ..]| red > 100) > 100);
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(lit(&screen.picture()), 0);
    sandbox.replace("a.emitter", "0.001", "1000.0");
    screen.wait_for("revived", |picture| lit(picture) > 0);
}

#[test]
fn films_and_snapshots_are_made_at_twice_the_scale_and_after_a_resize() {
    let (sandbox, screen) = (Sandbox::with_example("rainbow"), Screen::new([1000, 600]));
    let mut command = sandbox.command("grain-preview");
    command.args(["rainbow.effect.toml", "--size", "100x200"]).env("WINIT_X11_SCALE_FACTOR", "2");
    let _preview = Running(command.env("DISPLAY", &screen.display).spawn().unwrap());
    let click = |place: &str| act(&screen, &[&format!("mousemove {place}"), "click 1"]);
    let written = |name: &str| wait_for(name, || std::fs::read(sandbox.root.join(name)).ok());
    let shown = |screen: &RgbImage| image::imageops::crop_imm(screen, 0, 0, 350, 600).to_image();
    let (pause, restart, export_tab, gif, save, load) =
        ("430 38", "656 38", "738 182", "726 250", "476 298", "690 298");
    screen.wait_for("doubled", |picture| count(picture, [0, 0, 190, 400], |[.., blue]| blue > 100) > 100);
    act(&screen, &["search --name Grain windowsize 1000 600"]);
    screen.wait_for("resized", |picture| picture.get_pixel(990, 590).0 != [0; 3]);
    [pause, export_tab, save].into_iter().for_each(click);
    written("rainbow.snapshot");
    let saved = shown(&screen.picture());
    click(restart);
    screen.wait_for("emptied", |picture| shown(picture) != saved);
    click(load);
    screen.wait_for("loaded", |picture| shown(picture) == saved);

    click(gif);
    let size = [360_u16, 600].map(u16::to_le_bytes).concat();
    assert_eq!(written("rainbow-1.gif")[..10], [b"GIF89a", &size[..]].concat());
}

#[test]
fn a_window_on_another_desktop_rests_until_it_returns() {
    let (sandbox, screen) = (Sandbox::with_example("rainbow"), Screen::new([720, 400]));
    let preview = screen.preview(&sandbox, "rainbow.effect.toml --size 400x400");
    screen.wait_for("in-sight", |picture| lit(picture) > 100);
    let window = screen.input("search --name Grain").expect(0).stdout;
    screen.input(&format!("windowunmap {}", window.trim())).expect(0);
    // A drawing thread is woken for every frame, and a resting one only to look at the files.
    let wakings = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", preview.0.id())).unwrap();
        let counts = status.lines().filter(|line| line.contains("ctxt_switches"));
        counts.map(|line| line.split('\t').nth(1).unwrap().parse::<u64>().unwrap()).sum::<u64>()
    };
    wait_for("rest", || {
        let before = wakings();
        std::thread::sleep(Duration::from_secs(1));
        (wakings() - before < 30).then_some(())
    });
    screen.input(&format!("windowmap {}", window.trim())).expect(0);
    let returned = picture_only(&screen.wait_for("returned", |picture| lit(picture) > 100));
    screen.wait_for("moving-again", |picture| picture_only(picture) != returned);
}
