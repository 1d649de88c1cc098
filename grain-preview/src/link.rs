//! The preview's end of its link to the language server that started it.

use std::io::{BufRead, Write};

use grain_compiler::Workspace;
use grain_compiler::link::{FromPreview, ToPreview};

fn messages() -> impl Iterator<Item = ToPreview> {
    std::io::stdin().lock().lines().map_while(Result::ok).filter_map(|line| serde_json::from_str(&line).ok())
}

/// Takes in the editor's open files, so that the first picture already shows them.
pub fn await_start(workspace: &mut Workspace) {
    for message in messages().take_while(|message| !matches!(message, ToPreview::Start)) {
        if let ToPreview::Text { path, text } = message {
            workspace.set_text(&path, text);
        }
    }
}

/// Passes on each further message, from another thread. When the server has gone, the process ends.
pub fn listen(deliver: impl Fn(ToPreview) + Send + 'static) {
    std::thread::spawn(move || {
        messages().for_each(deliver);
        // From here and not through the window's thread, which a driver may be holding up.
        std::process::exit(0);
    });
}

pub fn send(message: &FromPreview) {
    // If the server has gone, the listener is about to notice.
    let _ = std::io::stdout().write_all(message.line().as_bytes());
}
