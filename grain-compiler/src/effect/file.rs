//! What an effect file says, before any script is looked at.

use std::cell::RefCell;
use std::sync::Arc;

use grain_syntax::{Span, limits};
use toml::de::DeTable;

use super::table::{Raw, Table, Written};
use crate::diagnostic::Sink;
use crate::{Code, Source, Stage};

#[derive(Clone, Debug)]
pub struct EffectFile {
    pub step: f64,
    pub speed: f64,
    pub seed: u64,
    /// In seconds.
    pub prewarm: f64,
    pub include: Vec<Written<String>>,
    pub view: View,
    pub background_at: Option<Span>,
    pub systems: Vec<SystemTable>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct View {
    pub camera: Option<Camera>,
    pub extent: Option<[f64; 2]>,
    pub background: [f64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Camera {
    Flat,
    Orbit,
}

#[derive(Clone, Debug)]
pub struct SystemTable {
    pub name: String,
    pub capacity: u32,
    pub span: Span,
    /// Emitters, then affectors, then renderers.
    pub entries: Vec<EntryTable>,
}

#[derive(Clone, Debug)]
pub struct EntryTable {
    pub script: Written<String>,
    pub role: Role,
    pub params: Vec<(Written<String>, Written<Raw>)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Role {
    Emitter(Emission),
    Affector,
    Renderer { shape: Option<Shape>, blend: Blend },
}

#[derive(Clone, Debug)]
pub struct Emission {
    pub mode: Mode,
    pub amount: Written<Raw>,
    pub schedule: Schedule,
    pub parent: Option<Written<String>>,
    pub when: Option<Written<String>>,
}

/// When an emitter works, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    pub start: f64,
    pub end: f64,
    /// From one burst to the next.
    pub every: Option<f64>,
}

impl Default for Schedule {
    fn default() -> Self {
        Schedule { start: 0.0, end: f64::INFINITY, every: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Rate,
    Burst,
    Chance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Point,
    Triangle,
    Quad,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blend {
    Alpha,
    Add,
    None,
}

impl SystemTable {
    /// The `parent` of each emitter that has one.
    pub fn parents(&self) -> impl Iterator<Item = &Written<String>> {
        self.entries.iter().filter_map(|entry| entry.role.emission()?.parent.as_ref())
    }
}

impl Role {
    pub fn emission(&self) -> Option<&Emission> {
        if let Role::Emitter(emission) = self { Some(emission) } else { None }
    }

    /// Its key in a system's table.
    pub fn key(&self) -> &'static str {
        match self {
            Role::Emitter(_) => "emitter",
            Role::Affector => "affector",
            Role::Renderer { .. } => "renderer",
        }
    }

    /// The kinds of script that an entry names.
    pub fn stages(&self) -> &'static [Stage] {
        match self {
            Role::Emitter(_) => &[Stage::Emitter],
            Role::Affector => &[Stage::Affector],
            Role::Renderer { .. } => &[Stage::Vertex, Stage::Fragment],
        }
    }
}

impl Mode {
    pub fn key(self) -> &'static str {
        match self {
            Mode::Rate => "rate",
            Mode::Burst => "burst",
            Mode::Chance => "chance",
        }
    }
}

/// Slots are counted in a GLSL `int`, and two such counts are added.
const MOST_SLOTS: u64 = 1 << 30;
/// A parent's events are summed in the four channels of one float texture.
const MOST_FEEDS: usize = 4;
const MOST_FED_SLOTS: u32 = 1 << 24;

pub(super) fn read(source: &Arc<Source>, sink: &mut Sink) -> EffectFile {
    let too_large = source.text.len() > limits::FILE_BYTES;
    let text = if too_large { String::new() } else { with_toml_line_ends(&source.text) };
    let (root, errors) = DeTable::parse_recoverable(&text);
    let found = RefCell::new(Sink::default());
    let file = top_level(&Table::new(String::new(), root.get_ref(), Span::default(), source, &found));
    if too_large {
        sink.error(
            Code::Limit,
            source.at(Span::default()),
            format!("this file is larger than {} MiB", limits::FILE_BYTES >> 20),
        );
    } else if let Some(first) = errors.iter().min_by_key(|error| error.span().map_or(usize::MAX, |span| span.start)) {
        // TOML's reader recovers, but what it says after a mistake is mostly that mistake again.
        let range = first.span().unwrap_or_default();
        let span = (text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end)).into();
        let diagnostic = sink.error(Code::Syntax, source.at(span), format!("this is not TOML: {}", first.message()));
        let line = source.slice(source.whole_line_at(span.start));
        if let Some(pasted) = line.chars().find_map(grain_syntax::describe_pasted) {
            diagnostic.hint(format!("this line has {pasted}: remove it, or type the plain character"));
        }
    } else {
        sink.0.append(&mut found.take().0);
    }
    file
}

/// TOML has no line that ends in a lone CR. The result has the same length.
fn with_toml_line_ends(text: &str) -> String {
    text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}

fn top_level(table: &Table) -> EffectFile {
    let systems = table.tables("system");
    table.missing(&["system"], "a `[[system]]`");
    let (view_table, step) = (table.table("view"), table.positive("step").unwrap_or(1.0 / 60.0));
    let mut file = EffectFile {
        step,
        prewarm: table
            .number("prewarm", "seconds from 0 up, and at most 100,000 steps", 0.0..=100_000.0 * step)
            .unwrap_or(0.0),
        speed: table.positive("speed").unwrap_or(1.0),
        seed: table.whole("seed", 0..=i64::MAX as u64).map_or(0, |seed| seed.value),
        include: table.texts("include"),
        view: view_table.as_ref().map(view).unwrap_or_default(),
        background_at: view_table.and_then(|view| view.value_span("background")),
        systems: Vec::new(),
    };
    for table in &systems {
        let system = system(table, file.systems.len());
        if file.systems.iter().any(|earlier| earlier.name == system.name) {
            let span = table.key_span("name").unwrap_or(table.span);
            table.error(
                Code::InvalidValue,
                span,
                format!("another system is already called `{}`", system.name),
                |_| {},
            );
        }
        check_parent(table, &system, &file.systems);
        file.systems.push(system);
    }
    file
}

fn view(table: &Table) -> View {
    View {
        camera: table.choice("camera", &[Camera::Flat, Camera::Orbit]),
        extent: table.numbers("extent", "a width and a height above 0, such as `[800, 600]`", 1e-30..=f64::MAX),
        background: table.numbers("background", "red, green and blue from 0 to 1", 0.0..=1.0).unwrap_or_default(),
    }
}

fn system(table: &Table, index: usize) -> SystemTable {
    table.missing(&["capacity"], "a `capacity`");
    let mut entries = Vec::new();
    let mut uses_chance = None;
    for emitter in table.tables("emitter") {
        let emission = emission(&emitter);
        if *uses_chance.get_or_insert(emission.mode == Mode::Chance) != (emission.mode == Mode::Chance)
            && emission.amount.value != Raw::Invalid
        {
            let message = "a system's emitters all use `chance`, or none does".to_owned();
            emitter.error(
                Code::InvalidValue,
                emitter.key_span(emission.mode.key()).unwrap_or(emitter.span),
                message,
                |_| {},
            );
        }
        entries.extend(entry(&emitter, Role::Emitter(emission)));
    }
    entries.extend(table.tables("affector").iter().filter_map(|affector| entry(affector, Role::Affector)));
    for renderer in table.tables("renderer") {
        let shape = renderer.choice("shape", &[Shape::Point, Shape::Triangle, Shape::Quad]);
        let blend = renderer.choice("blend", &[Blend::Alpha, Blend::Add, Blend::None]).unwrap_or(Blend::Alpha);
        entries.extend(entry(&renderer, Role::Renderer { shape, blend }));
    }
    SystemTable {
        name: table.text("name").map_or_else(|| format!("system {}", index + 1), |name| name.value),
        capacity: table.whole("capacity", 1..=MOST_SLOTS).map_or(1, |capacity| capacity.value as u32),
        span: table.span,
        entries,
    }
}

fn emission(table: &Table) -> Emission {
    let modes = [Mode::Rate, Mode::Burst, Mode::Chance];
    table.missing(&modes.map(Mode::key), "a `rate`, a `burst` or a `chance`");
    let mut given: Vec<_> = modes.into_iter().filter_map(|mode| Some((table.key_span(mode.key())?, mode))).collect();
    given.sort_by_key(|(span, _)| *span);
    if let [(_, first), (span, second), ..] = given[..] {
        table.error(
            Code::InvalidValue,
            span,
            format!("an emitter has a `{}` or a `{}`, not both", first.key(), second.key()),
            |diagnostic| {
                diagnostic.hint("for both, list the script in two emitters");
            },
        );
    }
    let mode = given.first().map_or(Mode::Burst, |(_, mode)| *mode);
    let amount = match mode {
        Mode::Burst => table
            .whole("burst", 0..=MOST_SLOTS)
            .map(|count| Written { value: Raw::Number(count.value as f64), span: count.span }),
        _ => table.raw(mode.key()),
    };
    let amount = amount.unwrap_or(Written { value: Raw::Invalid, span: table.span });
    let (start, parent) =
        (table.number("start", "seconds from 0 up", 0.0..=f64::MAX).unwrap_or(0.0), table.text("parent"));
    for (key, fits, needs) in [
        ("every", mode == Mode::Burst && parent.is_none(), "a `burst` that has no `parent`"),
        ("when", mode == Mode::Burst && parent.is_some(), "a `burst` that has a `parent`"),
        ("parent", mode != Mode::Chance, "a `rate` or a `burst`"),
    ] {
        if let Some(span) = table.key_span(key).filter(|_| !fits) {
            table.error(Code::InvalidValue, span, format!("`{key}` goes only with {needs}"), |_| {});
        }
    }
    let schedule = Schedule {
        start,
        end: start + table.positive("duration").unwrap_or(f64::INFINITY),
        every: table.positive("every"),
    };
    Emission { mode, amount, schedule, parent, when: table.text("when") }
}

fn check_parent(table: &Table, system: &SystemTable, earlier: &[SystemTable]) {
    for (index, parent) in system.parents().enumerate() {
        let problem = match earlier.iter().find(|other| other.name == parent.value) {
            None => format!("no system above this one is called `{}`", parent.value),
            Some(_) if system.parents().next().is_some_and(|first| first.value != parent.value) => {
                "the emitters of one system can have only one parent system".to_owned()
            }
            Some(_) if index >= MOST_FEEDS => format!("at most {MOST_FEEDS} emitters of one system can have a parent"),
            Some(other) if other.capacity.max(system.capacity) > MOST_FED_SLOTS => {
                format!("a parent and its child can each have a capacity of at most {MOST_FED_SLOTS}")
            }
            Some(_) => continue,
        };
        table.error(Code::InvalidValue, parent.span, problem, |_| {});
    }
}

fn entry(table: &Table, role: Role) -> Option<EntryTable> {
    table.missing(&["script"], "a `script`");
    let params = table.table("params").map(|params| {
        params.keys().into_iter().filter_map(|key| params.raw(&key.value).map(|value| (key, value))).collect()
    });
    Some(EntryTable { script: table.text("script")?, role, params: params.unwrap_or_default(), span: table.span })
}
