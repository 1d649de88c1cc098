//! The pass that asks whether any of some slots lives. It draws a sample if so, for an occlusion query to count.

use super::layout::Layout;
use super::plan::Program;
use super::source_map::Shader;
use super::step::cover;
use super::target::Backend;
use super::uniforms::{PROBE_SIDE, PROBED, SHIFT, STATE};

pub(super) fn program(layout: &Layout, backend: Backend) -> Option<Program> {
    let (part, channel) = layout.places(layout.find("life")?)[0];
    let (vertex, declarations, test) = if backend == Backend::Feedback {
        let vertex = format!(
            "layout(location = {part}) in vec4 _gr_in;
void main() {{
    gl_Position = vec4(vec3(_gr_in.{channel} > 0.0 ? 0.0 : 2.0), 1.0);
    gl_PointSize = 2.0;
}}
"
        );
        (Shader::generated(&vertex), String::new(), String::new())
    } else {
        let declarations = format!(
            "uniform sampler2D {STATE}[{}];\nuniform int {SHIFT};\nuniform ivec2 {PROBED};\n",
            layout.textures()
        );
        let test = format!(
            "    int slot = {PROBED}.x + int(gl_FragCoord.y) * {PROBE_SIDE} + int(gl_FragCoord.x);
    for (; slot < {PROBED}.y; slot += {PROBE_SIDE} * {PROBE_SIDE}) {{
        if (texelFetch({STATE}[{part}], ivec2(slot & ((1 << {SHIFT}) - 1), slot >> {SHIFT}), 0).{channel} > 0.0) break;
    }}
    if (slot >= {PROBED}.y) discard;
"
        );
        (cover(), declarations, test)
    };
    let fragment = format!(
        "{declarations}layout(location = 0) out vec4 _gr_out;\nvoid main() {{\n{test}    _gr_out = vec4(1.0);\n}}\n"
    );
    Some(Program { vertex, fragment: Shader::generated(&fragment), ..Program::default() })
}
