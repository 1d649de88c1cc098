// The arithmetic of examples/rain.
uniform vec2 mouse;

void emit(out vec4 state, out float life) {
    life = mix(23.0, 29.0, draw());
    state = vec4((draw() - 0.5) * 800.0, 300.0, (draw() - 0.5) * 3.1, 0.0);
}

void deflect(vec2 center, inout vec4 state, inout float life) {
    vec2 outward = state.xy - center;
    float square = dot(outward, outward), approach = dot(outward, state.zw);
    if (square < 900.0 && approach < 0.0) {
        state.zw = (state.zw - outward * (2.0 * approach / square)) / 3.0;
        life *= 0.5;
    }
}

void affect(inout vec4 state, inout float life) {
    deflect(mouse, state, life);
    deflect(vec2(0.0), state, life);
    state.w -= 1.8 * dt;
}
