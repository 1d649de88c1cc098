//! The GLSL that holds a particle, and moves it between that and the state's `vec4`s.

use super::expression::literal;
use super::layout::{Layout, Placement};
use super::lines::Lines;
use super::uniforms;
use super::writer::Writer;
use crate::types::Type;

impl Writer<'_> {
    /// Declares the particle's struct and variable.
    pub fn declare_particle(&self, layout: &Layout, out: &mut Lines) {
        self.declare_struct("_gr_Particle", layout, out);
        out.line(format!("_gr_Particle {};", self.particle));
    }

    pub fn declare_struct(&self, name: &str, layout: &Layout, out: &mut Lines) {
        out.open(format!("struct {name}"));
        for placement in &layout.attributes {
            out.line(format!("{} {};", placement.ty(), self.names.member(&placement.name)));
        }
        out.close(";");
    }

    /// Declares the state textures and `_gr_fetch`, which reads the particle at a texel.
    pub fn declare_fetch(&self, layout: &Layout, out: &mut Lines) {
        declare_reader(["_gr_Particle", "_gr_fetch", uniforms::STATE], layout, |_| true, out);
    }

    /// Declares the state as vertex inputs, for transform feedback. Returns the statement that loads the particle.
    pub fn declare_inputs(&self, layout: &Layout, out: &mut Lines) -> String {
        (0..layout.textures()).for_each(|part| out.line(format!("layout(location = {part}) in vec4 _gr_in{part};")));
        format!("{} = _gr_Particle({});", self.particle, unpacked(layout, |part| format!("_gr_in{part}")))
    }

    /// The statement that gives every attribute its default.
    pub fn birth(&self, layout: &Layout) -> String {
        let default = |placement: &Placement| {
            let numbers: Vec<_> = placement.default.iter().map(|&number| literal(number.into(), Type::FLOAT)).collect();
            construct(placement.ty(), &numbers)
        };
        format!(
            "{} = _gr_Particle({});",
            self.particle,
            layout.attributes.iter().map(default).collect::<Vec<_>>().join(", ")
        )
    }

    /// The particle as one `vec4` for each texture.
    pub fn packed(&self, layout: &Layout) -> Vec<String> {
        let mut parts = vec![Vec::new(); layout.textures()];
        for placement in &layout.attributes {
            let mut done = 0;
            for (texture, channels) in layout.places(placement) {
                let whole = self.attribute(&placement.name);
                let components = &"xyzw"[done..done + channels.len()];
                parts[texture].push(if channels.len() == placement.size() {
                    whole
                } else {
                    format!("{whole}.{components}")
                });
                done += channels.len();
            }
        }
        for (values, floats) in parts.iter_mut().zip(layout.parts()) {
            values.extend((floats.len()..4).map(|_| "0.0".to_owned()));
        }
        parts.iter().map(|parts| construct(Type::floats(4), parts)).collect()
    }

    pub fn is_alive(&self) -> String {
        format!("{} > 0.0", self.attribute("life"))
    }
}

/// Declares `textures`, and a function that reads a struct from them at a texel.
pub(super) fn declare_reader(
    [ty, function, textures]: [&str; 3],
    layout: &Layout,
    is_read: impl Fn(usize) -> bool,
    out: &mut Lines,
) {
    out.line(format!("uniform sampler2D {textures}[{}];", layout.textures()));
    out.open(format!("{ty} {function}(ivec2 texel)"));
    for texture in 0..layout.textures() {
        let part =
            if is_read(texture) { format!("texelFetch({textures}[{texture}], texel, 0)") } else { "vec4(0.0)".into() };
        out.line(format!("vec4 part{texture} = {part};"));
    }
    out.line(format!("return {ty}({});", unpacked(layout, |texture| format!("part{texture}"))));
    out.close("");
}

/// Every attribute, made from the state's `vec4`s.
pub(super) fn unpacked(layout: &Layout, part: impl Fn(usize) -> String) -> String {
    let attribute = |placement: &Placement| {
        let pieces: Vec<_> = layout
            .places(placement)
            .iter()
            .map(|(texture, channels)| format!("{}.{channels}", part(*texture)))
            .collect();
        construct(placement.ty(), &pieces)
    };
    layout.attributes.iter().map(attribute).collect::<Vec<_>>().join(", ")
}

/// `parts` have exactly the components of `ty` between them.
fn construct(ty: Type, parts: &[String]) -> String {
    match parts {
        [whole] => whole.clone(),
        _ => format!("{ty}({})", parts.join(", ")),
    }
}
