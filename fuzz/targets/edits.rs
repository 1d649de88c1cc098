//! Files are opened in one long-running server and edited, with every kind of request after each edit.
//!
//! The edits follow a line `=== edits`. Each is a line `FILE LINE COLUMN END_LINE END_COLUMN TEXT`.
#![no_main]

use std::cell::RefCell;
use std::io::{BufReader, PipeWriter, Write};
use std::pin::Pin;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::task::{Context, Poll};

use serde_json::{Value, json};

const REQUESTS: &str = "hover completion definition signatureHelp references documentHighlight documentSymbol \
    documentLink foldingRange selectionRange semanticTokens/full inlayHint documentColor colorPresentation codeLens \
    formatting codeAction prepareRename rename";

struct Editor {
    input: PipeWriter,
    output: Receiver<Vec<u8>>,
}

/// The server writes each message whole before it flushes.
struct Output(Vec<u8>, Sender<Vec<u8>>);

impl tokio::io::AsyncWrite for Output {
    fn poll_write(mut self: Pin<&mut Self>, _: &mut Context, bytes: &[u8]) -> Poll<std::io::Result<usize>> {
        Poll::Ready(self.0.write(bytes))
    }

    fn poll_flush(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<std::io::Result<()>> {
        let written = std::mem::take(&mut self.0);
        Poll::Ready(self.1.send(written).map_err(std::io::Error::other))
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context) -> Poll<std::io::Result<()>> {
        self.poll_flush(context)
    }
}

impl Editor {
    fn start() -> Editor {
        let ((reader, input), (sender, output)) = (std::io::pipe().unwrap(), channel());
        std::thread::spawn(move || grain_lsp::serve(BufReader::new(reader), Output(Vec::new(), sender)));
        let mut editor = Editor { input, output };
        let literals = json!({ "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } });
        let capabilities = json!({
            "textDocument": { "codeAction": literals, "hover": { "contentFormat": ["markdown"] } },
            "workspace": { "workspaceEdit": { "resourceOperations": ["create", "rename"] } },
        });
        editor.ask("initialize", json!({ "capabilities": capabilities }));
        editor
    }

    fn send(&mut self, message: Value) {
        let text = message.to_string();
        write!(self.input, "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": params }));
    }

    fn ask(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        while !self.output.recv().unwrap().windows(7).any(|bytes| bytes == b"\"id\":1}") {}
    }

    fn edit(&mut self, uris: &[String], line: &str) -> Option<()> {
        let mut words = line.splitn(6, ' ');
        let mut number = || words.next()?.parse::<u32>().ok();
        let document = json!({ "uri": uris[(number()? as usize).checked_rem(uris.len())?], "version": 2 });
        let mut position = || Some(json!({ "line": number()?, "character": number()? }));
        let (range, text) = (json!({ "start": position()?, "end": position()? }), words.next()?.replace('¶', "\n"));
        self.tell(
            "didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": text }] }),
        );
        let params = json!({
            "textDocument": document,
            "position": range["start"],
            "positions": [range["start"]],
            "range": range,
            "newName": if text.is_empty() { "renamed" } else { &text },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
            "options": { "tabSize": 4, "insertSpaces": true },
            "color": { "red": 1, "green": 0.5, "blue": 0, "alpha": 1 },
        });
        REQUESTS.split(' ').for_each(|method| self.ask(&format!("textDocument/{method}"), params.clone()));
        self.ask("workspace/symbol", json!({ "query": text }));
        let command = json!({ "command": "grain.generatedGlsl", "arguments": [document["uri"]] });
        self.ask("workspace/executeCommand", command);
        Some(())
    }
}

thread_local! {
    static EDITOR: RefCell<Editor> = RefCell::new(Editor::start());
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((files, edits)) = input.split_once("=== edits\n") else { return };
    let files = grain_fuzz::files(files);
    let uri = |name: &str| {
        let escaped: String = name.bytes().map(|byte| format!("%{byte:02X}")).collect();
        format!("file://{}/{escaped}", grain_fuzz::DIRECTORY)
    };
    let uris: Vec<_> = files.iter().map(|(name, _)| uri(name)).collect();
    EDITOR.with_borrow_mut(|editor| {
        for (uri, (_, text)) in uris.iter().zip(&files) {
            let document = json!({ "uri": uri, "languageId": "grain-particles", "version": 1, "text": text });
            editor.tell("didOpen", json!({ "textDocument": document }));
        }
        edits.lines().take(4).for_each(|line| _ = editor.edit(&uris, line));
        uris.iter().for_each(|uri| editor.tell("didClose", json!({ "textDocument": { "uri": uri } })));
    });
});
