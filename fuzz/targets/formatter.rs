//! Any bytes, decoded and formatted. The tokens stay, and a second run changes nothing.
#![no_main]

use grain_syntax::{Encoding, format, parse, tokenize};

fn words(text: &str) -> Vec<&str> {
    tokenize(text).iter().map(|token| token.text).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = Encoding::decode(bytes).0;
    let formatted = format(&text);
    assert_eq!(words(&text), words(&formatted));
    assert_eq!(parse(&text).errors.is_empty(), parse(&formatted).errors.is_empty());
    assert_eq!(format(&formatted), formatted);
});
