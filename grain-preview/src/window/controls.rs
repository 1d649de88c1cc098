//! A control for each param and emitter.

use egui::{DragValue, Slider, SliderClamping, Ui};
use grain_compiler::Value;
use grain_compiler::effect::Formula;
use grain_runtime::{Instance, Knob};

pub fn show(ui: &mut Ui, instance: &mut Instance) {
    let (knobs, has_several) = (instance.knobs(), instance.systems().count() > 1);
    for entry in knobs.chunk_by(|a, b| (a.table, &a.key.role) == (b.table, &b.key.role)) {
        let key = &entry[0].key;
        let system = if has_several { format!("{}: ", key.system) } else { String::new() };
        ui.add_space(4.0);
        ui.strong(format!("{system}{} {}", key.script, key.role));
        for knob in entry {
            if let Some(formula) =
                ui.push_id(&knob.key, |ui| ui.horizontal(|ui| row(ui, knob, instance.time())).inner).inner
            {
                instance.turn(knob, formula);
            }
        }
    }
}

/// Returns the knob's new value, which is none for the file's own.
fn row(ui: &mut Ui, knob: &Knob, time: f64) -> Option<Option<Formula>> {
    let name = egui::RichText::new(&knob.key.name);
    let label = egui::Label::new(if knob.set.is_some() { name.color(ui.visuals().warn_fg_color) } else { name });
    let label = ui.add_sized([104.0, 18.0], label.truncate().selectable(false).sense(egui::Sense::click()));
    if label.on_hover_text(format!("{}\nDouble-click for the file's value.", knob.docs).trim_start()).double_clicked() {
        return Some(None);
    }
    let formula = knob.set.as_ref().unwrap_or(&knob.written);
    let Some(value) = formula.fixed() else {
        let is_held = ui.small_button("hold").on_hover_text("Replace the expression with a number").clicked();
        ui.add(egui::Label::new(egui::RichText::new(&formula.text).monospace()).truncate());
        let now = || Value::floats(&formula.evaluate(time, [0.0; 2]).unwrap_or_default()[..formula.ty().components()]);
        return is_held.then(|| Some(Formula::constant(&now())));
    };
    let mut numbers = value.numbers.to_vec();
    edit(ui, knob, &mut numbers);
    (numbers[..] != value.numbers[..] && numbers.iter().all(|&number| (number as f32).is_finite()))
        .then(|| Some(Formula::constant(&Value::floats(&numbers))))
}

fn edit(ui: &mut Ui, knob: &Knob, numbers: &mut [f64]) {
    match (numbers, knob.control.range) {
        (numbers @ [_, _, _, ..], _) if knob.control.color => {
            let mut bytes: [u8; 4] =
                std::array::from_fn(|index| numbers.get(index).map_or(255, |part| (part * 255.0).round() as u8));
            let changed = match (numbers.len(), bytes.first_chunk_mut()) {
                (3, Some(opaque)) => ui.color_edit_button_srgb(opaque).changed(),
                _ => ui.color_edit_button_srgba_unmultiplied(&mut bytes).changed(),
            };
            for (number, byte) in numbers.iter_mut().zip(bytes).filter(|_| changed) {
                *number = (f64::from(byte) / 0.255).round() / 1000.0;
            }
        }
        ([number], Some([low, high])) => {
            let slider =
                Slider::new(number, low..=high).clamping(SliderClamping::Never).logarithmic(knob.key.is_amount);
            ui.add(slider.smallest_positive(if high > 1.0 { 1.0 } else { 1e-4 }));
            if knob.key.is_amount {
                *number = if knob.key.name == "burst" { number.round() } else { *number }
                    .clamp(0.0, if knob.key.name == "chance" { 1.0 } else { 1e9 });
            }
        }
        (numbers, range) => {
            for number in numbers {
                let speed = range.map_or(number.abs().max(1.0) / 100.0, |[low, high]| (high - low).abs() / 300.0);
                ui.add(DragValue::new(number).speed(speed));
            }
        }
    }
}
