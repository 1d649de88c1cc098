//! Effect files, through code generation for every back end, and then onto the device.
#![no_main]

use std::cell::RefCell;
use std::collections::VecDeque;

use grain_compiler::Effect;
use grain_compiler::codegen::{Backend, Build, Target};

thread_local! {
    /// These keep their programs compiled, and most inputs have the same ones.
    static RECENT: RefCell<VecDeque<grain_runtime::Effect>> = RefCell::default();
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let child = "@require point\nposition = parent.position;";
    let (workspace, paths) = grain_fuzz::workspace(&[("x.effect.toml", input), ("child.emitter", child)]);
    let effect = Effect::load(&workspace, &workspace.source(&paths[0]).unwrap());
    grain_fuzz::show(&effect.diagnostics);
    for (backend, build) in [(Backend::Feedback, Build::Traced), (Backend::Compute, Build::Plain)] {
        let plan = effect.plan_for(build, Target { backend, is_embedded: backend == Backend::Feedback });
        grain_fuzz::show(&plan.err().unwrap_or_default());
    }
    let Ok(plan) = effect.plan_for(Build::Capped, Target::default()) else { return };
    let is_quick = plan.prewarm < 10 && plan.systems.iter().all(|system| system.capacity <= 10_000);
    match grain_fuzz::device().compile(plan) {
        Ok(compiled) if is_quick => {
            grain_fuzz::run(&mut compiled.instance().unwrap());
            RECENT.with_borrow_mut(|recent| {
                recent.push_front(compiled);
                recent.truncate(300);
            });
        }
        Ok(_) => {}
        Err(error) => assert!(!error.to_string().contains("driver rejects"), "{error}"),
    }
});
