//! Scripts through the checker, the optimiser and code generation. The driver must take whatever is generated.
#![no_main]

use grain_compiler::{Stage, System};

fn compile(system: &System) {
    let Ok(bundle) = system.bundle() else { return };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bundle.to_string()).unwrap();
    if let Err(error) = grain_fuzz::device().load_bundle(&file) {
        // Only the driver knows its extensions.
        let asks_driver = |text: &str| text.contains("extension") || text.contains("GL_") || text.contains("pragma");
        assert!(system.units.iter().any(|unit| asks_driver(&unit.source.text)), "{error}");
    }
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (workspace, mut paths) = grain_fuzz::workspace(&grain_fuzz::files(input));
    for root in paths.iter().flat_map(|path| workspace.roots_of(path)) {
        let analysis = workspace.analyse(&root).unwrap();
        grain_fuzz::show(&analysis.diagnostics);
        assert!(analysis.effect().is_none_or(|effect| effect.plan().is_err() == effect.has_errors()));
    }
    paths.retain(|path| Stage::of(path).is_some());
    let mut system = workspace.system(&paths, Vec::new()).unwrap();
    if !paths.is_empty() && !system.has_errors() {
        compile(&system);
        system.optimise();
        compile(&system);
    }
});
