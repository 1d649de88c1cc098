uniform int _gr_stride;
void main() {
    int slot = (int(gl_FragCoord.y) << _gr_parent_size.y) + int(gl_FragCoord.x);
    _gr_out = _gr_sum(slot) + _gr_sum(slot - _gr_stride) + _gr_sum(slot - 2 * _gr_stride) + _gr_sum(slot - 3 * _gr_stride);
}
