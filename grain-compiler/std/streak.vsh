//! Draws each particle stretched along its velocity.

/// The streak covers the way of this many seconds.
@param float streak_time = 0.05 @range(0, 0.5)
@attribute vec2 velocity
@attribute vec2 position
/// The radius, in world units.
@attribute float size = 4.0
@declare layout(location = 0) in vec2 corner;
@declare uniform mat4 uMVP;
@declare out vec2 offset;

offset = corner;
float speed = length(velocity);
vec2 along = speed > 1e-6 ? velocity / speed : vec2(1.0, 0.0);
vec2 across = vec2(-along.y, along.x);
vec2 tail = velocity * streak_time * (1.0 - corner.x) / 2.0;
gl_Position = uMVP * vec4(position - tail + (along * corner.x + across * corner.y) * size, 0.0, 1.0);
