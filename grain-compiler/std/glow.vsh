//! Draws a glow with a bright core. Use it with `blend = "add"`.

@attribute vec2 position
/// The radius, in world units.
@attribute float size = 4.0
@declare layout(location = 0) in vec2 corner;
@declare uniform mat4 uMVP;
@declare out vec2 offset;

offset = corner;
gl_Position = uMVP * vec4(position + corner * size, 0.0, 1.0);
