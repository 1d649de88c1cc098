//! `grainc build`

mod description;
mod vulkan;

use std::path::PathBuf;

use grain_compiler::codegen::{Build, Program, Target};
use grain_compiler::{Diagnostic, Effect, Location, Workspace, is_effect_file, report};
use serde_json::{Value, json};

use crate::outcome::{Failure, Outcome, cannot, write};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    Glsl330,
    Essl300,
    Wgsl,
    Spirv,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The language of the shaders.
    #[arg(long)]
    target: Language,
    /// Inline, fold constants, and remove dead and repeated code.
    #[arg(short = 'O')]
    optimise: bool,
    /// Write the shaders and effect.json here.
    #[arg(short, value_name = "DIR")]
    output: PathBuf,
    /// The effect file.
    effect: PathBuf,
}

type Files = Vec<(String, Vec<u8>)>;

pub fn run(arguments: Arguments) -> Outcome {
    if !is_effect_file(&arguments.effect) {
        return Err(Failure::Other(format!("{} is not an `.effect.toml` file", arguments.effect.display())));
    }
    let workspace = Workspace::default();
    let source = workspace.source(&workspace.locate(&arguments.effect)).map_err(cannot("read", &arguments.effect))?;
    let mut effect = Effect::load(&workspace, &source);
    if arguments.optimise && !effect.has_errors() {
        effect.systems.iter_mut().for_each(|system| system.linked.optimise());
    }
    let files = translate(&effect, arguments.target).map_err(|errors| {
        report::print(&errors);
        Failure::Reported
    })?;
    report::print(&effect.diagnostics);
    std::fs::create_dir_all(&arguments.output).map_err(cannot("make", &arguments.output))?;
    files.into_iter().try_for_each(|(name, bytes)| write(&arguments.output.join(name), bytes))
}

fn translate(effect: &Effect, language: Language) -> Result<Files, Vec<Diagnostic>> {
    let mut plan =
        effect.plan_for(Build::Exported, Target { is_embedded: language == Language::Essl300, ..Target::default() })?;
    let (mut files, mut systems) = (Files::new(), Vec::new());
    for (index, system) in plan.systems.iter_mut().enumerate() {
        let (at, mut passes) = (system.location.clone(), Vec::new());
        for (name, program) in system.programs() {
            let mut pass = description::pass(&name, program, effect.source.directory());
            pass["shaders"] = shaders(&format!("system{index}.{name}"), program, language, &at, &mut files)?;
            passes.push(pass);
        }
        systems.push(description::system(system, passes));
    }
    files.push(("effect.json".into(), format!("{:#}\n", description::effect(&plan, systems)).into()));
    Ok(files)
}

fn shaders(
    stem: &str,
    program: &Program,
    language: Language,
    at: &Location,
    files: &mut Files,
) -> Result<Value, Vec<Diagnostic>> {
    let mut varyings = vulkan::Varyings::default();
    let mut described = json!({});
    for (stage, ending, shader) in
        [(naga::ShaderStage::Vertex, "vert", &program.vertex), (naga::ShaderStage::Fragment, "frag", &program.fragment)]
    {
        let (name, bytes, bindings) = match language {
            Language::Glsl330 | Language::Essl300 => {
                (format!("{stem}.{ending}"), shader.text.clone().into(), Value::Null)
            }
            Language::Wgsl | Language::Spirv => {
                let is_wgsl = language == Language::Wgsl;
                let (bytes, bindings) = vulkan::translate(&shader.text, stage, is_wgsl, &mut varyings)
                    .map_err(|log| shader.diagnose(&log, at))?;
                (format!("{stem}.{ending}.{}", if is_wgsl { "wgsl" } else { "spv" }), bytes, bindings)
            }
        };
        described[ending] = json!({ "file": name, "bindings": bindings });
        files.push((name, bytes));
    }
    Ok(described)
}
