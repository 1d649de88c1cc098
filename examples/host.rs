//! A host with no window. It runs two instances of one effect, and saves what they draw.
//!
//! `cargo run --example host -- examples/rainbow/rainbow.effect.toml both.png`

use grain_preview::{Canvas, Headless};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, effect, picture] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: host EFFECT PICTURE.png".into());
    };
    // A game has its own context, and calls `grain_runtime::Device::new` on that.
    let headless = Headless::new()?;
    let canvas = Canvas::new(&headless.gl, [800, 300])?;
    let effect = headless.device.load_effect(effect)?;
    canvas.begin([0.0; 3]);
    for (seed, shift) in [(1, -0.5), (2, 0.5)] {
        let mut instance = effect.instance()?;
        instance.set_seed(seed);
        (0..120).for_each(|_| instance.step());
        instance.render(&[
            1.0 / 800.0,
            0.0,
            0.0,
            0.0,
            0.0,
            1.0 / 300.0,
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            shift,
            0.0,
            0.0,
            1.0,
        ]);
    }
    Ok(canvas.read().save(picture)?)
}
