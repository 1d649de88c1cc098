use serde_json::json;

use crate::support::client::{Client, capable, file_uri};
use crate::support::screen::{Screen, count};
use crate::support::{Sandbox, assert_contains, assert_valid};

fn on_screen<'a>(sandbox: &'a Sandbox, screen: &Screen) -> Client<'a> {
    let mut command = sandbox.command("grain-lsp");
    command.env("DISPLAY", &screen.display);
    Client::with(sandbox, command, json!({ "rootUri": file_uri(&sandbox.root), "capabilities": capable() }))
}

fn wait_for_colour(screen: &Screen, name: &str, colour: [u8; 3]) {
    screen.wait_for(name, |picture| count(picture, [0, 0, 400, 300], |pixel| pixel == colour) > 400 * 300 * 9 / 10);
}

/// An effect that fills the window with one colour.
fn flood() -> Sandbox {
    let sandbox = Sandbox::new(&[
        ("r.vsh", "@declare in vec2 corner;\ngl_Position = vec4(corner, 0, 1);"),
        ("r.fsh", "gl_FragColor = vec4(1, 0, 0, 1);"),
        ("a.emitter", "life = 1.0;"),
    ]);
    sandbox.effect(1, &[("emitter", "a", "burst = 1"), ("renderer", "r", "")]);
    sandbox
}

#[test]
fn the_lens_opens_a_preview_of_the_unsaved_text_which_ends_with_the_server() {
    let (sandbox, screen) = (flood(), Screen::new([400, 300]));
    let mut client = on_screen(&sandbox, &screen);
    client.open("r.fsh");
    client.replace("r.fsh", "1, 0, 0", "0, 1, 0");
    let lens = client.ask_about("codeLens", "r.fsh")[0]["command"].take();
    client.request("workspace/executeCommand", lens);
    wait_for_colour(&screen, "unsaved", [0, 255, 0]);
    client.replace("r.fsh", "0, 1, 0", "0, 0, 1");
    wait_for_colour(&screen, "typed", [0, 0, 255]);
    client.close("r.fsh");
    wait_for_colour(&screen, "closed", [255, 0, 0]);

    assert_eq!(client.ask_about("codeLens", "r.fsh")[0]["command"]["command"], "grain.stopPreview");
    client.command("grain.stopPreview", "a.emitter").unwrap();
    wait_for_colour(&screen, "stopped", [0, 0, 0]);
    client.command("grain.preview", "x.effect.toml").unwrap();
    wait_for_colour(&screen, "again", [255, 0, 0]);
    drop(client);
    wait_for_colour(&screen, "orphaned", [0, 0, 0]);
}

#[test]
fn a_drivers_error_comes_back_as_a_diagnostic() {
    let (sandbox, screen) = (flood(), Screen::new([400, 300]));
    let mut client = on_screen(&sandbox, &screen);
    client.open("a.emitter");
    client.command("grain.preview", "a.emitter").unwrap();
    client.edit("a.emitter", 0..0, "\n@declare #extension GL_NO_such_thing : require\n");
    client.expect("a.emitter", &["2:1 driver"]);
    client.replace("a.emitter", "require", "disable");
    client.expect("a.emitter", &[]);
}

#[test]
fn a_preview_that_cannot_run_is_reported() {
    let sandbox = flood();
    let mut client = Client::start(&sandbox);
    client.command("grain.preview", "a.emitter").unwrap();
    assert_contains(
        &client.wait_for_message(|message| message["method"] == "window/showMessage").to_string(),
        "no display",
    );
}

#[test]
fn generated_glsl_is_that_of_the_unsaved_text() {
    let sandbox = flood();
    let mut client = Client::start(&sandbox);
    client.open_text("a.emitter", "life = 7.25;");
    client.open_text("lone.affector", "life = 8.25;");
    for (file, part, stage) in
        [("a.emitter", "7.25", "frag"), ("lone.affector", "8.25", "frag"), ("r.vsh", "corner", "vert")]
    {
        let shader = client.command("grain.generatedGlsl", file).unwrap();
        assert_contains(shader.as_str().unwrap(), part);
        assert_valid(shader.as_str().unwrap(), stage);
    }
    assert_eq!(
        client.command("grain.generatedGlsl", "x.effect.toml").unwrap().as_str().unwrap().matches("#version").count(),
        3
    );
    client.replace("a.emitter", "7.25", "nope");
    assert_contains(&client.command("grain.generatedGlsl", "r.vsh").unwrap_err().to_string(), "a.emitter at line 1");
}

#[test]
fn hover_is_live_and_a_nan_or_an_endless_loop_is_marked_where_it_happens() {
    let screen = Screen::new([400, 300]);
    let sandbox = Sandbox::new(&[
        ("a.emitter", "@attribute float heat\nlife = 1.0;\nheat = float(particle_id);"),
        ("b.affector", "@attribute float heat\nlife += heat * 0.0;\nheat *= 1.0;\nlife = 2.0;\n"),
    ]);
    sandbox.effect(5, &[("emitter", "a", "burst = 5"), ("affector", "b", "")]);
    let mut client = on_screen(&sandbox, &screen);
    client.open("b.affector");
    client.command("grain.preview", "b.affector").unwrap();
    crate::support::wait_for("the live range", || {
        let hover = client.ask("hover", "b.affector", "he|at *= ")["contents"]["value"].to_string();
        hover.contains("over 5 particles: from `0` to `4`, mean `2`").then_some(())
    });
    client.replace("b.affector", "*= 1.0", "/= heat");
    client.expect("b.affector", &["3:1 not-finite"]);
    client.replace("b.affector", "heat /= heat;", "while (heat < 9.0) life += 1.0;");
    client.expect("b.affector", &["3:1 endless-loop"]);
    client.replace("b.affector", "life += 1.0", "heat += 1.0");
    client.expect("b.affector", &[]);
}

#[test]
fn an_endless_loop_in_a_renderer_is_marked_even_if_nothing_is_drawn() {
    let (sandbox, screen) = (flood(), Screen::new([400, 300]));
    let mut client = on_screen(&sandbox, &screen);
    client.open("r.vsh");
    client.open("r.fsh");
    client.command("grain.preview", "r.fsh").unwrap();
    client.replace("r.vsh", "0, 1);", "0, 1);\nfor (int i = 0; i < 4; i--) gl_Position.x += 1.0;");
    client.expect("r.vsh", &["3:1 endless-loop"]);
    client.replace("r.vsh", "i--) gl_Position.x += 1.0", "i++) gl_Position.x *= 1.0");
    client.expect("r.vsh", &[]);
    let endless = "@declare out vec4 color;\ncolor = vec4(0);\nwhile (color.r < 1.0) color.g += 1.0;\nif (color.g > 1.0) discard;";
    client.replace("r.fsh", "gl_FragColor = vec4(1, 0, 0, 1);", endless);
    client.expect("r.fsh", &["3:1 endless-loop"]);
    client.replace("r.fsh", "color.g += 1.0", "color += 1.0");
    client.expect("r.fsh", &[]);
    wait_for_colour(&screen, "mended", [255; 3]);
}
