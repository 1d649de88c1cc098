//! One shader of a bundle.

use rustc_hash::FxHashSet;

use crate::codegen::layout::Layout;
use crate::codegen::lines::Lines;
use crate::codegen::names::Namer;
use crate::codegen::render::{PIXEL, Varyings, open_main};
use crate::codegen::source_map::Shader;
use crate::codegen::state::declare_reader;
use crate::codegen::support;
use crate::codegen::uniforms::{CAPACITY, STATE};
use crate::codegen::writer::Writer;
use crate::ir::{SymbolId, UnitId};
use crate::system::declared_items;
use crate::{Stage, System, Target};

pub(super) fn shader(system: &System, root: UnitId, layout: &Layout) -> Shader {
    let (stage, chain) = (system[root].stage, system.chain(root));
    // Both halves of a renderer must arrive at the same names.
    let program: Vec<_> =
        system.unit_ids().filter(|unit| chain.contains(unit) || system.partner(root) == Some(*unit)).collect();
    let targets =
        || program.iter().flat_map(|&unit| &system[unit].checked.references).map(|reference| reference.target);
    let called =
        targets().filter_map(|target| if let Target::Function(function, _) = target { Some(function) } else { None });
    let called: FxHashSet<_> = called
        .filter(|function| function.family != crate::builtins::Family::Grain)
        .map(|function| function.name)
        .collect();
    let mut names = Namer::for_bundle(called);
    let uses_dt = targets().any(|target| matches!(target, Target::Variable(variable) if variable.name == "dt"));
    if uses_dt {
        names.fresh("dt");
    }
    let mut writer = Writer::new(system, &mut names);
    for &unit in &program {
        for id in params(system, unit).chain(declared_items(system, &system[unit].checked.declared)) {
            writer.name(id);
        }
    }
    let mut prelude = Lines::default();
    if uses_dt || !writer.names.is_taken("dt") && writer.names.fresh("dt") == "dt" {
        prelude.line("uniform float dt;");
    }
    prelude.line(format!("uniform float _gr_time;\nint _gr_slot;\nint {CAPACITY};"));
    writer.declare_particle(layout, &mut prelude);
    if stage == Stage::Vertex && system.is_optimised {
        let used: FxHashSet<_> =
            program.iter().flat_map(|&unit| system.attributes_used(unit, |_| true)).chain(["life"]).collect();
        let placements = || used.iter().filter_map(|name| layout.find(name));
        let is_read =
            |texture: usize| placements().flat_map(|placement| layout.places(placement)).any(|(own, _)| own == texture);
        declare_reader(["_gr_Particle", "_gr_fetch", STATE], layout, is_read, &mut prelude);
    } else if stage != Stage::Fragment {
        writer.declare_fetch(layout, &mut prelude);
    }

    let late = declare_params(&mut writer, &chain, &program);
    let mut earlier_items = Vec::new();
    let script = |&unit: &UnitId| {
        writer.begin(unit);
        writer.declared_text(&mut earlier_items);
        writer.body()
    };
    let mut calls: Vec<String> = chain.iter().map(script).collect();
    writer.end_scripts();
    for &id in &late {
        let (name, own) = (system.symbols[id].name.clone(), writer.name(id));
        let line = uniform(&mut writer, id, &name, &program);
        writer.out.line(line);
        calls.insert(0, format!("{own} = {name};"));
    }
    let pass = pass_number(&system[root].source.name(), stage);
    if stage == Stage::Emitter || support::draws_random_numbers(&writer.needs) {
        writer.needs.insert(support::HASH);
        prelude.line("// The host gives no seed and no step, so the bits of the time stand in for both.");
        prelude.open("uint _gr_start(uint pass)");
        prelude.line("uint first = _gr_scramble(floatBitsToUint(_gr_time) * 747796405u + 2891336453u);");
        prelude.line("return _gr_stream(uvec2(first, _gr_scramble(first * 747796405u + 1u) | 1u), _gr_slot, pass);");
        prelude.close("");
    }
    if support::draws_random_numbers(&writer.needs) {
        let pixel = if stage == Stage::Fragment { format!(" + {PIXEL}") } else { String::new() };
        calls.insert(0, format!("_gr_random = _gr_start({pass}u{pixel});"));
    }
    open_main(&mut writer, stage);
    match stage {
        Stage::Emitter | Stage::Affector => {
            modifier(&mut writer, layout, (stage == Stage::Emitter).then_some(!pass), &calls, &mut prelude)
        }
        Stage::Vertex | Stage::Fragment => renderer(&mut writer, layout, root, &calls, &mut prelude),
    }
    writer.out.close("");
    let mut shader = writer.finish(&prelude);
    if system.is_optimised {
        let lines = shader
            .text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("//") && !line.starts_with("#line"));
        shader = Shader { text: lines.flat_map(|line| [line, "\n"]).collect(), ..Shader::default() };
    }
    shader
}

