//! Draws an image, turned by each particle's `angle`.

/// In radians.
@attribute float angle = 0.0
@attribute vec2 position
/// The radius, in world units.
@attribute float size = 4.0
@declare layout(location = 0) in vec2 corner;
@declare uniform mat4 uMVP;
@declare out vec2 offset;

offset = corner;
vec2 turned = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * corner;
gl_Position = uMVP * vec4(position + turned * size, 0.0, 1.0);
