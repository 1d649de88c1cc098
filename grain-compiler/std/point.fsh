//! The colour of a dot.

/// The colour of every dot.
@param vec4 point_color = vec4(0.45, 0.8, 1.0, 0.8) @color
@declare out vec4 fragment;

fragment = point_color;
