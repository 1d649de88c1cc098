#[test]
fn the_header_is_the_generated_one() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new().with_src("src/lib.rs").with_config(config).generate().unwrap().write(&mut generated);
    if std::env::var_os("GRAIN_BLESS").is_some() {
        std::fs::write("include/grain.h", &generated).unwrap();
    }
    assert_eq!(std::fs::read_to_string("include/grain.h").unwrap(), String::from_utf8(generated).unwrap());
}
