//! The one pass that takes a system through a step: births, then every affector.

use super::access;
use super::events::{self, Feed};
use super::faults::Guards;
use super::layout::Layout;
use super::lines::Lines;
use super::names::Namer;
use super::plan::{Build, Program};
use super::source_map::Shader;
use super::support;
use super::target::Backend;
use super::uniforms::{self, CAPACITY, CLOCK, KEY, MOUSE, SHIFT};
use super::writer::Writer;
use crate::effect::{EffectSystem, Emission, Mode, Role};

/// One triangle that covers the target.
pub fn cover() -> Shader {
    Shader::generated(include_str!("glsl/cover.glsl"))
}

/// The uniforms and variables behind `time`, `dt`, `particle_id` and the like, in every shader of an effect.
pub(super) fn declare_builtins(writer: &mut Writer, out: &mut Lines) {
    writer.spellings.push(("dt", "_gr_dt"));
    out.line(format!("uniform int {CAPACITY};\nuniform int {SHIFT};\nuniform vec2 {CLOCK};\nuniform vec2 {MOUSE};\nuniform uvec2 {KEY};"));
    out.line("float _gr_time;\nfloat _gr_dt;\nint _gr_slot;");
}

/// The statement that starts the random numbers of a pass, if the shader draws any.
pub(super) fn seed(writer: &Writer, pass: &str) -> Option<String> {
    support::draws_random_numbers(&writer.needs).then(|| format!("_gr_random = _gr_stream({KEY}, _gr_slot, {pass});"))
}

/// An entry that has been written, and the statements that run it.
struct Pass {
    /// It numbers the entry's random numbers and uniforms.
    index: usize,
    calls: Vec<String>,
}

/// What a system's step has to do with other systems.
pub(super) struct Family<'a> {
    pub parent: Option<&'a Layout>,
    /// The sub-emitters that this system feeds.
    pub children: Vec<&'a Feed<'a>>,
}

pub(super) fn program(
    system: &EffectSystem,
    layout: &Layout,
    family: &Family,
    guards: Guards,
    build: Build,
    backend: Backend,
) -> Program {
    let mut names = Namer::separate();
    let mut writer = Writer::new(&system.linked, &mut names);
    writer.guards = guards;
    writer.computes_formulas = build == Build::Exported;
    let mut prelude = Lines::default();
    declare_builtins(&mut writer, &mut prelude);
    writer.declare_particle(layout, &mut prelude);
    writer.spellings.extend((backend != Backend::PingPong).then_some(("gl_FragCoord", "_gr_coordinate")));

    let (mut program, mut emitters, mut affectors) = (Program::default(), Vec::new(), Vec::new());
    for (index, entry) in system.entries.iter().enumerate() {
        let pass = Pass { index, calls: writer.entry(entry, index, |stage| !stage.is_renderer(), &mut program) };
        match &entry.table.role {
            Role::Emitter(emission) => emitters.push((emission, pass)),
            Role::Affector => affectors.push(pass),
            Role::Renderer { .. } => {}
        }
    }
    writer.end_scripts();
    writer.out.open("void main()");
    access::load(&mut writer, layout, backend, &mut prelude);
    give_birth(&mut writer, layout, family.parent, &emitters, &mut prelude);
    affect(&mut writer, &affectors, family, &mut prelude);
    access::store(&mut writer, layout, backend);
    writer.out.close("");
    let (faults, has_loops) = (writer.guards.faults.take().unwrap_or_default(), writer.guards.has_loops);
    let mut shader = writer.finish(&prelude);
    let (vertex, fragment) = match backend {
        Backend::PingPong => (cover(), shader),
        // OpenGL ES links no program without a fragment shader.
        Backend::Feedback => {
            program.captured = (0..layout.textures()).map(access::captured).collect();
            (shader, Shader::generated("void main() {}\n"))
        }
        Backend::Compute => {
            shader.text = shader.text.replacen("330", "430", 1);
            (Shader::default(), shader)
        }
    };
    Program { vertex, fragment, faults, has_loops, ..program }
}

