//! A driver's log always gives at least one diagnostic that can be shown.
#![no_main]

use grain_compiler::Effect;
use grain_compiler::codegen::Plan;

thread_local! {
    static PLAN: Plan = {
        let (workspace, paths) = grain_fuzz::workspace(&[
            ("x.effect.toml", "[[system]]\nname = 'a'\ncapacity = 1\n[[system.emitter]]\nscript = 'own'\nburst = 1"),
            ("own.emitter", "@require point\r\n\r\n\t// é😀\u{2028}\n  \rlife = 1.0;"),
        ]);
        Effect::load(&workspace, &workspace.source(&paths[0]).unwrap()).plan().unwrap()
    };
}

libfuzzer_sys::fuzz_target!(|log: &str| {
    let diagnostics = PLAN.with(|plan| plan.systems[0].step.fragment.diagnose(log, &plan.systems[0].location));
    assert!(!diagnostics.is_empty());
    grain_fuzz::show(&diagnostics);
});
