@attribute vec2 position
@declare uniform mat4 uMVP;

gl_Position = uMVP * vec4(position, 0.0, 1.0);
