//! The files that a preview writes. Each is written whole or not at all.

mod dump;
mod pictures;

pub use self::dump::dump;
pub use self::pictures::{Recording, draw};
