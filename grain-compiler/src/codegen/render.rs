//! The two shaders of a renderer.

use super::faults::{Fault, Guards};
use super::layout::{Layout, Placement};
use super::lines::Lines;
use super::names::Namer;
use super::plan::{Build, Program, RenderPlan};
use super::source_map::Shader;
use super::step::{declare_builtins, seed};
use super::target::Backend;
use super::uniforms::{CLOCK, FIRST, SHIFT};
use super::writer::Writer;
use crate::effect::{Blend, EffectSystem, Entry, Role, Shape};
use crate::ir::{Storage, SymbolId, UnitId};
use crate::types::Type;
use crate::{Stage, System};

/// Outside the view on every driver. A `w` of 0 is not: it leaves the origin's clipping undefined.
const HIDDEN: &str = "gl_Position = vec4(2.0, 2.0, 2.0, 1.0);";

/// What the `.vsh` passes to the `.fsh` for Grain: the attributes that the `.fsh` uses, and the slot.
pub(super) struct Varyings<'a> {
    attributes: Vec<&'a Placement>,
    has_slot: bool,
}

impl<'a> Varyings<'a> {
    pub fn of(system: &System, fragment: Option<UnitId>, layout: &'a Layout) -> Self {
        let used = fragment.map(|unit| system.attributes_used(unit, |_| true)).unwrap_or_default();
        let needs_slot = |reference: &crate::Reference| match reference.target {
            crate::Target::Variable(variable) => variable.name == "particle_id",
            crate::Target::Function(function, _) => function.draws_random_number(),
            crate::Target::Symbol(_) => false,
        };
        Self {
            attributes: layout.attributes.iter().filter(|placement| used.contains(placement.name.as_str())).collect(),
            has_slot: fragment.is_some_and(|unit| system[unit].checked.references.iter().any(needs_slot)),
        }
    }

    /// Each varying's declaration after its direction, and the variable at both of its ends.
    fn list(&self, writer: &Writer) -> Vec<(Type, String, String)> {
        let attribute = |placement: &&Placement| {
            (placement.ty(), format!("_gr_flat{}", placement.offset), writer.attribute(&placement.name))
        };
        let slot = self.has_slot.then(|| (Type::INT, "_gr_flat_slot".to_owned(), "_gr_slot".to_owned()));
        self.attributes.iter().map(attribute).chain(slot).collect()
    }

    /// Writes the rest of a vertex shader's `main`, once the particle is loaded.
    pub fn run_vertex(&self, writer: &mut Writer, calls: &[String], prelude: &mut Lines) {
        writer.out.open(format!("if ({})", writer.is_alive()));
        for (ty, varying, variable) in self.list(writer) {
            prelude.line(format!("flat out {ty} {varying};"));
            writer.out.line(format!("{varying} = {variable};"));
        }
        writer.out.line(calls.join("\n"));
        writer.out.line(format!("if (gl_Position.w == 0.0) {HIDDEN}"));
        writer.out.close("");
    }

    pub fn receive(&self, writer: &mut Writer, prelude: &mut Lines) {
        for (ty, varying, variable) in self.list(writer) {
            prelude.line(format!("flat in {ty} {varying};"));
            writer.out.line(format!("{variable} = {varying};"));
        }
    }
}

pub(super) fn open_main(writer: &mut Writer, stage: Stage) {
    writer.out.open("void main()");
    if stage == Stage::Vertex {
        writer.out.line(HIDDEN);
    }
}

/// A number that differs from pixel to pixel, so that a `.fsh` draws different random numbers at each.
pub(super) const PIXEL: &str = "(uint(gl_FragCoord.y) * 65537u + uint(gl_FragCoord.x))";

/// The `in vec2` at location 0, or the only `in vec2` if that has no location.
fn corner_input(system: &System, vertex: UnitId) -> Option<SymbolId> {
    let inputs = system.globals(vertex, Storage::In);
    let location =
        |id: SymbolId| system.symbols[id].qualifiers().and_then(|qualifiers| qualifiers.layout_value("location"));
    let corners =
        || inputs.iter().copied().filter(|&id| system.symbols[id].ty.is_floats() && system.symbols[id].ty.is_vector());
    corners().find(|&id| location(id) == Some(0)).or_else(|| corners().find(|&id| location(id).is_none()))
}

struct Renderer<'a> {
    system: &'a System,
    entry: &'a Entry,
    index: usize,
    layout: &'a Layout,
    varyings: Varyings<'a>,
    names: Namer,
    program: Program,
    rounds: Option<u32>,
    /// Those of all the effect's renderers so far.
    faults: &'a mut Vec<Fault>,
    build: Build,
    backend: Backend,
}

/// None for an entry that is not a renderer.
pub(super) fn plan(
    system: &EffectSystem,
    index: usize,
    layout: &Layout,
    rounds: Option<u32>,
    faults: &mut Vec<Fault>,
    build: Build,
    backend: Backend,
) -> Option<RenderPlan> {
    let (entry, system) = (&system.entries[index], &system.linked);
    let (&Role::Renderer { shape, blend }, &[(vertex, _), (fragment, _)]) = (&entry.table.role, &entry.chain[..])
    else {
        return None;
    };
    let corner = corner_input(system, vertex);
    let shape = shape.unwrap_or(if corner.is_some() { Shape::Quad } else { Shape::Point });
    let varyings = Varyings::of(system, Some(fragment), layout);
    let mut renderer = Renderer {
        system,
        entry,
        index,
        layout,
        varyings,
        names: Namer::linked(),
        program: Program::default(),
        rounds,
        faults,
        build,
        backend,
    };
    let (vertex, fragment) = (renderer.vertex(shape, corner), renderer.fragment(fragment));
    let blend = if build == Build::Traced { Blend::None } else { blend };
    Some(RenderPlan { program: Program { vertex, fragment, ..renderer.program }, shape, blend })
}

