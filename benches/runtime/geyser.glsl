// The arithmetic of examples/geyser.

void emit(out vec4 state, out float life) {
    life = mix(19.0, 28.5, draw());
    float speed = mix(18.0, 21.0, draw()), angle = mix(radians(72.0), radians(108.0), draw());
    state = vec4(0.0, 0.0, speed * cos(angle), speed * sin(angle));
}

void affect(inout vec4 state, inout float life) {
    state.w -= 1.98 * dt;
}
