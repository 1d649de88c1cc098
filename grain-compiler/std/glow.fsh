//! The falloff of a glow.

/// It multiplies the opacity.
@param float brightness = 1.0 @range(0, 4)
/// Red, green, blue and opacity.
@attribute vec4 color = vec4(1.0)
/// It multiplies the opacity of `color`.
@attribute float opacity = 1.0
@declare in vec2 offset;
@declare out vec4 fragment;

float fade = max(1.0 - length(offset), 0.0);
fragment = vec4(color.rgb, color.a * opacity * brightness * fade * fade);
