//! The keys of an effect file. This table drives the reader's errors, and the editor's hover and completion.

#[derive(Debug)]
pub struct Key {
    pub name: &'static str,
    pub doc: &'static str,
    /// The strings that it may be, if there is a fixed list.
    pub choices: &'static [&'static str],
}

const fn key(name: &'static str, doc: &'static str) -> Key {
    Key { name, doc, choices: &[] }
}

const fn choice(name: &'static str, choices: &'static [&'static str], doc: &'static str) -> Key {
    Key { name, doc, choices }
}

const SCRIPT: Key = key("script", "The name of the script, without its extension.");
const PARAMS: Key = key(
    "params",
    "Values for the params of the script and of those it requires: numbers, arrays, or expressions over `time` and `mouse` in strings. A `sampler2D` takes the path of a PNG or JPEG.",
);

/// Each table's header, with its keys. The file's top level has an empty header.
pub static TABLES: &[(&str, &[Key])] = &[
    (
        "",
        &[
            key("step", "Simulated seconds in one step. The default is 1/60."),
            key("speed", "Simulated seconds in one real second. The default is 1."),
            key("seed", "Chooses the random numbers. The default is 0."),
            key("prewarm", "Seconds that are simulated before the first step, so that the effect starts in full flow."),
            key("include", "More directories to look for scripts in, relative to this file."),
            key("view", "How the preview shows the effect."),
            key("system", "A pool of particles, with the scripts that work on it."),
        ],
    ),
    (
        "view",
        &[
            choice(
                "camera",
                &["2d", "orbit"],
                "A flat view, or one that circles the origin. The default follows the type of `position`.",
            ),
            key(
                "extent",
                "The width and height in view, in world units, around the origin. The default fits the particles.",
            ),
            key("background", "Red, green and blue, from 0 to 1."),
        ],
    ),
    (
        "system",
        &[
            key("name", "The system's name, in dumps and for hosts."),
            key("capacity", "How many particles can live at once."),
            key("emitter", "Gives birth to particles."),
            key("affector", "Changes every living particle in each step. Affectors run in the order written."),
            key("renderer", "Draws the particles. The default is `point` or `point_3d`."),
        ],
    ),
    (
        "system.emitter",
        &[
            SCRIPT,
            key(
                "rate",
                "Births in one second, evenly spaced: a number, or an expression over `time` and `mouse`. With a `parent`, for each living one.",
            ),
            key(
                "burst",
                "Births all at once, at `start`. With a `parent`, the births for each death, or each time `when` comes true.",
            ),
            key("start", "The time at which the emitter begins, in seconds. The default is 0."),
            key("duration", "For how many seconds it then works. The default is for ever."),
            key("every", "Repeats a `burst` after this many seconds."),
            key(
                "parent",
                "The name of an earlier system, whose particles give birth to these. The script reads `parent.NAME`.",
            ),
            key(
                "when",
                "With a `parent` and a `burst`: a condition such as `parent.position.y < 0.0`, in place of death.",
            ),
            key("chance", "The probability, from 0 to 1, that a dead slot is born in a step."),
            PARAMS,
        ],
    ),
    ("system.affector", &[SCRIPT, PARAMS]),
    (
        "system.renderer",
        &[
            SCRIPT,
            choice(
                "shape",
                &["point", "triangle", "quad"],
                "What is drawn for each particle. Its corner is the `in vec2` at location 0. The default is `point`, or `quad` for a script with such an input.",
            ),
            choice(
                "blend",
                &["alpha", "add", "none"],
                "How a particle's colour joins what is behind it. The default is `alpha`.",
            ),
            PARAMS,
        ],
    ),
];

pub fn keys(header: &str) -> &'static [Key] {
    TABLES.iter().find(|(known, _)| *known == header).map_or(&[], |(_, keys)| keys)
}
