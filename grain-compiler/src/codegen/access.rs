//! How a step loads and stores its particle, on each back end.

use super::layout::Layout;
use super::lines::Lines;
use super::state::unpacked;
use super::target::Backend;
use super::uniforms::{CAPACITY, FIRST, GROUP_SIDE, SHIFT};
use super::writer::Writer;
use crate::types::Type;

/// The output of a step with transform feedback that holds one part of the state.
pub(super) fn captured(part: usize) -> String {
    format!("_gr_out{part}")
}

/// Starts `main`.
pub(super) fn load(writer: &mut Writer, layout: &Layout, backend: Backend, prelude: &mut Lines) {
    let from_texel = format!("_gr_slot = (_gr_texel.y << {SHIFT}) + _gr_texel.x;");
    let coordinate = "_gr_coordinate = vec4(vec2(_gr_texel) + 0.5, 0.5, 1.0);";
    let lines = match backend {
        Backend::PingPong => {
            writer.declare_fetch(layout, prelude);
            prelude.line(format!("layout(location = 0) out vec4 _gr_out[{}];", layout.textures()));
            format!(
                "ivec2 _gr_texel = ivec2(gl_FragCoord.xy);\n{from_texel}\n{} = _gr_fetch(_gr_texel);",
                writer.particle
            )
        }
        Backend::Feedback => {
            let load = writer.declare_inputs(layout, prelude);
            prelude.line(format!("uniform int {FIRST};\nvec4 _gr_coordinate;"));
            for (part, floats) in layout.parts().iter().enumerate() {
                prelude.line(format!("out {} {};", Type::floats(floats.len() as u8), captured(part)));
            }
            format!(
                "_gr_slot = {FIRST} + gl_VertexID;\nivec2 _gr_texel = ivec2(_gr_slot & ((1 << {SHIFT}) - 1), _gr_slot >> {SHIFT});\n{coordinate}\n{load}"
            )
        }
        Backend::Compute => {
            prelude.line(format!(
                "layout(local_size_x = {GROUP_SIDE}, local_size_y = {GROUP_SIDE}) in;\nuniform int {FIRST};\nvec4 _gr_coordinate;"
            ));
            let mut lines = format!(
                "ivec2 _gr_texel = ivec2(gl_GlobalInvocationID.xy) + ivec2(0, {FIRST} >> {SHIFT});\n{from_texel}\n{coordinate}\n"
            );
            lines += &format!("if (_gr_slot >= {CAPACITY} || _gr_texel.x >> {SHIFT} != 0) return;\n");
            for (part, floats) in layout.parts().iter().enumerate() {
                let channels = &"rgba"[..floats.len().next_power_of_two()];
                prelude.line(format!("layout({channels}32f, binding = {part}) uniform image2D _gr_image{part};"));
                lines += &format!("vec4 _gr_in{part} = imageLoad(_gr_image{part}, _gr_texel);\n");
            }
            format!("{lines}{} = _gr_Particle({});", writer.particle, unpacked(layout, |part| format!("_gr_in{part}")))
        }
    };
    writer.out.line(lines);
}

/// Ends `main`.
pub(super) fn store(writer: &mut Writer, layout: &Layout, backend: Backend) {
    for (part, (value, floats)) in writer.packed(layout).iter().zip(layout.parts()).enumerate() {
        let used = &"rgba"[..floats.len()];
        writer.out.line(match backend {
            Backend::PingPong => format!("_gr_out[{part}] = {value};"),
            Backend::Feedback => format!("{} = ({value}).{used};", captured(part)),
            Backend::Compute => {
                format!("if (({value}).{used} != _gr_in{part}.{used}) imageStore(_gr_image{part}, _gr_texel, {value});")
            }
        });
    }
    if backend == Backend::Feedback {
        writer.out.line("gl_Position = vec4(0.0);");
    }
}
