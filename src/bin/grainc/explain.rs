//! `grainc explain`

use grain_compiler::{Code, nearest};

use crate::outcome::{Failure, Outcome, print};

pub fn run(name: Option<&str>) -> Outcome {
    let Some(name) = name else {
        let line =
            |code: &Code| format!("{:24} {}\n", code.name(), code.explanation().lines().next().unwrap_or_default());
        return print(Code::ALL.iter().map(line).collect::<String>());
    };
    let code = Code::from_name(name).ok_or_else(|| {
        let meant =
            nearest(name, Code::ALL.iter().map(|code| code.name())).map(|meant| format!("did you mean `{meant}`?"));
        Failure::Other(format!(
            "there is no code `{name}`; {}",
            meant.as_deref().unwrap_or("`grainc explain` lists them")
        ))
    })?;
    print(format!("{}\n", code.explanation()))
}
