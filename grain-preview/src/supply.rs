//! Makes up an effect around scripts that have none, with whatever they lack in order to show something.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use grain_compiler::ir::{Storage, SymbolKind};
use grain_compiler::types::Type;
use grain_compiler::workspace::Analysis;
use grain_compiler::{Access, Stage, System, Workspace};
use toml_edit::Value;

use crate::Error;

/// The made-up files are unsaved text in a directory of this name, which does not exist.
pub const DIRECTORY: &str = "<supplied>";
const BIRTHS_IN_A_SECOND: usize = 2000;

/// One of the user's scripts, checked with its `@require`s alone.
struct Given {
    name: String,
    stage: Stage,
    analysis: Analysis,
}

impl Given {
    fn system(&self) -> &System {
        self.analysis.systems()[0]
    }

    fn written(&self) -> impl Iterator<Item = &str> {
        self.system().unit_ids().flat_map(|unit| self.system().attributes_used(unit, Access::writes))
    }

    /// The line of an entry that gives each param without a default a value.
    fn params(&self) -> String {
        let value = |(_, symbol): (_, &grain_compiler::ir::Symbol)| match symbol.kind {
            SymbolKind::Param(control) if symbol.value.is_none() && !symbol.ty.is_error() => {
                let number = control.range.filter(|_| !control.color).map_or(1.0, |[low, high]| low.midpoint(high));
                Some((symbol.name.to_string(), format!("{} = \"{}({number:?})\"", symbol.name, symbol.ty)))
            }
            _ => None,
        };
        let values: BTreeMap<_, _> = self.system().symbols.iter().filter_map(value).collect();
        format!("params = {{ {} }}\n", values.into_values().collect::<Vec<_>>().join(", "))
    }
}

/// Puts an effect for `scripts` into the workspace, and returns its path.
pub fn effect_for(workspace: &mut Workspace, scripts: &[PathBuf]) -> Result<PathBuf, Error> {
    let analyse = |path: &PathBuf| {
        let analysis = workspace.analyse(path).map_err(Error::file("read", path))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Given { name, stage: Stage::of(path).unwrap_or(Stage::Affector), analysis })
    };
    let given: Vec<Given> = scripts.iter().map(analyse).collect::<Result<_, Error>>()?;
    let of_kind = |stage: Stage| given.iter().filter(move |script| script.stage == stage);
    let attributes = attributes(&given);
    let directory = scripts[0].with_file_name(DIRECTORY);
    let mut supply = |name: String, text: String| workspace.set_text(&directory.join(name), Some(text));

    let directories: BTreeSet<_> = scripts.iter().filter_map(|path| path.parent().map(Path::to_string_lossy)).collect();
    let mut text = format!(
        "include = {}\n[[system]]\nname = \"preview\"\ncapacity = 16384\n",
        Value::from_iter(directories.iter().map(|path| &**path))
    );
    let emitters: Vec<_> = of_kind(Stage::Emitter).map(Some).collect();
    for (index, emitter) in emitters.iter().chain(emitters.is_empty().then_some(&None)).enumerate() {
        let name = emitter.map_or("supplied".to_owned(), |emitter| format!("{} ({})", emitter.name, index + 1));
        supply(format!("{name}.emitter"), completed_emitter(*emitter, &attributes));
        let (rate, params) =
            (BIRTHS_IN_A_SECOND / emitters.len().max(1), emitter.map(Given::params).unwrap_or_default());
        text += &format!("[[system.emitter]]\nscript = {}\nrate = {rate}\n{params}", Value::from(name));
    }
    let changed: BTreeSet<_> = of_kind(Stage::Affector).flat_map(Given::written).collect();
    let motion = match (attributes["position"].0.components(), attributes["velocity"].0.components()) {
        (2, 2) => Some("linear_motion"),
        (3, 3) => Some("linear_motion_3d"),
        _ => None,
    };
    let lacking =
        [motion.filter(|_| !changed.contains("position")), Some("aging").filter(|_| !changed.contains("life"))];
    let affectors = of_kind(Stage::Affector).map(|script| (script.name.as_str(), script.params()));
    for (name, params) in affectors.chain(lacking.into_iter().flatten().map(|name| (name, String::new()))) {
        text += &format!("[[system.affector]]\nscript = {}\n{params}", Value::from(name));
    }
    let renderers: BTreeMap<_, _> =
        given.iter().filter(|script| script.stage.is_renderer()).map(|script| (&script.name, script)).collect();
    for (name, script) in renderers {
        if let ([only], Some(missing)) = (&script.system().units[..], script.stage.partner()) {
            let half = if only.stage == Stage::Vertex {
                FRAGMENT.to_owned()
            } else {
                vertex_for(script.system(), attributes["position"].0)
            };
            supply(format!("{name}.{}", missing.extension()), half);
        }
        text += &format!("[[system.renderer]]\nscript = {}\n{}", Value::from(name), script.params());
    }
    supply("preview.effect.toml".into(), text);
    Ok(directory.join("preview.effect.toml"))
}

