//! Draws each particle as a square dot of one colour, whose size does not change with the zoom.

@attribute vec2 position
/// The width of a dot, in pixels.
@param float point_size = 2.0 @range(1, 16)
@declare uniform mat4 uMVP;

gl_Position = uMVP * vec4(position, 0.0, 1.0);
gl_PointSize = point_size;
