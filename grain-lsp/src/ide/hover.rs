//! What a name means.

use std::path::Path;

use grain_compiler::builtins::{self, Function, Signature, Variable};
use grain_compiler::codegen::Layout;
use grain_compiler::effect::schema;
use grain_compiler::ir::{Symbol, SymbolId, SymbolKind};
use grain_compiler::link::Spread;
use grain_compiler::{Access, Source, System, Target};
use grain_syntax::Span;

use super::effect_file::{Part, word_at};
use super::script::Script;
use super::{Info, Project};

/// Each effect that is asked for its values has to be checked.
const MOST_EFFECTS: usize = 8;

pub fn hover(project: &Project, path: &Path, offset: u32) -> Option<(Span, Info)> {
    let Some(script) = project.script(path) else { return in_effect_file(project, path, offset) };
    of_macro(&script, offset)
        .or_else(|| of_name(project, &script, offset))
        .or_else(|| of_require(&script, offset))
        .or_else(|| of_keyword(&script, offset))
        .or_else(|| of_swizzle(&script, offset))
}

pub fn attribute_at(project: &Project, path: &Path, offset: u32) -> Option<String> {
    let script = project.script(path)?;
    let Target::Symbol(id) = script.reference_at(offset)?.0.target else { return None };
    Some(script.symbol(id)).filter(|symbol| symbol.is_attribute()).map(|symbol| symbol.name.to_string())
}

pub fn of_spread(spread: &Spread) -> String {
    let (system, live) = (spread.system.replace('`', "'"), spread.live);
    let [least, mean, greatest] = [0, 1, 2].map(|which| {
        let numbers: Vec<_> =
            spread.components.iter().map(|component| format!("{}", (component[which] * 1e3).round() / 1e3)).collect();
        if numbers.len() == 1 { numbers.concat() } else { format!("({})", numbers.join(", ")) }
    });
    match live {
        0 => format!("Live in `{system}`: no particles."),
        _ => format!("Live in `{system}`, over {live} particles: from `{least}` to `{greatest}`, mean `{mean}`."),
    }
}

fn of_macro(script: &Script, offset: u32) -> Option<(Span, Info)> {
    let (span, index) = script.macro_at(offset)?;
    let definition = script.unit().syntax.macros[index].span;
    Some((span, Info::new(script.source().slice(definition)).with(script.source().docs_above(definition.start))))
}

fn of_name(project: &Project, script: &Script, offset: u32) -> Option<(Span, Info)> {
    let (reference, span) = script.reference_at(offset)?;
    let info = match reference.target {
        Target::Variable(variable) => of_variable(variable),
        Target::Function(function, chosen) => of_function(function, chosen),
        Target::Symbol(id) if script.symbol(id).is_attribute() => of_attribute(script.system(), id),
        Target::Symbol(id) => {
            let symbol = script.symbol(id);
            let origin = symbol.location.as_ref().filter(|_| symbol.is_param() || symbol.unit != Some(script.id));
            let info = of_symbol(script.system().symbols.signature(id), symbol)
                .with_list("Declared in", origin.map(|at| at.source.file_name()));
            values_in_effects(project, symbol).into_iter().fold(info, Info::with)
        }
    };
    Some((span, info))
}

pub fn of_variable(variable: &Variable) -> Info {
    let ty = if variable.ty.is_error() { "gl_DepthRangeParameters".to_owned() } else { variable.ty.to_string() };
    Info::new(
        variable.value.map_or_else(
            || format!("{ty} {}", variable.name),
            |value| format!("const int {} = {value}", variable.name),
        ),
    )
    .with(variable.doc)
}

fn of_function(function: &Function, chosen: Option<&Signature>) -> Info {
    let overloads = function.synopsis();
    let is_generic = overloads.len() > 1 || function.signatures().len() > 1;
    let here =
        chosen.filter(|_| is_generic && function.name != "select").map(|signature| signature.spell(function.name));
    Info::new(overloads.join("\n")).with(function.doc).with_list("Here:", here)
}

