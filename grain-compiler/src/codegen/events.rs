//! Sub-emitters. A parent's step leaves each particle's events in a hidden attribute, a prefix sum numbers them in
//! slot order, and each newborn child finds its parent in the sums.

use super::layout::Layout;
use super::lines::Lines;
use super::plan::{ParentPlan, Program};
use super::source_map::Shader;
use super::state::declare_reader;
use super::step::cover;
use super::uniforms::{self, CAPACITY, CLOCK, PARENT_SIZE, PARENT_STATE};
use super::writer::Writer;
use crate::Effect;
use crate::effect::{Entry, Mode};

/// The hidden attribute in which every slot of a child keeps the ring's next slot, which only the GPU knows.
pub(super) const CURSOR: &str = "_gr_cursor";
const SUMS: &str = include_str!("glsl/sums.glsl");

/// A sub-emitter.
pub(super) struct Feed<'a> {
    pub parent: usize,
    pub system: usize,
    pub emitter: usize,
    entry: &'a Entry,
}

pub(super) fn feeds(effect: &Effect) -> Vec<Feed<'_>> {
    let mut feeds = Vec::new();
    for (system, child) in effect.systems.iter().enumerate() {
        let fed = child
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.table.role.emission().is_some_and(|emission| emission.parent.is_some()));
        feeds.extend(fed.filter_map(|(emitter, entry)| Some(Feed { parent: child.parent?, system, emitter, entry })));
    }
    feeds
}

impl Feed<'_> {
    /// The whole part of this attribute counts the step's events. It is -1 while a condition stays true.
    pub fn attribute(&self) -> String {
        format!("_gr_events{}x{}", self.system, self.emitter)
    }

    /// Ends the parent's step. `_gr_lived` says whether the particle was alive before the affectors.
    pub fn count(&self, writer: &mut Writer, prelude: &mut Lines) {
        let (events, is_alive) = (writer.attribute(&self.attribute()), writer.is_alive());
        let count = if self.entry.table.role.emission().is_some_and(|emission| emission.mode == Mode::Rate) {
            let rate = uniforms::child_rate(self.system, self.emitter);
            prelude.line(format!("uniform float {rate};"));
            // A new particle starts a little ahead, so that rounding cannot put off a birth that is due.
            format!("{is_alive} ? ({events} == 0.0 ? 0.001 : fract({events})) + {rate} * _gr_dt : 0.0")
        } else if let Some(condition) = &self.entry.condition {
            let own = std::mem::replace(&mut writer.parent, writer.particle.clone());
            let test = writer.value(&condition.expr);
            writer.parent = own;
            format!("_gr_lived && ({test}) ? ({events} == 0.0 ? 1.0 : -1.0) : 0.0")
        } else {
            format!("float(_gr_lived && !({is_alive}))")
        };
        writer.out.line(format!("{events} = {count};"));
    }
}

/// `feeds` are those of one child.
pub(super) fn parent_plan(index: usize, layout: &Layout, feeds: &[&Feed]) -> ParentPlan {
    let channel = |channel: usize| {
        let placement = feeds.get(channel).and_then(|feed| layout.find(&feed.attribute()));
        placement.map_or("0.0".to_owned(), |placement| {
            let (texture, component) = layout.places(placement)[0];
            format!("texelFetch({PARENT_STATE}[{texture}], texel, 0).{component}")
        })
    };
    let program = |text: String| Program { vertex: cover(), fragment: Shader::generated(&text), ..Program::default() };
    let head = "layout(location = 0) out vec4 _gr_out;\n";
    let count = format!(
        "{head}uniform sampler2D {PARENT_STATE}[{}];\nvoid main() {{\n    ivec2 texel = ivec2(gl_FragCoord.xy);\n    _gr_out = floor(max(vec4({}), 0.0));\n}}\n",
        layout.textures(),
        [0, 1, 2, 3].map(channel).join(", ")
    );
    ParentPlan {
        index,
        count: program(count),
        sum: program(format!("{head}{SUMS}{}", include_str!("glsl/sum_pass.glsl"))),
    }
}

/// The child's side. `emitters` says of each whether it has a parent. Returns each one's test for a birth in this slot,
/// and the statements that prepare that birth.
pub(super) fn allocate(
    writer: &mut Writer,
    parent: &Layout,
    emitters: &[bool],
    prelude: &mut Lines,
) -> Vec<(String, String)> {
    prelude.line(SUMS.trim_end());
    writer.declare_struct("_gr_Parent", parent, prelude);
    declare_reader(["_gr_Parent", "_gr_fetch_parent", PARENT_STATE], parent, |_| true, prelude);
    prelude.line(format!("_gr_Parent {};", writer.parent));
    writer.out.line(format!("vec4 _gr_totals = _gr_sum({PARENT_SIZE}.x - 1);\nint _gr_before0 = 0;"));
    let (mut births, mut channel) = (Vec::new(), 0);
    for (index, &is_fed) in emitters.iter().enumerate() {
        let (each, timing, next) = (uniforms::births(index) + ".y", uniforms::timing(index), index + 1);
        prelude.line(format!("uniform ivec2 {};\nuniform vec3 {timing};", uniforms::births(index)));
        let turn = format!("(_gr_turn - _gr_before{index})");
        let (count, prepare) = if is_fed {
            let find = format!("_gr_fetch_parent(_gr_parent_texel(_gr_owner({channel}, {turn} / {each})))");
            // Five such counts must fit in an `int`.
            let count = format!("min(int(_gr_totals[{channel}]), 0x10000000 / max({each}, 1)) * {each}");
            channel += 1;
            (count, format!("{} = {find};\n_gr_time = {CLOCK}.x;\n_gr_dt = 0.0;", writer.parent))
        } else {
            (each, super::step::birth_clock(&timing, &turn))
        };
        writer.out.line(format!("int _gr_before{next} = _gr_before{index} + {count};"));
        births.push((format!("_gr_turn >= _gr_before{index} && _gr_turn < _gr_before{next}"), prepare));
    }
    let (total, cursor) = (format!("_gr_before{}", emitters.len()), writer.attribute(CURSOR));
    writer.out.line(format!(
        "int _gr_ring = int({cursor}) % {CAPACITY};\nint _gr_turn = (_gr_slot - _gr_ring + {CAPACITY}) % {CAPACITY};"
    ));
    // When the ring comes round within one step, the slot's last birth is the one that stays.
    writer.out.line(format!("_gr_turn += max({total} - 1 - _gr_turn, 0) / {CAPACITY} * {CAPACITY};\n_gr_ring = (_gr_ring + {total}) % {CAPACITY};"));
    births
}
