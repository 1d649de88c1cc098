//! Draws a glow with a bright core, which faces the camera. Use it with `blend = "add"`.

@attribute vec3 position
/// The radius, in world units.
@attribute float size = 4.0
@declare layout(location = 0) in vec2 corner;
@declare uniform mat4 uMVP;
@declare out vec2 offset;

offset = corner;
// The first two rows of the camera's matrix point to the right and up.
vec3 right = normalize(vec3(uMVP[0].x, uMVP[1].x, uMVP[2].x));
vec3 up = normalize(vec3(uMVP[0].y, uMVP[1].y, uMVP[2].y));
vec2 reach = corner * size;
gl_Position = uMVP * vec4(position + right * reach.x + up * reach.y, 1.0);
