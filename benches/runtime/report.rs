//! The measurements as Markdown tables.

pub const CEILING: &str = "hand-written";
pub const BAKED_CEILING: &str = "hand-written, constants";
pub const PEER: &str = "2015 runtime";
pub const FULL_RING: &str = "full ring";
pub const SPARSE_RING: &str = "10% ring";
const OURS: &str = "pingpong";

/// In milliseconds. A frame comes with the number of pixels that it lit.
#[derive(Clone, Copy)]
pub struct Times {
    pub step: f64,
    pub frame: Option<(f64, usize)>,
}

pub struct Column {
    pub scene: &'static str,
    pub capacity: u32,
    pub rows: Vec<(&'static str, Times)>,
}

type Measure = fn(Times) -> Option<f64>;
const STEP: Measure = |times| Some(times.step);
const FRAME: Measure = |times| Some(times.frame?.0);
const PIXELS: Measure = |times| Some(times.frame?.1 as f64);

impl Column {
    fn get(&self, measure: Measure, name: &str) -> Option<f64> {
        measure(self.rows.iter().find(|row| row.0 == name)?.1)
    }
}

fn head(title: &str, columns: &[Column]) {
    let names: String = columns.iter().map(|column| format!(" {} {} |", column.scene, column.capacity)).collect();
    println!("\n| {title} |{names}\n|---|{}", "--:|".repeat(columns.len()));
}

fn row(title: &str, columns: &[Column], digits: usize, value: impl Fn(&Column) -> Option<f64>) {
    let cells: Option<String> = columns.iter().map(|column| Some(format!(" {:.digits$} |", value(column)?))).collect();
    cells.inspect(|cells| println!("| {title} |{cells}"));
}

pub fn print(columns: &[Column]) {
    for (title, measure) in [("Step, ms", STEP), ("Frame, ms", FRAME)] {
        head(title, columns);
        columns[0].rows.iter().for_each(|(name, _)| row(name, columns, 1, |column| column.get(measure, name)));
    }
    head("Ratio", columns);
    for (kind, measure, upper, lower) in [
        ("Step", STEP, OURS, CEILING),
        ("Step", STEP, OURS, BAKED_CEILING),
        ("Step", STEP, PEER, OURS),
        ("Frame", FRAME, PEER, OURS),
        ("Pixels lit", PIXELS, PEER, OURS),
        ("Step", STEP, SPARSE_RING, FULL_RING),
        ("Frame", FRAME, SPARSE_RING, FULL_RING),
    ] {
        let ratio = |column: &Column| Some(column.get(measure, upper)? / column.get(measure, lower)?);
        row(&format!("{kind}: {upper} / {lower}"), columns, 2, ratio);
    }
    for (kind, measure) in [("Step", STEP), ("Frame", FRAME)] {
        let each = |column: &Column| Some(column.get(measure, OURS)? * 1e6 / f64::from(column.capacity));
        row(&format!("{kind}: ns a particle"), columns, 0, each);
    }
}
