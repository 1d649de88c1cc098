//! An editor's side of the protocol.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use grain_syntax::{ColumnUnit, LineIndex};
use serde_json::{Value, json};

use super::{Running, Sandbox};

pub struct Client<'a> {
    pub sandbox: &'a Sandbox,
    pub process: Running,
    pub input: Option<ChildStdin>,
    inbox: Receiver<Value>,
    counter: u64,
    pub capabilities: Value,
    /// The latest diagnostics for each URI.
    pub published: HashMap<String, Vec<Value>>,
    /// Every other notification and request of the server's.
    pub received: Vec<Value>,
    /// The open files.
    pub texts: HashMap<String, String>,
}

/// What a modern editor can do.
pub fn capable() -> Value {
    json!({
        "window": { "workDoneProgress": true },
        "workspace": { "applyEdit": true, "workspaceEdit": { "documentChanges": true, "resourceOperations": ["create", "rename"] } },
        "textDocument": {
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
            "hover": { "contentFormat": ["markdown"] },
            "completion": { "completionItem": { "snippetSupport": true, "documentationFormat": ["markdown"] } },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "rename": { "prepareSupport": true },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
        },
    })
}

pub fn file_uri(path: &Path) -> String {
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    format!("file://{}", path.to_str().unwrap().bytes().map(escape).collect::<String>())
}

pub fn position(text: &str, offset: usize) -> Value {
    let at = LineIndex::new(text).position(text, offset as u32, ColumnUnit::Utf16);
    json!({ "line": at.line, "character": at.column })
}

pub fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |at: &Value| {
        let [line, column] = ["line", "character"].map(|key| at[key].as_u64().unwrap() as u32);
        LineIndex::new(text).offset(text, grain_syntax::Position { line, column }, ColumnUnit::Utf16) as usize
    };
    offset(&range["start"])..offset(&range["end"])
}

impl<'a> Client<'a> {
    /// With the sandbox as the one workspace folder.
    pub fn start(sandbox: &'a Sandbox) -> Self {
        Self::with(
            sandbox,
            sandbox.command("grain-lsp"),
            json!({ "rootUri": file_uri(&sandbox.root), "capabilities": capable() }),
        )
    }

    pub fn with(sandbox: &'a Sandbox, mut command: Command, parameters: Value) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut output) = (child.stdin.take(), BufReader::new(child.stdout.take().unwrap()));
        let (sender, inbox) = channel();
        std::thread::spawn(move || {
            let (mut line, mut length) = (String::new(), 0);
            while output.read_line(&mut line).is_ok_and(|read| read > 0) {
                if let Some(number) = line.strip_prefix("Content-Length:") {
                    length = number.trim().parse().unwrap();
                } else if line.trim().is_empty() {
                    let mut body = vec![0; length];
                    if output.read_exact(&mut body).is_err()
                        || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                    {
                        return;
                    }
                }
                line.clear();
            }
        });
        let (capabilities, published, received, texts) = Default::default();
        let mut client = Client {
            sandbox,
            process: Running(child),
            input,
            inbox,
            counter: 0,
            capabilities,
            published,
            received,
            texts,
        };
        client.capabilities = client.request("initialize", parameters)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// A name with a scheme is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.to_owned() } else { file_uri(&self.sandbox.root.join(name)) }
    }

    pub fn send_text(&mut self, body: &str) {
        self.input
            .as_mut()
            .unwrap()
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        message.as_object_mut().unwrap().retain(|key, value| key != "params" || !value.is_null());
        self.send_text(&message.to_string());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    #[track_caller]
    pub fn receive(&mut self) -> Value {
        let message = self.inbox.recv_timeout(Duration::from_secs(60));
        let message: Value = message
            .unwrap_or_else(|error| panic!("the server is silent ({error}); it has published {:#?}", self.published));
        if message["method"] == "textDocument/publishDiagnostics" {
            self.published.insert(
                message["params"]["uri"].as_str().unwrap().into(),
                message["params"]["diagnostics"].as_array().unwrap().clone(),
            );
        } else if message.get("method").is_some() {
            if let Some(id) = message.get("id") {
                self.send(json!({ "id": id, "result": null }));
            }
            self.received.push(message.clone());
        }
        message
    }

    pub fn start_request(&mut self, method: &str, params: Value) -> u64 {
        self.counter += 1;
        self.send(json!({ "id": self.counter, "method": method, "params": params }));
        self.counter
    }

    pub fn answer(&mut self, id: u64) -> Result<Value, Value> {
        loop {
            let mut message = self.receive();
            if message["id"] == id && message.get("method").is_none() {
                return message.get("error").cloned().map_or(Ok(message["result"].take()), Err);
            }
        }
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start_request(method, params);
        self.answer(id).expect(method)
    }

    pub fn open(&mut self, name: &str) {
        self.open_text(name, &self.sandbox.read(name));
    }

    pub fn open_text(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        self.notify("textDocument/didOpen", json!({ "textDocument": { "uri": self.uri(name), "languageId": "grain-particles", "version": 0, "text": text } }));
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Returns the new version.
    pub fn edit(&mut self, name: &str, span: std::ops::Range<usize>, new: &str) -> u64 {
        let text = self.texts.get_mut(name).unwrap();
        let change =
            json!({ "range": { "start": position(text, span.start), "end": position(text, span.end) }, "text": new });
        text.replace_range(span, new);
        self.counter += 1;
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": self.uri(name), "version": self.counter }, "contentChanges": [change] }),
        );
        self.counter
    }

    #[track_caller]
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[name].find(old).unwrap();
        self.edit(name, start..start + old.len(), new);
    }