/// `signature` with the symbol's value and control, and its docs.
pub fn of_symbol(mut signature: String, symbol: &Symbol) -> Info {
    if let Some(value) = symbol.value.as_ref().filter(|value| value.ty.shape().is_some()) {
        signature += &format!(" = {value}");
    }
    if let SymbolKind::Param(control) = symbol.kind {
        signature.extend(control.range.map(|[low, high]| format!(" @range({}, {})", low as f32, high as f32)));
        signature.extend(control.color.then_some(" @color"));
    }
    Info::new(signature).with(symbol.docs())
}

pub const LIFE: &str = "A particle is alive while this is above 0. Nothing lowers it but a script, such as `aging`.";

fn of_attribute(system: &System, id: SymbolId) -> Info {
    let name = &system.symbols[id].name;
    // The default and the docs may stand on another script's line than this one's.
    let main = system
        .attributes
        .get(name)
        .copied()
        .filter(|&main| system.symbols[main].ty == system.symbols[id].ty)
        .unwrap_or(id);
    let mut declarations: Vec<_> =
        system.exported(name).iter().map(|&id| &system.symbols[id]).filter(|symbol| symbol.is_attribute()).collect();
    if declarations.is_empty() {
        declarations.push(&system.symbols[id]);
    }
    let mut info = of_symbol(system.symbols.signature(main), &system.symbols[main]);
    if info.paragraphs.is_empty() {
        info = info
            .with(declarations.iter().map(|symbol| symbol.docs()).find(|docs| !docs.is_empty()).unwrap_or_default());
    }
    let users = |test: fn(Access) -> bool| {
        let units = system.unit_ids().filter(move |&unit| system.attributes_used(unit, test).contains(name.as_str()));
        units.map(|unit| system[unit].source.file_name())
    };
    let layout = Layout::of(system);
    let channels = layout.find(name).map(|placement| layout.places(placement)).unwrap_or_default();
    let places: Vec<_> =
        channels.iter().map(|(texture, channels)| format!("texture {texture} `.{channels}`")).collect();
    info.with(if name == "life" { LIFE } else { "" })
        .with_list(
            "Declared in",
            declarations.iter().filter_map(|symbol| Some(symbol.location.as_ref()?.source.file_name())),
        )
        .with_list("Written by", users(Access::writes))
        .with_list("Read by", users(Access::reads))
        .with(if places.is_empty() { String::new() } else { format!("Stored in {}.", places.join(" and ")) })
}

fn values_in_effects(project: &Project, symbol: &Symbol) -> Vec<String> {
    let Some(declared) = symbol.location.as_ref().filter(|_| symbol.is_param()) else { return Vec::new() };
    let mut lines = Vec::new();
    for analysis in project.analyses_of(&declared.source.path).take(MOST_EFFECTS) {
        let Some(effect) = analysis.effect() else { continue };
        for system in &effect.systems {
            let settings = system.entries.iter().flat_map(|entry| &entry.settings);
            for setting in settings.filter(|setting| {
                setting.symbols.iter().any(|&id| system.linked.symbols[id].location.as_ref() == Some(declared))
            }) {
                let Some(at) = setting.written.map(|span| effect.source.at(span)) else { continue };
                lines.push(format!(
                    "`{}` in `{}`, line {}.",
                    setting.formula.text,
                    effect.source.file_name(),
                    at.line()
                ));
            }
        }
    }
    lines
}

pub fn of_script(source: &Source) -> Info {
    Info::new("")
        .with(format!(
            "`{}`{}",
            source.file_name(),
            if source.is_library() { ", from the standard library" } else { "" }
        ))
        .with(source.docs())
}