impl Renderer<'_> {
    fn guards(&mut self) -> Guards {
        let faults = (self.build == Build::Traced).then(|| std::mem::take(self.faults));
        Guards { rounds: self.rounds, has_loops: false, faults }
    }

    fn vertex(&mut self, shape: Shape, corner: Option<SymbolId>) -> Shader {
        let guards = self.guards();
        let mut writer = Writer::new(self.system, &mut self.names);
        (writer.guards, writer.computes_formulas) = (guards, self.build == Build::Exported);
        let mut prelude = Lines::default();
        declare_builtins(&mut writer, &mut prelude);
        writer.spellings.extend([("gl_InstanceID", "_gr_slot"), ("gl_VertexID", "_gr_corner")]);
        writer.computed.extend(corner);
        writer.declare_particle(self.layout, &mut prelude);
        let is_buffer = self.backend == Backend::Feedback;
        let load = if is_buffer {
            writer.declare_inputs(self.layout, &mut prelude)
        } else {
            writer.declare_fetch(self.layout, &mut prelude);
            format!("{} = _gr_fetch(ivec2(_gr_slot & ((1 << {SHIFT}) - 1), _gr_slot >> {SHIFT}));", writer.particle)
        };
        prelude.line(format!("uniform int {FIRST};\nint _gr_corner;"));
        let mut calls = writer.entry(self.entry, self.index, |stage| stage == Stage::Vertex, &mut self.program);
        calls.splice(0..0, seed(&writer, &format!("{}u", 2 * self.index)));

        // One draw call for many particles is much faster than an instance for each.
        let (particle, which, position) = match shape {
            Shape::Point => ("gl_VertexID", "0", "0.0, 0.0"),
            Shape::Triangle => (
                "gl_VertexID / 3",
                "gl_VertexID % 3",
                "_gr_corner == 2 ? 0.0 : float(_gr_corner * 2 - 1) * 1.7320508, _gr_corner == 2 ? 2.0 : -1.0",
            ),
            Shape::Quad => (
                "(gl_VertexID >> 2)",
                "gl_VertexID & 3",
                "float((_gr_corner & 1) * 2 - 1), float((_gr_corner & 2) - 1)",
            ),
        };
        // The corners of a shape can share a buffer's values only as an instance.
        let (particle, which) =
            if is_buffer && shape != Shape::Point { ("gl_InstanceID", "gl_VertexID") } else { (particle, which) };
        writer.end_scripts();
        open_main(&mut writer, Stage::Vertex);
        if shape == Shape::Point {
            writer.out.line("gl_PointSize = 1.0;");
        }
        writer.out.line(format!(
            "_gr_slot = {FIRST} + {particle};\n_gr_corner = {which};\n_gr_time = {CLOCK}.x;\n_gr_dt = {CLOCK}.y;"
        ));
        writer.out.line(load);
        if let Some(corner) = corner {
            let (name, ty) = (writer.name(corner), self.system.symbols[corner].ty);
            let rest = ["", ", 0.0", ", 0.0, 1.0"][ty.components() - 2];
            writer.out.line(format!("{name} = {ty}({position}{rest});"));
        }
        writer.forget_fault();
        self.varyings.run_vertex(&mut writer, &calls, &mut prelude);
        writer.pass_fault_on(position, &mut prelude);
        writer.out.close("");
        writer.guards.hand_over(&mut self.program, self.faults);
        writer.finish(&prelude)
    }

    fn fragment(&mut self, unit: UnitId) -> Shader {
        let guards = self.guards();
        let mut writer = Writer::new(self.system, &mut self.names);
        (writer.guards, writer.computes_formulas) = (guards, self.build == Build::Exported);
        if self.build == Build::Traced {
            writer.computed.extend(self.system.globals(unit, Storage::Out));
        }
        let mut prelude = Lines::default();
        declare_builtins(&mut writer, &mut prelude);
        writer.declare_particle(self.layout, &mut prelude);
        let mut calls = writer.entry(self.entry, self.index, |stage| stage == Stage::Fragment, &mut self.program);
        calls.splice(0..0, seed(&writer, &format!("{}u + ({PIXEL} << 8u)", 2 * self.index + 1)));
        writer.end_scripts();
        open_main(&mut writer, Stage::Fragment);
        writer.out.line(format!("_gr_time = {CLOCK}.x;\n_gr_dt = {CLOCK}.y;"));
        self.varyings.receive(&mut writer, &mut prelude);
        writer.receive_fault(&mut prelude);
        writer.out.line(calls.join("\n"));
        writer.draw_fault();
        writer.out.close("");
        writer.guards.hand_over(&mut self.program, self.faults);
        writer.finish(&prelude)
    }
}
