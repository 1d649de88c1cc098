//! The editor's messages on their way to tower-lsp, which stops for good at the first one that it cannot read.

use std::io::{BufRead, Read};

use tokio::io::{AsyncRead, AsyncWriteExt};
use tower_lsp::jsonrpc::{Request, Response};

const MOST_HEADER_BYTES: u64 = 4096;

/// Reads `input` on a thread of its own, and passes on each message that is sound or can be mended.
pub fn sound_messages(mut input: impl BufRead + Send + 'static) -> impl AsyncRead + Unpin {
    let ((mut writer, reader), runtime) = (tokio::io::duplex(1 << 16), tokio::runtime::Handle::current());
    std::thread::spawn(move || {
        while let Some(body) = next_body(&mut input) {
            let Some(text) = mended(&body) else {
                eprintln!("grain-lsp: ignoring a message that is not JSON-RPC");
                continue;
            };
            let framed = format!("Content-Length: {}\r\n\r\n{text}", text.len());
            if runtime.block_on(writer.write_all(framed.as_bytes())).is_err() {
                return;
            }
        }
    });
    reader
}

/// None at the end of the input.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    const NAME: &str = "content-length:";
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(MOST_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a wrong length, the rest of that message stands before the name.
        length = line.rsplit_once(NAME).map_or(length, |(_, number)| number.trim().parse().ok());
        if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

/// Editors send a file's text as they hold it: Neovim with bytes that are not UTF-8, and VS Code with half a surrogate
/// pair. Each becomes one replacement character.
fn mended(body: &[u8]) -> Option<String> {
    let text = without_lone_surrogates(String::from_utf8_lossy(body).into_owned());
    (serde_json::from_str::<Request>(&text).is_ok() || serde_json::from_str::<Response>(&text).is_ok()).then_some(text)
}

fn without_lone_surrogates(mut json: String) -> String {
    let unit_at = |json: &str, at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut from = 0;
    while let Some(at) = json.get(from..).and_then(|rest| rest.find('\\')).map(|offset| from + offset) {
        from = at + 2;
        match (unit_at(&json, at), unit_at(&json, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => from = at + 12,
            (Some(0xd800..0xe000), _) => json.replace_range(at..at + 6, "\\ufffd"),
            _ => {}
        }
    }
    json
}
