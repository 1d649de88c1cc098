//! The tab that writes pictures, films and snapshots.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Ui;

use crate::Error;
use crate::export::{self, Film};
use crate::running::Running;

pub struct Exports {
    gl: Arc<glow::Context>,
    /// The path of the files without their endings.
    stem: String,
    seconds: f64,
    pub film: Option<Film>,
}

impl Exports {
    pub fn new(gl: Arc<glow::Context>, shown: &Path) -> Exports {
        let name = shown.file_name().unwrap_or_default().to_string_lossy();
        let stem = shown.with_file_name(name.split('.').next().unwrap_or_default()).display().to_string();
        Exports { gl, stem, seconds: 4.0, film: None }
    }

    /// A picture may be one of the effect's own, so none is ever replaced.
    fn unused(&self, ending: &str) -> PathBuf {
        let numbered = |number: u32| format!("{}-{number}{ending}", self.stem);
        let is_free = |name: &String| !Path::new(&name.replace("####", "0001")).exists();
        (1..).map(numbered).find(is_free).unwrap_or_default().into()
    }

    /// Returns what to tell the user, if anything was done.
    pub fn show(&mut self, ui: &mut Ui, running: &mut Running, size: [u32; 2]) -> Option<Result<String, Error>> {
        let mut outcome = None;
        ui.add_enabled_ui(self.film.is_none(), |ui| {
            ui.horizontal(|ui| {
                for (label, ending) in [("PNG", ".png"), ("PNG sequence", "-####.png"), ("GIF", ".gif")] {
                    if ui.button(label).clicked() {
                        let film = Film::start(&self.gl, running, self.unused(ending), size, self.seconds);
                        outcome = film.map(|film| self.film = Some(film)).err().map(Err);
                    }
                }
                ui.add(egui::DragValue::new(&mut self.seconds).range(0.1..=120.0).speed(0.1).suffix(" s"));
            });
        });
        ui.horizontal(|ui| {
            let path = PathBuf::from(format!("{}.snapshot", self.stem));
            if ui.button("Save snapshot").clicked() {
                outcome =
                    Some(export::save_snapshot(&running.instance, &path).map(|()| format!("Wrote {}", path.display())));
            }
            if ui.button("Load snapshot").clicked() {
                running.target = None;
                outcome = Some(
                    export::load_snapshot(&mut running.instance, &path).map(|()| format!("Loaded {}", path.display())),
                );
            }
        });
        ui.label("The files' names start with");
        ui.text_edit_singleline(&mut self.stem);
        if let Some(film) = &self.film {
            ui.add(egui::ProgressBar::new(film.progress()).show_percentage());
            self.film.take_if(|_| ui.button("Cancel").clicked());
        }
        outcome
    }

    /// Does a frame's share of the export. Returns what to tell the user once it has ended.
    pub fn advance(&mut self) -> Option<Result<String, Error>> {
        let film = self.film.take()?;
        let done = format!("Wrote {}", film.path.display());
        match film.advance().map(|rest| self.film = rest) {
            Ok(()) if self.film.is_some() => None,
            outcome => Some(outcome.map(|()| done)),
        }
    }
}
