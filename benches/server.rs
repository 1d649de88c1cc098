//! The language server's latency and memory, over stdio: `cargo bench --bench server`.
//!
//! The peer is one `glslangValidator` run for each keystroke.

#[allow(dead_code)]
#[path = "../tests/programs/support/mod.rs"]
mod support;

use std::time::Instant;

use support::client::Client;
use support::{Sandbox, glslang};

const EDITS: usize = 10_000;

fn body(lines: usize) -> String {
    let paragraph = |n| {
        format!(
            "vec2 away{n} = position - vec2({n}.0, 2.5);\nif (length(away{n}) < 30.0) {{\n    velocity += normalize(away{n}) * dt * gain;\n    life -= mix(0.1, 0.2, rand());\n}}\n"
        )
    };
    (0..lines / 5).map(paragraph).collect()
}

/// The 95th percentile, in milliseconds.
fn p95(runs: usize, mut run: impl FnMut(usize)) -> f64 {
    let time = |index| {
        let start = Instant::now();
        run(index);
        start.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..runs).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[runs * 95 / 100]
}

fn resident_megabytes(client: &Client) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.process.0.id())).unwrap();
    status.split("VmRSS:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<f64>().unwrap() / 1024.0
}

/// Types and deletes a letter in a name, which makes an error come and go.
fn keystroke(client: &mut Client, name: &str, index: usize) {
    let at = client.texts[name].find("(away20").unwrap() + 7;
    let version =
        if index.is_multiple_of(2) { client.edit(name, at..at, "x") } else { client.edit(name, at..at + 1, "") };
    while client.receive()["params"]["version"] != version {}
}

fn measure(scripts: usize, peer: f64) {
    let sandbox = Sandbox::new(&[("base.affector", "@require linear_motion\n@param float gain = 1.0\n")]);
    (2..scripts).for_each(|n| sandbox.write(&format!("s{n}.affector"), format!("@require base\n{}", body(30))));
    sandbox.write("edited.affector", format!("@require base\n{}", body(200)));
    let start = Instant::now();
    let mut client = Client::start(&sandbox);
    client.open("edited.affector");
    client.expect("edited.affector", &[]);
    let first = start.elapsed().as_secs_f64() * 1e3;
    let while_scanning = p95(100, |index| keystroke(&mut client, "edited.affector", index));
    client.wait_for_message(|message| message["params"]["value"]["kind"] == "end");
    let before = resident_megabytes(&client);
    let typing = p95(EDITS, |index| keystroke(&mut client, "edited.affector", index));
    let after = resident_megabytes(&client);
    let places = [
        ("hover", "velo|city += normalize(away20"),
        ("completion", "velo|city += normalize(away20"),
        ("completion", "normalize(|away20"),
    ];
    let [hover, completion, whole_list] = places.map(|(feature, place)| {
        let (method, params) = (format!("textDocument/{feature}"), client.place("edited.affector", place));
        p95(1000, |_| assert!(!client.request(&method, params.clone()).is_null()))
    });
    println!("{scripts} scripts in one directory:");
    println!("  first diagnostics {first:.0} ms after the start");
    println!(
        "  keystroke {typing:.2} ms, {:.0} times as fast as the peer; {while_scanning:.2} ms during the scan",
        peer / typing
    );
    println!("  hover {hover:.2} ms, completion {completion:.2} ms, and {whole_list:.2} ms before a letter is typed");
    println!("  resident {before:.1} MB, and {after:.1} MB after {EDITS} edits");
}

fn main() {
    let shader = format!(
        "#version 330\nvec2 position, velocity; float life, dt, gain; float rand();\nvoid main() {{\n{}}}",
        body(200)
    );
    let peer = p95(40, |_| glslang(&shader, "frag").unwrap());
    println!("glslangValidator: {peer:.1} ms for each keystroke");
    measure(1000, peer);
    measure(10_000, peer);
}