/// Each attribute's type, and whether it has a default. There is always a `position` and a `velocity`.
fn attributes(given: &[Given]) -> BTreeMap<String, (Type, bool)> {
    let mut attributes = BTreeMap::new();
    for system in given.iter().map(Given::system) {
        for (name, &id) in &system.attributes {
            let symbol = &system.symbols[id];
            attributes.entry(name.to_string()).or_insert((symbol.ty, false)).1 |= symbol.value.is_some();
        }
    }
    let space =
        ["position", "velocity"].iter().find_map(|name| attributes.get(*name)).map_or(Type::floats(2), |(ty, _)| *ty);
    for name in ["position", "velocity"] {
        attributes.entry(name.into()).or_insert((space, false));
    }
    attributes
}

/// Runs the user's emitter, if there is one, and then sets what it leaves unset.
fn completed_emitter(emitter: Option<&Given>, attributes: &BTreeMap<String, (Type, bool)>) -> String {
    let written: BTreeSet<_> = emitter.iter().flat_map(|emitter| emitter.written()).collect();
    let mut header = emitter.map(|emitter| format!("@require {}\n", emitter.name)).unwrap_or_default();
    let mut body = String::new();
    for (name, &(ty, has_default)) in attributes {
        header += &format!("@attribute {ty} {name}\n");
        let random = |low: f32, high: f32| {
            format!("{ty}({})", vec![format!("random_range({low:?}, {high:?})"); ty.components()].join(", "))
        };
        let value = match name.as_str() {
            _ if has_default || written.contains(name.as_str()) => continue,
            "life" => random(3.0, 5.0),
            "position" if written.contains("velocity") => format!("{ty}(0.0)"),
            "position" => random(-100.0, 100.0),
            "velocity" if written.contains("position") => format!("{ty}(0.0)"),
            "velocity" => random(-20.0, 20.0),
            _ => random(0.5, 1.0),
        };
        body += &format!("particle.{name} = {value};\n");
    }
    header + &body
}

const FRAGMENT: &str = "@declare out vec4 fragment;\nfragment = vec4(0.45, 0.8, 1.0, 0.8);\n";

/// A `.vsh` for a lone `.fsh`. Its inputs get the corner of the quad.
fn vertex_for(system: &System, position: Type) -> String {
    let mut header = "@declare uniform mat4 uMVP;\n".to_owned();
    let center = ["vec3(particle.position, 0.0, 0.0)", "vec3(particle.position, 0.0)"]
        .get(position.components().saturating_sub(1))
        .unwrap_or(&"particle.position.xyz");
    let mut body = format!("gl_Position = uMVP * vec4({center} + vec3(supplied_corner * 6.0, 0.0), 1.0);\n");
    let inputs: Vec<_> = system
        .symbols
        .iter()
        .map(|(_, symbol)| symbol)
        .filter(|symbol| symbol.storage() == Storage::In && symbol.ty.shape().is_some())
        .collect();
    for input in &inputs {
        let interpolation =
            input.qualifiers().and_then(|qualifiers| qualifiers.interpolation.as_deref()).unwrap_or_default();
        header += &format!("@declare {interpolation} out {} {};\n", input.ty, input.name);
        body += &format!(
            "{} = {}({});\n",
            input.name,
            input.ty,
            if input.ty == Type::floats(2) { "supplied_corner" } else { "1.0" }
        );
    }
    if inputs.is_empty() {
        // It may be written for `gl_PointCoord`.
        return header + &format!("gl_Position = uMVP * vec4({center}, 1.0);\ngl_PointSize = 16.0;\n");
    }
    header + "@declare layout(location = 0) in vec2 supplied_corner;\n" + &body
}
