//! Snapshots, read, written again, and restored into a running effect.
#![no_main]

use grain_runtime::{Effect, Snapshot};

thread_local! {
    static EFFECT: Effect =
        grain_fuzz::device().load_effect(concat!(env!("CARGO_MANIFEST_DIR"), "/../seeds/family.effect.toml")).unwrap();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(snapshot) = Snapshot::from_bytes(bytes) else { return };
    assert!(snapshot.systems().all(|(_, particles)| particles.live().count() <= particles.capacity()));
    let mut instance = EFFECT.with(Effect::instance).unwrap();
    if instance.restore(&snapshot).is_ok() {
        Snapshot::from_bytes(&instance.snapshot().to_bytes()).unwrap();
        grain_fuzz::run(&mut instance);
    }
});
