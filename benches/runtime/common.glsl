// What the hand-written steps share. The first texture has position and velocity, the second life.
// PARAM is `uniform` or `const`.
uniform sampler2D motion, lives;
uniform uint key;
uniform float chance;
layout(location = 0) out vec4 next_motion;
layout(location = 1) out float next_life;
PARAM float dt = 1.0;

uint bits;
float draw() {
    bits = (bits ^ (bits >> 15u)) * 2246822519u + 1u;
    return float(int(bits >> 8u)) / 16777216.0;
}

void emit(out vec4 state, out float life);
void affect(inout vec4 state, inout float life);

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec4 state = texelFetch(motion, texel, 0);
    float life = texelFetch(lives, texel, 0).r;
    bits = (uint(texel.y << 12 | texel.x) + key) * 2654435761u;
    if (life <= 0.0 && draw() < chance) emit(state, life);
    if (life > 0.0) {
        state.xy += state.zw * dt;
        affect(state, life);
        life -= dt;
    }
    next_motion = state;
    next_life = life;
}
