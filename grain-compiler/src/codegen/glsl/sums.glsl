uniform sampler2D _gr_sums;
uniform ivec2 _gr_parent_size;
ivec2 _gr_parent_texel(int slot) { return ivec2(slot & ((1 << _gr_parent_size.y) - 1), slot >> _gr_parent_size.y); }
vec4 _gr_sum(int slot) { return slot < 0 ? vec4(0.0) : texelFetch(_gr_sums, _gr_parent_texel(max(slot, 0)), 0); }
// The first slot whose sum is above the event's number.
int _gr_owner(int channel, int event) {
    int low = 0;
    int high = _gr_parent_size.x - 1;
    while (low < high) {
        int middle = (low + high) >> 1;
        if (_gr_sum(middle)[channel] > float(event)) high = middle; else low = middle + 1;
    }
    return low;
}
