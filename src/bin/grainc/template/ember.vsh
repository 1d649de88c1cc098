//! Draws each spark as a small square, which the .fsh rounds.

/// The radius of a spark, in world units.
@param float size = 4.0 @range(1, 20)
@declare layout(location = 0) in vec2 corner;
@declare uniform mat4 uMVP;
@declare out vec2 offset;

offset = corner;
gl_Position = uMVP * vec4(position + corner * size, 0.0, 1.0);
