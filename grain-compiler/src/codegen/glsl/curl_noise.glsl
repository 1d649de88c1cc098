vec2 _gr_curl_noise(vec2 point) {
    vec4 slope = _gr_layer(vec3(point, 0.0), 0.0);
    return vec2(slope.y, -slope.x);
}
vec3 _gr_curl_noise(vec3 point) {
    vec4 x = _gr_field(point);
    vec4 y = _gr_field(point + vec3(31.4, 47.7, 12.3));
    vec4 z = _gr_field(point + vec3(-23.6, 9.2, 57.8));
    return vec3(z.y - y.z, x.z - z.x, y.x - x.y);
}