fn params(system: &System, unit: UnitId) -> impl Iterator<Item = SymbolId> {
    system[unit].declarations.iter().copied().filter(|&id| system.symbols[id].is_param())
}

/// Declares each param of the chain once. Returns those whose uniform must come after the scripts: it has the
/// name of a built-in function that they call, and would hide it.
fn declare_params(writer: &mut Writer, chain: &[UnitId], program: &[UnitId]) -> Vec<SymbolId> {
    let system = writer.system;
    let (mut seen, mut late) = (FxHashSet::default(), Vec::new());
    for id in chain.iter().flat_map(|&unit| params(system, unit)).filter(|&id| seen.insert(&system.symbols[id].name)) {
        let (symbol, name) = (&system.symbols[id], writer.name(id));
        let line = if name != symbol.name && crate::builtins::function(&symbol.name).is_some() {
            late.push(id);
            writer.typed_name(id) + ";"
        } else {
            uniform(writer, id, &name, program)
        };
        writer.out.line(line);
    }
    late
}

/// Of several declarations of the param, the last one with a default gives it, as in an effect.
fn uniform(writer: &mut Writer, id: SymbolId, name: &str, program: &[UnitId]) -> String {
    let (system, symbol) = (writer.system, &writer.system.symbols[id]);
    let is_in_program = |other: UnitId| program.contains(&other);
    let same = system
        .exported(&symbol.name)
        .iter()
        .map(|&other| &system.symbols[other])
        .filter(|other| other.is_param() && other.unit.is_some_and(is_in_program));
    let default = same
        .rev()
        .find_map(|other| other.value.as_ref())
        .map(|value| value.to_expr(&system.symbols, symbol.declaration));
    format!(
        "uniform {} {name}{};",
        symbol.ty,
        default.map(|value| format!(" = {}", writer.value(&value))).unwrap_or_default()
    )
}

/// A number that tells a pass's random numbers from those of others at the same time.
fn pass_number(name: &str, stage: Stage) -> u32 {
    name.bytes().fold(stage as u32 + 1, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619))
}

/// `birth_pass` numbers an emitter's roll of the dice.
fn modifier(writer: &mut Writer, layout: &Layout, birth_pass: Option<u32>, calls: &[String], prelude: &mut Lines) {
    prelude.line(format!("uniform float _gr_chance;\nlayout(location = 0) out vec4 _gr_out[{}];", layout.textures()));
    prelude.open("void _gr_load()");
    prelude.line(format!("ivec2 size = textureSize({STATE}[0], 0);\nivec2 texel = ivec2(gl_FragCoord.xy);"));
    prelude.line(format!(
        "_gr_slot = texel.y * size.x + texel.x;\n{CAPACITY} = size.x * size.y;\n{} = _gr_fetch(texel);",
        writer.particle
    ));
    prelude.close("");
    writer.out.line("_gr_load();");
    if let Some(pass) = birth_pass {
        writer.out.open(format!("if (!({}) && _gr_fraction(_gr_start({pass}u)) < _gr_chance)", writer.is_alive()));
        writer.out.line(writer.birth(layout));
    }
    writer.out.line(calls.join("\n"));
    if birth_pass.is_some() {
        writer.out.close("");
    }
    for (texture, part) in writer.packed(layout).iter().enumerate() {
        writer.out.line(format!("_gr_out[{texture}] = {part};"));
    }
}

fn renderer(writer: &mut Writer, layout: &Layout, root: UnitId, calls: &[String], prelude: &mut Lines) {
    let system = writer.system;
    prelude.line("uniform int _gr_texWidth;\nuniform int _gr_texHeight;");
    writer.out.line(format!("{CAPACITY} = _gr_texWidth * _gr_texHeight;"));
    if system[root].stage == Stage::Fragment {
        Varyings::of(system, Some(root), layout).receive(writer, prelude);
        return writer.out.line(calls.join("\n"));
    }
    writer.out.line("_gr_slot = gl_InstanceID;");
    writer
        .out
        .line(format!("{} = _gr_fetch(ivec2(_gr_slot % _gr_texWidth, _gr_slot / _gr_texWidth));", writer.particle));
    Varyings::of(system, system.partner(root), layout).run_vertex(writer, calls, prelude);
}
