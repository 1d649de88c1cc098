//! The colour of a square.

/// The colour of every square.
@param vec4 quad_color = vec4(0.45, 0.8, 1.0, 0.8) @color
@declare out vec4 fragment;

fragment = quad_color;
