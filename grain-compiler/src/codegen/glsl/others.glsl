_gr_Particle _gr_other(int slot) {
    int width = textureSize(_gr_tex[0], 0).x;
    slot = clamp(slot, 0, _gr_capacity - 1);
    return _gr_fetch(ivec2(slot % width, slot / width));
}
