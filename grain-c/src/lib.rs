//! The C interface. `include/grain.h` is generated from it, and its first comment is the safety contract of every
//! function here.
#![allow(clippy::missing_safety_doc)]

mod boundary;
mod bundles;
mod device;
mod effects;
