float _gr_random_range(float low, float high) { return mix(low, high, _gr_rand()); }
vec2 _gr_random_range(vec2 low, vec2 high) { return mix(low, high, _gr_rand()); }
vec3 _gr_random_range(vec3 low, vec3 high) { return mix(low, high, _gr_rand()); }
vec4 _gr_random_range(vec4 low, vec4 high) { return mix(low, high, _gr_rand()); }
