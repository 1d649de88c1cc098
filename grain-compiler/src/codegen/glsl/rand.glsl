uint _gr_random;
float _gr_rand() {
    _gr_random = _gr_random * 747796405u + 2891336453u;
    return _gr_fraction(_gr_scramble(_gr_random));
}
