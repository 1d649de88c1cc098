// The output permutation of a 32-bit PCG generator.
uint _gr_scramble(uint state) {
    uint word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}
float _gr_fraction(uint bits) {
    return float(int(bits >> 8u)) * (1.0 / 16777216.0);
}
// Each key multiplies the slots by another odd number, so no step's numbers are another's moved along.
uint _gr_stream(uvec2 key, int slot, uint pass) {
    return _gr_scramble((uint(slot) + key.x) * key.y + pass * 2654435769u);
}
