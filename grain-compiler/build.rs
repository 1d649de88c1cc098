//! Lists the standard library's scripts, so that adding a file to `std/` is all it takes to ship one.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=std");
    let mut names = fs::read_dir("std")?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    names.sort();
    let row = |name: &std::ffi::OsString| {
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/std/\", {name:?}))),\n")
    };
    let rows: String = names.iter().map(row).collect();
    let directory = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(directory.join("library.rs"), format!("&[{rows}]"))
}
