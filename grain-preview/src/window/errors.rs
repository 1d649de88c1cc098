//! Errors and warnings, shown over the running picture.

use egui::{Color32, RichText};

use grain_compiler::Diagnostic;

use crate::Error;

const MOST_SHOWN: usize = 4;
const AMBER: Color32 = Color32::from_rgb(255, 200, 80);
const RED: Color32 = Color32::from_rgb(255, 110, 100);

pub fn show(ui: &egui::Ui, picture: egui::Rect, failure: &Error) {
    overlay(ui, picture, RED, |ui| match failure {
        Error::Invalid(diagnostics) => {
            list(ui, RED, &diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect::<Vec<_>>())
        }
        _ => drop(ui.colored_label(RED, failure.to_string())),
    });
}

pub fn show_warnings(ui: &egui::Ui, picture: egui::Rect, warnings: &[Diagnostic]) {
    if !warnings.is_empty() {
        overlay(ui, picture, AMBER, |ui| list(ui, AMBER, &warnings.iter().collect::<Vec<_>>()));
    }
}

fn overlay(ui: &egui::Ui, picture: egui::Rect, color: Color32, contents: impl FnOnce(&mut egui::Ui)) {
    let frame = egui::Frame::new()
        .fill(Color32::from_rgba_unmultiplied(40, 12, 12, 235))
        .stroke((1.0, color))
        .corner_radius(4)
        .inner_margin(10);
    let area = egui::Area::new(egui::Id::unique("errors")).fixed_pos(picture.min + egui::vec2(12.0, 12.0));
    area.interactable(false).fade_in(false).show(ui, |ui| {
        frame.show(ui, |ui| {
            ui.set_width((picture.width() - 46.0).max(40.0));
            contents(ui);
        });
    });
}

fn list(ui: &mut egui::Ui, color: Color32, diagnostics: &[&Diagnostic]) {
    for diagnostic in diagnostics.iter().take(MOST_SHOWN) {
        let at = &diagnostic.location;
        ui.label(
            RichText::new(format!("{}:{}  {}", at.source.file_name(), at.line(), diagnostic.message))
                .color(color)
                .strong(),
        );
        let line: String = at.source.slice(at.source.whole_line_at(at.span.start)).trim().chars().take(200).collect();
        ui.label(RichText::new(line).monospace().color(Color32::WHITE));
        if let Some(hint) = &diagnostic.hint {
            ui.colored_label(Color32::LIGHT_GRAY, hint);
        }
    }
    if diagnostics.len() > MOST_SHOWN {
        ui.colored_label(color, format!("and {} more", diagnostics.len() - MOST_SHOWN));
    }
}
