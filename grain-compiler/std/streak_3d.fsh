//! A streak that fades towards its tail.

/// Red, green, blue and opacity.
@attribute vec4 color = vec4(1.0)
/// It multiplies the opacity of `color`.
@attribute float opacity = 1.0
@declare in vec2 offset;
@declare out vec4 fragment;

fragment = vec4(color.rgb, color.a * opacity * (1.0 - offset.y * offset.y) * (offset.x + 1.0) / 2.0);