fn of_require(script: &Script, offset: u32) -> Option<(Span, Info)> {
    let (line, unit) = script.require_at(offset).filter(|(line, _)| offset >= line.name.span.start)?;
    let system = script.system();
    let order = system.chain(script.id).into_iter().map(|unit| system[unit].source.name());
    Some((line.name.span, of_script(&system[unit?].source).with_list("This script's chain runs in the order", order)))
}

/// Each `@` word, what follows it, and what it means.
pub const KEYWORDS: [(&str, &str, &str); 6] = [
    ("@attribute", " TYPE NAME = DEFAULT", "A value that every particle has. At birth it is the default, or zero."),
    ("@param", " TYPE NAME = DEFAULT", "One read-only value for all particles, set by the effect file or the host."),
    ("@require", " NAME", "Runs that script first, once, and brings in its attributes, params and helpers."),
    ("@declare", " GLSL", "GLSL at global scope: uniforms, inputs and outputs, structs, functions and `#extension`."),
    ("@range", "(LOW, HIGH)", "The ends of the param's slider in the preview."),
    ("@color", "", "Gives the param a colour picker in the editor and the preview."),
];

fn of_keyword(script: &Script, offset: u32) -> Option<(Span, Info)> {
    let span = word_at(script.source(), offset, "@_");
    if script.unit().syntax.comments.iter().any(|comment| comment.covers(span)) {
        return None;
    }
    let info = match script.source().slice(span) {
        "particle" => Info::new("particle.NAME").with("Reaches an attribute, also where a local has its name."),
        word => KEYWORDS
            .iter()
            .find(|(known, ..)| *known == word)
            .map(|(word, rest, doc)| Info::new(format!("{word}{rest}")).with(*doc))?,
    };
    Some((span, info))
}

fn of_swizzle(script: &Script, offset: u32) -> Option<(Span, Info)> {
    let &(span, base) = script
        .unit()
        .checked
        .members
        .iter()
        .find(|(span, base)| span.touches(offset) && base.is_vector() && (1..=4).contains(&span.len()))?;
    let ty = grain_compiler::types::Type::vector(base.scalar()?, span.len() as u8);
    Some((span, Info::new(ty.to_string()).with(format!("`.{}` of a `{base}`.", script.source().slice(span)))))
}

fn in_effect_file(project: &Project, path: &Path, offset: u32) -> Option<(Span, Info)> {
    let cursor = project.effect_cursor(path, offset)?;
    let of_key = |table: &str, name: &str| {
        schema::keys(table).iter().find(|key| key.name == name).map(|key| Info::new("").with(key.doc))
    };
    let info = match &cursor.part {
        Part::Header => cursor
            .text()
            .rsplit_once('.')
            .map_or_else(|| of_key("", cursor.text()), |(table, name)| of_key(table, name))?,
        Part::Key if cursor.is_in_params() => {
            let param = cursor.params(project).into_iter().rfind(|param| param.name == cursor.text())?;
            of_param(&param).with_list("Declared in", param.location.map(|at| at.source.file_name()))
        }
        Part::Key => of_key(&cursor.table, cursor.text())?,
        Part::Value { .. } if cursor.is_script_name() => {
            let source = project.workspace().source(cursor.scripts(project).first()?).ok()?;
            of_script(&source)
                .with_list("Its params are", cursor.params(project).iter().map(|param| param.name.to_string()))
        }
        Part::Value { is_string, .. } => {
            let span = word_at(&cursor.source, offset, "_");
            let word = Some(cursor.source.slice(span)).filter(|_| *is_string && cursor.takes_formula())?;
            let variable = builtins::variable(word).filter(|variable| variable.is_available(None)).map(of_variable);
            return Some((span, variable.or_else(|| Some(of_function(builtins::function(word)?, None)))?));
        }
    };
    Some((cursor.word, info))
}

/// A param or uniform, where its script's system is not at hand.
pub fn of_param(param: &Symbol) -> Info {
    of_symbol(format!("{} {} {}", if param.is_param() { "@param" } else { "uniform" }, param.ty, param.name), param)
}
