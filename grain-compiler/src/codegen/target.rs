//! What a plan's shaders run on.

use super::source_map::Shader;

/// How the state is stored and stepped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    /// A fragment shader reads one set of textures and writes another. It can do everything.
    #[default]
    PingPong,
    /// A vertex shader reads one buffer and writes another, from which the renderers draw.
    Feedback,
    /// A compute shader changes one set of textures in place.
    Compute,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Target {
    pub backend: Backend,
    /// OpenGL ES 3.0.
    pub is_embedded: bool,
}

impl Backend {
    pub fn name(self) -> &'static str {
        match self {
            Backend::PingPong => "pingpong",
            Backend::Feedback => "feedback",
            Backend::Compute => "compute",
        }
    }
}

impl Shader {
    /// The same shader in GLSL ES 3.00. The checked tree has every conversion written out, so only the head differs.
    pub(super) fn embed(&mut self) {
        const PRECISION: &str = "precision highp float; precision highp int; precision highp sampler2D;\n";
        let Some(rest) = self.text.strip_prefix("#version 330 core\n") else { return };
        // Extensions must come before anything else.
        let head = rest.find("#line 2\n").filter(|&end| rest[..end].contains("#extension")).unwrap_or(0);
        self.text = format!("#version 300 es\n{}{PRECISION}#line 2\n{}", &rest[..head], &rest[head..]);
    }
}
