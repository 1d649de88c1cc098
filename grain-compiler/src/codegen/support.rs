//! The GLSL behind Grain's own functions.

use rustc_hash::FxHashSet;

/// The need of generated code that hashes without drawing random numbers.
pub(super) const HASH: &str = "hash";

/// The need of `particles[slot]`.
pub(super) const OTHERS: &str = "others";

/// Each piece, after those that it calls, with the names that need it.
const PIECES: [(&str, &[&str]); 5] = [
    (include_str!("glsl/hash.glsl"), &[HASH, "rand", "random_range", "noise", "curl_noise"]),
    (include_str!("glsl/rand.glsl"), &["rand", "random_range"]),
    (include_str!("glsl/random_range.glsl"), &["random_range"]),
    (include_str!("glsl/noise.glsl"), &["noise", "curl_noise"]),
    (include_str!("glsl/curl_noise.glsl"), &["curl_noise"]),
];

pub(super) fn code(needs: &FxHashSet<&str>) -> String {
    PIECES.iter().filter(|(_, users)| users.iter().any(|user| needs.contains(user))).map(|(code, _)| *code).collect()
}

pub(super) fn draws_random_numbers(needs: &FxHashSet<&str>) -> bool {
    needs.contains("rand") || needs.contains("random_range")
}
