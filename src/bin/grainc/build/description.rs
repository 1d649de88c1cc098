//! `effect.json`. `docs/embedding.md` says how a host uses it.

use std::path::Path;

use grain_compiler::codegen::{EmitterPlan, Image, Param, Plan, Program, SystemPlan};
use grain_compiler::effect::Formula;
use serde_json::{Value, json};

const VERSION: u32 = 1;

pub fn effect(plan: &Plan, systems: Vec<Value>) -> Value {
    json!({ "version": VERSION, "step": plan.step, "speed": plan.speed, "seed": plan.seed, "prewarm_steps": plan.prewarm, "systems": systems })
}

/// Numbers, or the expression as the effect file has it.
fn formula(formula: &Formula) -> Value {
    formula.fixed().map_or_else(|| json!(formula.text.trim_matches(['"', '\''])), |value| json!(value.numbers[..]))
}

pub fn system(system: &SystemPlan, passes: Vec<Value>) -> Value {
    let emitter = |emitter: &EmitterPlan| {
        let schedule = emitter.schedule;
        json!({ "mode": emitter.mode.key(), "amount": formula(&emitter.amount), "start": schedule.start, "end": schedule.end, "every": schedule.every, "has_parent": emitter.is_fed })
    };
    let renderers = system.renderers.iter().map(|renderer| {
        json!({ "shape": format!("{:?}", renderer.shape).to_lowercase(), "blend": format!("{:?}", renderer.blend).to_lowercase() })
    });
    json!({
        "name": system.name,
        "capacity": system.capacity,
        "textures": system.layout.parts().iter().map(|part| part.len()).collect::<Value>(),
        "attributes": system.layout.attributes,
        "parent": system.parent.as_ref().map(|parent| parent.index),
        "emitters": system.emitters.iter().map(emitter).collect::<Value>(),
        "renderers": renderers.collect::<Value>(),
        "passes": passes,
    })
}

pub fn pass(name: &str, program: &Program, directory: &Path) -> Value {
    let param = |param: &Param| {
        json!({
            "name": param.name,
            "script": param.script,
            "type": param.formula.ty().to_string(),
            "value": formula(&param.formula),
            "uniforms": param.uniforms,
            "override_switch": param.override_switch,
            "range": param.control.range,
        })
    };
    let image = |image: &Image| {
        let file =
            image.file.as_ref().map(|file| file.value.strip_prefix(directory).unwrap_or(&file.value).to_string_lossy());
        json!({ "uniform": image.uniform, "file": file })
    };
    json!({ "name": name, "params": program.params.iter().map(param).collect::<Value>(), "images": program.images.iter().map(image).collect::<Value>() })
}
