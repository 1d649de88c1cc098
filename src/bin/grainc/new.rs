//! `grainc new`

use std::fs;
use std::path::Path;

use crate::outcome::{Failure, Outcome, cannot, print};

const EFFECT: &str = include_str!("template/effect.toml");
const SCRIPTS: [(&str, &str); 4] = [
    ("spark.emitter", include_str!("template/spark.emitter")),
    ("wind.affector", include_str!("template/wind.affector")),
    ("ember.vsh", include_str!("template/ember.vsh")),
    ("ember.fsh", include_str!("template/ember.fsh")),
];

pub fn run(directory: &Path) -> Outcome {
    let name = directory
        .file_name()
        .ok_or_else(|| Failure::Other("the name of an effect is that of a new directory".into()))?;
    let effect = format!("{}.effect.toml", name.to_string_lossy());
    fs::create_dir(directory).map_err(cannot("create", directory))?;
    let written = [(effect.as_str(), EFFECT)]
        .iter()
        .chain(&SCRIPTS)
        .try_for_each(|(file, text)| fs::write(directory.join(file), text));
    if let Err(error) = written {
        // It was made just now, so nothing of the user's is in it.
        let _ = fs::remove_dir_all(directory);
        return Err(cannot("write", directory)(error));
    }
    print(format!("Made {0}. See it with: grain-preview {0}\n", directory.display()))
}
