//! The GLSL that a file becomes.

use std::path::Path;

use grain_compiler::codegen::{Program, SystemPlan};
use grain_compiler::effect::Role;
use grain_compiler::{Diagnostic, Stage};

use super::Project;

/// For a script, the shader that holds it: in its effect if it has one, else in a bundle. For an effect, all its shaders.
pub fn generated_glsl(project: &Project, path: &Path) -> Result<String, String> {
    let not_grain = || "this is not a Grain file".to_owned();
    let script = project.script(path);
    let analysis = script
        .as_ref()
        .map(|script| script.analysis.clone())
        .or_else(|| project.analysis(path).filter(|analysis| analysis.effect().is_some()))
        .ok_or_else(not_grain)?;
    let broken = || {
        let first = analysis.diagnostics.iter().find(|diagnostic| Diagnostic::is_error(diagnostic));
        first.map_or_else(not_grain, |error| {
            format!(
                "there is an error in {} at line {}: {}",
                error.location.source.file_name(),
                error.location.line(),
                error.message
            )
        })
    };
    let Some(effect) = analysis.effect() else {
        return script
            .and_then(|script| script.system().bundle_shader(script.id))
            .map(|shader| shader.text)
            .ok_or_else(broken);
    };
    let plan = effect.plan().map_err(|_| broken())?;
    let Some(script) = script else { return Ok(plan.systems.iter().map(all_shaders).collect::<Vec<_>>().join("\n")) };
    let (system, stage) = (&plan.systems[script.system], script.unit().stage);
    let mut renderers =
        effect.systems[script.system].entries.iter().filter(|entry| matches!(entry.table.role, Role::Renderer { .. }));
    let program: &Program = match renderers.position(|entry| entry.chain.iter().any(|&(unit, _)| unit == script.id)) {
        Some(index) => &system.renderers[index].program,
        None => &system.step,
    };
    Ok(if stage == Stage::Vertex { &program.vertex } else { &program.fragment }.text.clone())
}

fn all_shaders(system: &SystemPlan) -> String {
    let drawing = system.renderers.iter().flat_map(|renderer| {
        [("vertex shader", &renderer.program.vertex), ("fragment shader", &renderer.program.fragment)]
    });
    let shaders = [("step", &system.step.fragment)].into_iter().chain(drawing);
    shaders.map(|(what, shader)| format!("// ==== {:?}: {what} ====\n{}\n", system.name, shader.text)).collect()
}
