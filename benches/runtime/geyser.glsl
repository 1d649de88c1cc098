// The arithmetic of examples/geyser.
PARAM vec2 lifetime = vec2(19.0, 28.5), speeds = vec2(18.0, 21.0), angles = radians(vec2(72.0, 108.0));
PARAM vec2 origin = vec2(0.0), pull = vec2(0.0, -1.98);

void emit(out vec4 state, out float life) {
    life = mix(lifetime.x, lifetime.y, draw());
    float speed = mix(speeds.x, speeds.y, draw()), angle = mix(angles.x, angles.y, draw());
    state = vec4(origin, speed * cos(angle), speed * sin(angle));
}

void affect(inout vec4 state, inout float life) {
    state.zw += pull * dt;
}
