//! What a step and a frame leave undone: dead parts of a ring, allocations, and spare channels.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use glow::HasContext;
use grain_compiler::codegen::{Backend, Build};
use grain_compiler::{Effect, Workspace};
use grain_preview::{Canvas, Headless};
use grain_runtime::Instance;

use crate::support::{Sandbox, examples};

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

const CAMERA: [f32; 16] = [0.005, 0.0, 0.0, 0.0, 0.0, 0.005, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];

/// Without probes, every slot is stepped and drawn.
fn start(headless: &Headless, sandbox: &Sandbox, backend: Backend, has_probes: bool) -> Instance {
    let workspace = Workspace::default();
    let effect = Effect::load(&workspace, &workspace.source(&sandbox.root.join("x.effect.toml")).unwrap());
    let mut plan = effect.plan_for(Build::Plain, headless.device.target(Some(backend)).unwrap()).unwrap();
    plan.systems.iter_mut().for_each(|system| _ = system.probe.take_if(|_| !has_probes));
    headless.device.compile(plan).unwrap().instance().unwrap()
}

/// The picture, and the number of shapes that were sent to the GPU for it.
fn draw(headless: &Headless, instance: &Instance) -> (image::RgbImage, u32) {
    let (gl, canvas) = (&headless.gl, Canvas::new(&headless.gl, [64, 64]).unwrap());
    canvas.begin([0.0; 3]);
    unsafe {
        let query = gl.create_query().unwrap();
        gl.begin_query(glow::PRIMITIVES_GENERATED, query);
        instance.render(&CAMERA);
        gl.end_query(glow::PRIMITIVES_GENERATED);
        (canvas.read(), gl.get_query_parameter_u32(query, glow::QUERY_RESULT))
    }
}

#[test]
fn the_dead_part_of_a_ring_is_left_out_and_no_result_changes() {
    // One particle outlives its neighbours, and the ring comes round to it.
    let sandbox = Sandbox::new(&[("a.emitter", "@require point\nlife = particle_id == 9000 ? 1e3 : 0.4 + rand();")]);
    let entries = [("emitter", "a", "rate = 2400"), ("affector", "uniform_gravity", ""), ("affector", "aging", "")];
    sandbox.effect(40_001, &[&entries[..], &[("renderer", "quad", "")]].concat());
    let headless = Headless::with_debug_output(|message| panic!("{message}")).unwrap();
    for backend in [Backend::PingPong, Backend::Feedback, Backend::Compute] {
        let [mut thrifty, mut plain] = [true, false].map(|has_probes| start(&headless, &sandbox, backend, has_probes));
        for step in 1..=200 {
            thrifty.step();
            plain.step();
            unsafe { headless.gl.finish() };
            if step % 25 == 0 {
                let [(picture, shapes), (expected, all)] = [&thrifty, &plain].map(|instance| draw(&headless, instance));
                assert!(picture == expected && picture.iter().any(|&byte| byte > 0), "{backend:?} at step {step}");
                assert!(thrifty.read("main").unwrap() == plain.read("main").unwrap(), "{backend:?} at step {step}");
                // A buffer is probed less often.
                let most = if backend == Backend::Feedback { all / 2 } else { all / 3 };
                assert!(shapes < most && all == 80_002, "{backend:?} drew {shapes} of {all} at step {step}");
            }
        }
        thrifty.restart();
        thrifty.restore(&plain.snapshot()).unwrap();
        assert!(draw(&headless, &thrifty).0 == draw(&headless, &plain).0);
    }
}

#[test]
fn a_band_that_is_left_out_gives_its_children_no_more_events() {
    let sandbox = Sandbox::new(&[]);
    let child =
        "[[system]]\nname = 'child'\ncapacity = 9000\n[[system.emitter]]\nscript = 'point'\nparent = 'main'\nburst = 1";
    sandbox.effect(
        8192,
        &[("emitter", "point", "burst = 100\nparams = { min_life = 1, max_life = 1 }"), ("affector", "aging", child)],
    );
    let headless = Headless::new().unwrap();
    let mut instance = start(&headless, &sandbox, Backend::PingPong, true);
    for _ in 0..30 {
        instance.step();
        unsafe { headless.gl.finish() };
    }
    assert_eq!(instance.read("child").unwrap().live().count(), 100);
}

#[test]
fn a_step_of_the_gallery_allocates_nothing() {
    let headless = Headless::new().unwrap();
    for path in examples() {
        let before = ALLOCATIONS.get();
        let mut instance = headless.device.load_effect(&path).unwrap().instance().unwrap();
        let loaded = ALLOCATIONS.get();
        instance.step();
        assert!(before < loaded && ALLOCATIONS.get() == loaded, "{}", path.display());
    }
}

#[test]
fn no_texture_has_a_spare_channel_unless_it_saves_a_draw_buffer() {
    let headless = Headless::new().unwrap();
    for (floats, expected) in [(1, &[1][..]), (3, &[2, 1]), (6, &[4, 2]), (7, &[4, 2, 1]), (15, &[4, 4, 4, 3])] {
        let declarations: String =
            (1..floats).map(|index| format!("@attribute float z{index:02} = {index}\n")).collect();
        let sandbox = Sandbox::new(&[("a.emitter", &(declarations + "life = 0.5;"))]);
        sandbox.effect(3, &[("emitter", "a", "burst = 3")]);
        for backend in [Backend::PingPong, Backend::Feedback, Backend::Compute] {
            let mut instance = start(&headless, &sandbox, backend, true);
            instance.step();
            instance.restore(&instance.snapshot()).unwrap();
            instance.step();
            let particles = instance.read("main").unwrap();
            assert_eq!(particles.textures().1.iter().map(|part| part.len()).collect::<Vec<_>>(), expected);
            assert_eq!(particles.raw(2), (0..floats).map(|index| (index as f32).max(0.5)).collect::<Vec<_>>());
        }
    }
}
