//! A sprite, or the frames of a flip-book over each particle's `age`.

/// The columns and rows of frames, which are read like text.
@param vec2 frames = vec2(1.0) @range(1, 16)
@attribute float age = 0.0
/// The picture.
@declare uniform sampler2D image;
/// Red, green, blue and opacity.
@attribute vec4 color = vec4(1.0)
/// It multiplies the opacity of `color`.
@attribute float opacity = 1.0
@declare in vec2 offset;
@declare out vec4 fragment;

vec2 grid = max(floor(frames), 1.0);
float frame = min(floor(age * grid.x * grid.y), grid.x * grid.y - 1.0);
vec2 cell = vec2(mod(frame, grid.x), grid.y - 1.0 - floor(frame / grid.x));
fragment = texture(image, (cell + offset * 0.5 + 0.5) / grid) * color * vec4(1.0, 1.0, 1.0, opacity);
