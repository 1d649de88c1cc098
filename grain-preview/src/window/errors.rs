//! Errors, shown over the running picture.

use egui::{Color32, RichText};

use crate::Error;

const MOST_SHOWN: usize = 4;
const RED: Color32 = Color32::from_rgb(255, 110, 100);

pub fn show(ui: &egui::Ui, picture: egui::Rect, failure: &Error) {
    let frame = egui::Frame::new()
        .fill(Color32::from_rgba_unmultiplied(40, 12, 12, 235))
        .stroke((1.0, RED))
        .corner_radius(4)
        .inner_margin(10);
    egui::Area::new(egui::Id::unique("errors"))
        .fixed_pos(picture.min + egui::vec2(12.0, 12.0))
        .interactable(false)
        .fade_in(false)
        .show(ui, |ui| {
            frame.show(ui, |ui| {
                ui.set_width(picture.width() - 46.0);
                let Error::Invalid(diagnostics) = failure else {
                    return drop(ui.colored_label(RED, failure.to_string()));
                };
                let errors: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect();
                for error in errors.iter().take(MOST_SHOWN) {
                    let at = &error.location;
                    ui.label(
                        RichText::new(format!("{}:{}  {}", at.source.file_name(), at.line(), error.message))
                            .color(RED)
                            .strong(),
                    );
                    let line: String =
                        at.source.slice(at.source.whole_line_at(at.span.start)).trim().chars().take(200).collect();
                    ui.label(RichText::new(line).monospace().color(Color32::WHITE));
                    if let Some(hint) = &error.hint {
                        ui.colored_label(Color32::LIGHT_GRAY, hint);
                    }
                }
                if errors.len() > MOST_SHOWN {
                    ui.colored_label(RED, format!("and {} more", errors.len() - MOST_SHOWN));
                }
            });
        });
}
