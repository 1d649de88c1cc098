//! The built-in variables and constants.

use crate::Stage::{self, *};
use crate::types::{Type, UNSIZED};

#[derive(Debug, PartialEq)]
pub struct Variable {
    pub name: &'static str,
    pub ty: Type,
    pub doc: &'static str,
    pub writable: bool,
    /// A constant's value.
    pub value: Option<i32>,
    stages: &'static [Stage],
}

impl Variable {
    /// `stage` is none in the expressions of an effect file.
    pub fn is_available(&self, stage: Option<Stage>) -> bool {
        stage.map_or(matches!(self.name, "time" | "mouse"), |stage| self.stages.contains(&stage))
    }

    /// Whether this is Grain's and not GLSL's.
    pub fn is_grain(&self) -> bool {
        !self.name.starts_with("gl_")
    }
}

const fn input(name: &'static str, ty: Type, stages: &'static [Stage], doc: &'static str) -> Variable {
    Variable { name, ty, doc, writable: false, value: None, stages }
}

const fn output(name: &'static str, ty: Type, stages: &'static [Stage], doc: &'static str) -> Variable {
    Variable { writable: true, ..input(name, ty, stages, doc) }
}

const fn least(name: &'static str, value: i32) -> Variable {
    Variable {
        value: Some(value),
        ..input(name, Type::INT, ALL, "A limit of the device. Grain knows its least value.")
    }
}

const fn array(element: Type, length: u32) -> Type {
    Type { base: element.base, array: Some(length) }
}

const ALL: &[Stage] = &Stage::ALL;
const VEC4: Type = Type::floats(4);

pub static VARIABLES: &[Variable] = &[
    input("dt", Type::FLOAT, ALL, "The seconds that this step covers. For a newborn particle, those since its birth."),
    input("time", Type::FLOAT, ALL, "The seconds from the start to the end of this step. In an emitter, to the birth."),
    input("particle_id", Type::INT, ALL, "The particle's slot, from 0 to `particle_count - 1`."),
    input("particle_count", Type::INT, ALL, "The number of slots in the system, living or dead."),
    input("mouse", Type::floats(2), &[], "Where the pointer is, in world units."),
    output("gl_Position", VEC4, &[Vertex], "Where the vertex is, in clip space. A `w` of 0 hides the particle."),
    output("gl_PointSize", Type::FLOAT, &[Vertex], "The width of a point, in pixels."),
    input("gl_VertexID", Type::INT, &[Vertex], "Which corner of the particle's shape this is."),
    input("gl_InstanceID", Type::INT, &[Vertex], "The particle's slot, as `particle_id`."),
    output(
        "gl_ClipDistance",
        array(Type::FLOAT, UNSIZED),
        &[Vertex, Fragment],
        "The distances to the host's clip planes.",
    ),
    input(
        "gl_FragCoord",
        VEC4,
        &[Emitter, Affector, Fragment],
        "The pixel's position, or the particle's in the state textures.",
    ),
    input("gl_FrontFacing", Type::BOOL, &[Fragment], "Whether the front of the triangle faces the camera."),
    input("gl_PointCoord", Type::floats(2), &[Fragment], "The position inside a point: 0 to 1, from its top left."),
    input("gl_PrimitiveID", Type::INT, &[Fragment], "The number of the point or triangle within the draw call."),
    output("gl_FragDepth", Type::FLOAT, &[Fragment], "Replaces the pixel's depth."),
    output("gl_FragColor", VEC4, &[Fragment], "The old way to give the colour. Prefer `@declare out vec4 NAME;`."),
    output("gl_FragData", array(VEC4, 8), &[Fragment], "The old way to give several colours."),
    input("gl_DepthRange", Type::ERROR, &[Vertex, Fragment], "The `near`, `far` and `diff` of the depth range."),
    least("gl_MaxVertexAttribs", 16),
    least("gl_MaxVertexUniformComponents", 1024),
    least("gl_MaxVaryingFloats", 60),
    least("gl_MaxVaryingComponents", 60),
    least("gl_MaxVertexOutputComponents", 64),
    least("gl_MaxGeometryInputComponents", 64),
    least("gl_MaxGeometryOutputComponents", 128),
    least("gl_MaxFragmentInputComponents", 128),
    least("gl_MaxVertexTextureImageUnits", 16),
    least("gl_MaxCombinedTextureImageUnits", 48),
    least("gl_MaxTextureImageUnits", 16),
    least("gl_MaxFragmentUniformComponents", 1024),
    least("gl_MaxDrawBuffers", 8),
    least("gl_MaxClipDistances", 8),
    least("gl_MaxGeometryTextureImageUnits", 16),
    least("gl_MaxGeometryOutputVertices", 256),
    least("gl_MaxGeometryTotalOutputComponents", 1024),
    least("gl_MaxGeometryUniformComponents", 1024),
    least("gl_MaxGeometryVaryingComponents", 64),
];
