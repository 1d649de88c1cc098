//! The soft edge of a disc.

/// The share of the radius over which the edge fades.
@param float softness = 0.3 @range(0, 1)
/// Red, green, blue and opacity.
@attribute vec4 color = vec4(1.0)
/// It multiplies the opacity of `color`.
@attribute float opacity = 1.0
@declare in vec2 offset;
@declare out vec4 fragment;

float cover = clamp((1.0 - length(offset)) / max(softness, 1e-3), 0.0, 1.0);
fragment = vec4(color.rgb, color.a * opacity * cover * cover * (3.0 - 2.0 * cover));
