//! Draws each particle as a square of one colour.

@attribute vec2 position
/// From the middle of a square to its side, in world units.
@param float quad_size = 4.0 @range(0, 20)
@declare layout(location = 0) in vec2 corner;
@declare uniform mat4 uMVP;

gl_Position = uMVP * vec4(position + corner * quad_size, 0.0, 1.0);
