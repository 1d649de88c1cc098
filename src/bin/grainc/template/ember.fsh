//! A soft dot that fades in its last second.

@param vec3 tint = vec3(1.0, 0.45, 0.12) @color
@declare in vec2 offset;
@declare out vec4 fragment;

fragment = vec4(tint, min(life, 1.0) * max(1.0 - length(offset), 0.0));
