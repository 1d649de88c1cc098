//! Draws each particle stretched along its velocity.

/// The streak covers the way of this many seconds.
@param float streak_time = 0.05 @range(0, 0.5)
@attribute vec3 velocity
@attribute vec3 position
/// The radius, in world units.
@attribute float size = 4.0
@declare layout(location = 0) in vec2 corner;
@declare uniform mat4 uMVP;
@declare out vec2 offset;

offset = corner;
float speed = length(velocity);
vec3 along = speed > 1e-6 ? velocity / speed : vec3(1.0, 0.0, 0.0);
vec3 across = cross(along, vec3(uMVP[0].z, uMVP[1].z, uMVP[2].z));
across /= max(length(across), 1e-12);
vec3 tail = velocity * streak_time * (1.0 - corner.x) / 2.0;
gl_Position = uMVP * vec4(position - tail + (along * corner.x + across * corner.y) * size, 1.0);
