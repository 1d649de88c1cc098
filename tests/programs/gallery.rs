//! Every example, for a long time, with the driver's debug output on.

use std::sync::{Arc, Mutex};

use glow::HasContext;
use grain_preview::{Canvas, Headless};

use crate::support::{Sandbox, examples, repository};

#[test]
fn the_examples_and_the_library_have_no_warnings() {
    let paths = ["examples", "grain-compiler/std"].map(|path| repository().join(path).display().to_string());
    assert_eq!(Sandbox::new(&[]).check(&[&paths[0], &paths[1]]), [""; 0]);
}

#[test]
fn the_examples_stay_finite_and_raise_no_gl_error() {
    let messages = Arc::new(Mutex::new(Vec::new()));
    let headless = Headless::with_debug_output({
        let messages = messages.clone();
        move |message| messages.lock().unwrap().push(message.to_owned())
    })
    .unwrap();
    let canvas = Canvas::new(&headless.gl, [80, 60]).unwrap();
    for path in examples() {
        let mut instance = headless.device.load_effect(&path).unwrap().instance().unwrap();
        let mut seen = vec![false; instance.systems().count()];
        for _ in 0..20 {
            (0..100).for_each(|_| instance.step());
            for ((name, particles), seen) in instance.snapshot().systems().zip(&mut seen) {
                *seen |= particles.live().next().is_some();
                assert!(
                    particles.live().all(|slot| particles.raw(slot).iter().all(|value| value.is_finite())),
                    "{name}"
                );
            }
        }
        assert!(!seen.contains(&false), "{path:?} has a system that stays empty");
        canvas.begin([0.0; 3]);
        instance
            .render(&std::array::from_fn(|index| [0.002, 0.002, 0.002, 1.0][index / 4] * f32::from(index % 5 == 0)));
        assert!(canvas.read().iter().any(|&channel| channel > 0), "{path:?} draws nothing");
    }
    assert_eq!(*messages.lock().unwrap(), [""; 0]);
    #[allow(unsafe_code)]
    unsafe {
        headless.gl.enable(0)
    };
    assert_eq!(messages.lock().unwrap().len(), 1, "the debug output is not on");
}
