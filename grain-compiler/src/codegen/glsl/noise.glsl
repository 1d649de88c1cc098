// One corner's share of gradient noise: the slope in xyz and the value in w.
vec4 _gr_corner_share(vec3 point, vec3 corner) {
    vec3 cell = floor(point);
    vec3 inside = point - cell;
    uvec3 spread = uvec3(ivec3(cell + corner)) * uvec3(2654435761u, 2246822519u, 3266489917u);
    uint bits = _gr_scramble(spread.x + spread.y + spread.z + 374761393u);
    vec3 gradient = vec3(uvec3(bits, bits >> 10u, bits >> 20u) & uvec3(1023u)) / 511.5 - 1.0;
    vec3 ease = inside * inside * inside * (inside * (inside * 6.0 - 15.0) + 10.0);
    vec3 weights = mix(1.0 - ease, ease, corner);
    vec3 slopes = 30.0 * inside * inside * (inside - 1.0) * (inside - 1.0) * (2.0 * corner - 1.0);
    float weight = weights.x * weights.y * weights.z;
    float value = dot(gradient, inside - corner);
    return vec4(gradient * weight + value * slopes * weights.yzx * weights.zxy, value * weight);
}
vec4 _gr_layer(vec3 point, float z) {
    return _gr_corner_share(point, vec3(0.0, 0.0, z)) + _gr_corner_share(point, vec3(1.0, 0.0, z))
        + _gr_corner_share(point, vec3(0.0, 1.0, z)) + _gr_corner_share(point, vec3(1.0, 1.0, z));
}
vec4 _gr_field(vec3 point) { return _gr_layer(point, 0.0) + _gr_layer(point, 1.0); }
float _gr_noise(vec2 point) { return clamp(1.4 * _gr_layer(vec3(point, 0.0), 0.0).w, -1.0, 1.0); }
float _gr_noise(vec3 point) { return clamp(1.3 * _gr_field(point).w, -1.0, 1.0); }
