// The arithmetic of examples/rain.
uniform vec2 mouse;
PARAM vec2 lifetime = vec2(23.0, 29.0), radii = vec2(30.0), rock = vec2(0.0), gravity = vec2(0.0, -1.8);
PARAM float width = 800.0, height = 300.0, drift = 3.1;

void emit(out vec4 state, out float life) {
    life = mix(lifetime.x, lifetime.y, draw());
    state = vec4((draw() - 0.5) * width, height, (draw() - 0.5) * drift, 0.0);
}

void deflect(vec2 center, float radius, inout vec4 state, inout float life) {
    vec2 outward = state.xy - center;
    float square = dot(outward, outward), approach = dot(outward, state.zw);
    if (square < radius * radius && approach < 0.0) {
        state.zw = (state.zw - outward * (2.0 * approach / square)) / 3.0;
        life *= 0.5;
    }
}

void affect(inout vec4 state, inout float life) {
    deflect(mouse, radii.x, state, life);
    deflect(rock, radii.y, state, life);
    state.zw += gravity * dt;
}
