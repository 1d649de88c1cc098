//! The files that a preview writes. Each is written whole or not at all.

mod dump;
mod film;
mod pictures;
mod snapshots;

pub use self::dump::dump;
pub use self::film::Film;
pub use self::pictures::{Recording, draw, write_png};
pub use self::snapshots::{load_snapshot, save_snapshot};