fn give_birth(
    writer: &mut Writer,
    layout: &Layout,
    parent: Option<&Layout>,
    emitters: &[(&Emission, Pass)],
    prelude: &mut Lines,
) {
    writer.out.line(format!("_gr_dt = {CLOCK}.y;"));
    let uses_chance = emitters.iter().any(|(emission, _)| emission.mode == Mode::Chance);
    let is_fed: Vec<_> = emitters.iter().map(|(emission, _)| emission.parent.is_some()).collect();
    let tests = match parent {
        Some(parent) => events::allocate(writer, parent, &is_fed, prelude),
        None if uses_chance => emitters.iter().map(|(_, pass)| by_chance(writer, pass, prelude)).collect(),
        None => emitters.iter().map(|(_, pass)| from_ring(writer, pass, prelude)).collect(),
    };
    let mut births: Vec<_> = emitters.iter().map(|(_, pass)| pass).zip(tests).collect();
    if !uses_chance {
        // When the ring comes round within one step, the later entry's birth is the one that stays.
        births.reverse();
    }
    for (position, (pass, (test, clock))) in births.iter().enumerate() {
        let head = format!("if (_gr_slot < {CAPACITY} && {test})");
        if position == 0 {
            writer.out.open(head)
        } else {
            writer.out.reopen(&format!("else {head}"), None)
        }
        writer.out.line(clock);
        writer.out.line(writer.birth(layout));
        run(writer, pass);
    }
    if !births.is_empty() {
        writer.out.close("");
    }
    if parent.is_some() {
        writer.out.line(format!("{} = float(_gr_ring);", writer.attribute(events::CURSOR)));
    }
}

fn affect(writer: &mut Writer, affectors: &[Pass], family: &Family, prelude: &mut Lines) {
    writer.out.line(format!("_gr_time = {CLOCK}.x;"));
    if !family.children.is_empty() {
        writer.out.line(format!("bool _gr_lived = {};", writer.is_alive()));
    }
    for pass in affectors {
        writer.out.open(format!("if ({})", writer.is_alive()));
        run(writer, pass);
        writer.out.close("");
    }
    family.children.iter().for_each(|feed| feed.count(writer, prelude));
}

fn run(writer: &mut Writer, pass: &Pass) {
    for line in seed(writer, &format!("{}u", 2 * pass.index)).iter().chain(&pass.calls) {
        writer.out.line(line);
    }
}

/// The test of whether the emitter gives birth in this slot, and the statements that then set the clock.
fn by_chance(writer: &mut Writer, pass: &Pass, prelude: &mut Lines) -> (String, String) {
    let chance = uniforms::chance(pass.index);
    prelude.line(format!("uniform float {chance};"));
    writer.needs.insert(support::HASH);
    let roll = format!("_gr_fraction(_gr_stream({KEY}, _gr_slot, {}u))", 2 * pass.index + 1);
    (format!("!({}) && {roll} < {chance}", writer.is_alive()), format!("_gr_time = {CLOCK}.x - {CLOCK}.y;"))
}

fn from_ring(writer: &mut Writer, pass: &Pass, prelude: &mut Lines) -> (String, String) {
    let (births, timing, turn) =
        (uniforms::births(pass.index), uniforms::timing(pass.index), format!("_gr_turn{}", pass.index));
    prelude.line(format!("uniform ivec2 {births};\nuniform vec3 {timing};"));
    writer.out.line(format!("int {turn} = _gr_slot - {births}.x + (_gr_slot < {births}.x ? {CAPACITY} : 0);"));
    (format!("{turn} < {births}.y"), birth_clock(&timing, &turn))
}

/// Sets `time` and `dt` for the step's birth number `turn`.
pub(super) fn birth_clock(timing: &str, turn: &str) -> String {
    let delay = format!("float({turn}) * {timing}.z");
    format!("_gr_time = {timing}.x + {delay};\n_gr_dt = max({timing}.y - {delay}, 0.0);")
}
