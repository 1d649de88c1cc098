//! The preview windows: child processes, so that a driver's crash never takes the server down.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Sender, channel};

use grain_compiler::link::{FromPreview, Spread, ToPreview};
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::request::CodeLensRefresh;
use tower_lsp::lsp_types::{self as lsp, Url};

use super::state::State;

#[derive(Default)]
pub struct Previews {
    running: Vec<Preview>,
    started: u32,
}

struct Preview {
    id: u32,
    /// The effect file or script that it was started on.
    root: PathBuf,
    /// The files for which it was asked for.
    asked: Vec<PathBuf>,
    process: Child,
    /// A thread writes these, so that a preview that is busy cannot block us.
    messages: Sender<ToPreview>,
    spreads: Vec<Spread>,
}

/// Tells our own editor packages which previews are open.
enum PreviewsChanged {}

impl Notification for PreviewsChanged {
    type Params = serde_json::Value;
    const METHOD: &'static str = "grain/previews";
}

impl Previews {
    pub fn shows(&self, path: &Path) -> bool {
        self.running.iter().any(|preview| preview.root == path || preview.asked.iter().any(|asked| asked == path))
    }

    pub fn tell_all(&self, message: impl Fn() -> ToPreview) {
        // One that has ended is about to be reported.
        self.running.iter().for_each(|preview| _ = preview.messages.send(message()));
    }
}

/// Beside this program, or else on the PATH.
fn program() -> PathBuf {
    let name = format!("grain-preview{}", std::env::consts::EXE_SUFFIX);
    std::env::current_exe()
        .ok()
        .map(|own| own.with_file_name(&name))
        .filter(|beside| beside.is_file())
        .unwrap_or(name.into())
}

impl State {
    pub fn start_preview(&mut self, path: &Path) -> Result<(), String> {
        if self.project.workspace().source(path).is_err()
            || !grain_compiler::is_grain_file(path)
            || !self.project.workspace().is_grain(path)
        {
            return Err("only a Grain script or effect file can be previewed".into());
        }
        let root = self.project.workspace().roots_of(path).swap_remove(0);
        match self.previews.running.iter_mut().find(|preview| preview.root == root) {
            Some(open) => open.asked.push(path.to_owned()),
            None => {
                let preview = self
                    .spawn_preview(root, path)
                    .map_err(|error| format!("cannot start grain-preview, which comes with grain-lsp: {error}"))?;
                self.previews.running.push(preview);
            }
        }
        self.previews_changed();
        Ok(())
    }

    fn spawn_preview(&mut self, root: PathBuf, asked: &Path) -> std::io::Result<Preview> {
        let mut command = Command::new(program());
        command
            .arg("--linked")
            .args(self.include.iter().flat_map(|directory| ["-I".as_ref(), directory.as_os_str()]))
            .arg("--")
            .arg(&root);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (Some(mut input), Some(output), Some(mut log)) =
            (process.stdin.take(), process.stdout.take(), process.stderr.take())
        else {
            return Err(std::io::ErrorKind::BrokenPipe.into());
        };
        let (messages, queue) = channel::<ToPreview>();
        std::thread::spawn(move || queue.iter().try_for_each(|message| input.write_all(message.line().as_bytes())));
        let unsaved = self
            .documents
            .iter()
            .map(|document| ToPreview::Text { path: document.path.clone(), text: Some(document.text.clone()) });
        unsaved.chain([ToPreview::Start]).for_each(|message| _ = messages.send(message));

        self.previews.started += 1;
        let (id, worker) = (self.previews.started, self.worker.clone());
        let log = std::thread::spawn(move || {
            let mut bytes = Vec::new();
            log.read_to_end(&mut bytes).map(|_| String::from_utf8_lossy(&bytes).into_owned())
        });
        std::thread::spawn(move || {
            for message in BufReader::new(output)
                .lines()
                .map_while(Result::ok)
                .filter_map(|line| serde_json::from_str::<FromPreview>(&line).ok())
            {
                worker.tell(move |state| state.hear_preview(id, message));
            }
            let log = log.join().ok().and_then(Result::ok).unwrap_or_default();
            worker.tell(move |state| state.preview_ended(id, &log));
        });
        Ok(Preview { id, root, asked: vec![asked.to_owned()], process, messages, spreads: Vec::new() })
    }

    /// What the previews that run the script at `path` have last said of an attribute.
    pub fn spreads(&self, path: &Path, attribute: &str) -> Vec<&Spread> {
        if self.previews.running.is_empty() {
            return Vec::new();
        }
        let roots = self.project.workspace().roots_of(path);
        let previews = self.previews.running.iter().filter(|preview| roots.contains(&preview.root));
        previews.flat_map(|preview| &preview.spreads).filter(|spread| spread.attribute == attribute).collect()
    }

    /// Ends those that show `path`, or all.
    pub fn stop_previews(&mut self, path: Option<&Path>) {
        let roots = path.map(|path| self.project.workspace().roots_of(path));
        let is_meant = |preview: &mut Preview| {
            path.is_none_or(|path| preview.asked.iter().any(|asked| asked == path))
                || roots.iter().flatten().any(|root| *root == preview.root)
        };
        let stopped: Vec<_> = self.previews.running.extract_if(.., is_meant).collect();
        for mut preview in stopped {
            // It fails only if the process has ended already.
            let _ = preview.process.kill().and_then(|()| preview.process.wait());
            self.hear_preview(preview.id, FromPreview::Diagnostics(Vec::new()));
        }
        self.previews_changed();
    }

    fn preview_ended(&mut self, id: u32, log: &str) {
        self.hear_preview(id, FromPreview::Diagnostics(Vec::new()));
        let Some(index) = self.previews.running.iter().position(|preview| preview.id == id) else { return };
        if let Some(status) = self.previews.running.remove(index).process.wait().ok().filter(|status| !status.success())
        {
            let reason = log.rsplit_once("grain-preview: ").map(|(_, reason)| reason.trim());
            let message = reason.map_or_else(
                || format!("The Grain preview has crashed ({status})."),
                |reason| format!("The Grain preview cannot run: {reason}"),
            );
            self.outbox.notify::<ShowMessage>(lsp::ShowMessageParams { typ: lsp::MessageType::ERROR, message });
        }
        self.previews_changed();
    }

    fn hear_preview(&mut self, id: u32, message: FromPreview) {
        match message {
            FromPreview::Spreads(spreads) => {
                if let Some(preview) = self.previews.running.iter_mut().find(|preview| preview.id == id) {
                    preview.spreads = spreads;
                }
            }
            FromPreview::Diagnostics(reports) => {
                let diagnostics: Vec<_> =
                    reports.into_iter().filter_map(|report| report.placed_in(self.project.workspace())).collect();
                self.checks.record_outside(format!("preview {id}"), diagnostics);
            }
        }
    }

    fn previews_changed(&self) {
        let open: Vec<Url> = self.previews.running.iter().filter_map(|preview| self.uri(&preview.root)).collect();
        self.outbox.notify::<PreviewsChanged>(serde_json::json!({ "uris": open }));
        if self.client.refreshes_lenses {
            self.outbox.request::<CodeLensRefresh>((), drop);
        }
    }
}