    /// The parameters for a place in an open file. `marked` is a piece of its text with a `|` at that place.
    #[track_caller]
    pub fn place(&self, name: &str, marked: &str) -> Value {
        let text = &self.texts[name];
        let start = text.find(&marked.replacen('|', "", 1)).unwrap_or_else(|| panic!("{marked:?} is not in {name}"));
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position(text, start + marked.find('|').unwrap()) })
    }

    #[track_caller]
    pub fn ask(&mut self, feature: &str, name: &str, marked: &str) -> Value {
        self.request(&format!("textDocument/{feature}"), self.place(name, marked))
    }

    /// A file's diagnostics as `LINE:COLUMN code`, counted from 1.
    pub fn diagnostics(&self, name: &str) -> Option<Vec<String>> {
        let brief = |d: &Value| {
            let [line, column] = ["line", "character"].map(|key| d["range"]["start"][key].as_u64().unwrap() + 1);
            format!("{line}:{column} {}", d["code"].as_str().unwrap())
        };
        Some(self.published.get(&self.uri(name))?.iter().map(brief).collect())
    }

    /// Waits until a file's diagnostics are these.
    #[track_caller]
    pub fn expect(&mut self, name: &str, expected: &[&str]) {
        while self.diagnostics(name).is_none_or(|found| found != expected) {
            self.receive();
        }
    }

    /// The name within the sandbox of a URI that the server has sent.
    pub fn name(&self, uri: &Value) -> String {
        let uri = uri.as_str().unwrap();
        uri.strip_prefix(&self.uri("")).unwrap_or_else(|| uri.rsplit('/').next().unwrap()).replace("%20", " ")
    }

    pub fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_else(|| self.sandbox.read(name))
    }

    /// The text at the `range` of each item.
    pub fn covered(&self, name: &str, items: &Value) -> Vec<String> {
        let text = self.text(name);
        items.as_array().unwrap().iter().map(|item| text[span(&text, &item["range"])].to_owned()).collect()
    }

    #[track_caller]
    pub fn ask_about(&mut self, feature: &str, name: &str) -> Value {
        let everything = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 9999, "character": 0 } });
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "range": everything, "options": { "tabSize": 4, "insertSpaces": true } });
        self.request(&format!("textDocument/{feature}"), params)
    }

    pub fn command(&mut self, command: &str, name: &str) -> Result<Value, Value> {
        let id = self
            .start_request("workspace/executeCommand", json!({ "command": command, "arguments": [self.uri(name)] }));
        self.answer(id)
    }

    /// Waits for a message of the server's that passes `test`, and takes it.
    pub fn wait_for_message(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.received.iter().position(&test) {
                Some(index) => return self.received.remove(index),
                None => self.receive(),
            };
        }
    }

    /// What a workspace edit does: `NAME:` and its new text, `create NAME`, or `move OLD NEW`.
    pub fn outcome(&self, edit: &Value) -> Vec<String> {
        let describe = |change: &Value| match change["kind"].as_str() {
            Some("create") => format!("create {}", self.name(&change["uri"])),
            Some(_) => format!("move {} {}", self.name(&change["oldUri"]), self.name(&change["newUri"])),
            None => {
                let name = self.name(&change["textDocument"]["uri"]);
                format!("{name}:{}", applied(&self.text(&name), &change["edits"]))
            }
        };
        edit["documentChanges"].as_array().unwrap().iter().map(describe).collect()
    }
}

pub fn applied(text: &str, edits: &Value) -> String {
    let mut changed = text.to_owned();
    edits
        .as_array()
        .unwrap()
        .iter()
        .rev()
        .for_each(|edit| changed.replace_range(span(text, &edit["range"]), edit["newText"].as_str().unwrap()));
    changed
}
