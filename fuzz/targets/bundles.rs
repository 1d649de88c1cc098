//! Bundles, from the file to linked passes. They are not run, since a shader's loop may not end.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let Ok(pool) = grain_fuzz::device().load_bundle(&file).and_then(|bundle| bundle.pool(3, 2)) else { return };
    for pass in [pool.emitter("point"), pool.affector("aging"), pool.renderer("point")].into_iter().flatten() {
        assert!(pass.set_param("min_life", &[]).is_err());
    }
    assert!(pool.read().iter().all(|&float| float == -20.0));
});
