#version 330 core
// One step of examples/rain, written by hand. The first texture has position and velocity, the second life.
uniform sampler2D motion, lives;
uniform uint key;
layout(location = 0) out vec4 next_motion;
layout(location = 1) out float next_life;
const float dt = 0.05;

uint bits;
float draw() {
    bits = (bits ^ (bits >> 15u)) * 2246822519u + 1u;
    return float(int(bits >> 8u)) / 16777216.0;
}

void deflect(vec2 center, inout vec4 state, inout float life) {
    vec2 outward = state.xy - center;
    float square = dot(outward, outward), approach = dot(outward, state.zw);
    if (square < 900.0 && approach < 0.0) {
        state.zw = (state.zw - outward * (2.0 * approach / square)) / 3.0;
        life *= 0.5;
    }
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec4 state = texelFetch(motion, texel, 0);
    float life = texelFetch(lives, texel, 0).r;
    bits = (uint(texel.y << 12 | texel.x) + key) * 2654435761u;
    if (life <= 0.0 && draw() < 0.5) {
        life = mix(23.0, 29.0, draw());
        state = vec4((draw() - 0.5) * 800.0, 300.0, (draw() - 0.5) * 3.1, 0.0);
    }
    if (life > 0.0) {
        state.xy += state.zw * dt;
        deflect(vec2(float(key & 1u) * 1e-3), state, life);
        deflect(vec2(0.0), state, life);
        state.w -= 1.8 * dt;
        life -= dt;
    }
    next_motion = state;
    next_life = life;
}
