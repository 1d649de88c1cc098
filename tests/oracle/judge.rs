//! Gets the verdicts on each case, and counts how they compare.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use glow::HasContext;
use grain_compiler::workspace::NoFiles;
use grain_compiler::{Code, Stage, Workspace};
use grain_preview::Headless;

use crate::differences;

/// The oracle takes most of its time to start.
const BATCH: usize = 400;

pub struct Case {
    pub name: String,
    pub stage: Stage,
    pub declared: Vec<String>,
    /// None if `declared` is a whole shader.
    pub body: Option<Vec<String>>,
    pub must_be_valid: bool,
}

/// The line and the message of a first error.
pub type Verdict = Option<(u32, String)>;

impl Case {
    /// Both texts have each statement on the same line.
    fn grain(&self) -> String {
        let declared: String = self.declared.iter().map(|line| format!("@declare {line}\n")).collect();
        format!("{declared}\n{}\n", self.body.as_deref().unwrap_or_default().join("\n"))
    }

    fn glsl(&self) -> String {
        let main =
            self.body.as_ref().map(|body| format!("void main() {{\n{}\n}}", body.join("\n"))).unwrap_or_default();
        format!("#version 330 core\n#line 1\n{}\n{main}\n", self.declared.join("\n"))
    }

    /// Our verdict, and if it is favourable the shader, once with `@declare` text copied and once all generated.
    fn check(&self) -> (Verdict, Vec<String>) {
        let path = Path::new("/case").with_extension(self.stage.extension());
        let mut verdict = None;
        let mut shaders = Vec::new();
        for comment in ["", "@declare // é\n"] {
            let mut workspace = Workspace::new(NoFiles);
            workspace.set_text(&path, Some(format!("{comment}{}", self.grain())));
            let mut system = workspace.system(std::slice::from_ref(&path), Vec::new()).unwrap();
            // That a renderer must write its outputs is Grain's rule.
            system.diagnostics.retain(|diagnostic| diagnostic.is_error() && diagnostic.code != Code::MissingOutput);
            verdict = system.diagnostics.first().map(|error| {
                (
                    error.location.line(),
                    format!(
                        "{}: {} {:?}",
                        error.code.name(),
                        error.message,
                        error.labels.first().map(|(_, label)| label)
                    ),
                )
            });
            let Some(shader) = system.bundle_shader(system.roots[0]) else { break };
            shaders.push(shader.text);
        }
        (verdict, shaders)
    }
}

/// Each shader's first error, from one run of `glslangValidator`.
pub fn oracle(shaders: &[(Stage, String)]) -> Vec<Verdict> {
    let directory = tempfile::tempdir().unwrap();
    let names: Vec<_> = (0..)
        .zip(shaders)
        .map(|(index, (stage, _))| format!("{index}.{}", if *stage == Stage::Vertex { "vert" } else { "frag" }))
        .collect();
    names.iter().zip(shaders).for_each(|(name, (_, text))| std::fs::write(directory.path().join(name), text).unwrap());
    let output = Command::new("glslangValidator")
        .args(&names)
        .current_dir(&directory)
        .output()
        .expect("glslangValidator runs (scripts/test installs it)");
    if output.status.code().is_none() {
        let (first, second) = shaders.split_at(shaders.len() / 2);
        return if first.is_empty() {
            vec![Some((0, "crash".into()))]
        } else {
            [oracle(first), oracle(second)].concat()
        };
    }
    let mut verdicts: Vec<Verdict> = vec![None; shaders.len()];
    let mut current = 0;
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        if let Some(index) = names.iter().position(|name| name == line) {
            current = index;
        } else if let Some(error) = line.strip_prefix("ERROR: ") {
            let number = error.split(':').nth(1).and_then(|number| number.parse().ok()).unwrap_or(0);
            verdicts[current].get_or_insert((number, error.to_owned()));
        }
    }
    verdicts
}

#[allow(unsafe_code)]
fn mesa(headless: &Headless, stage: Stage, text: &str) -> Result<(), String> {
    let gl = &headless.gl;
    unsafe {
        let shader =
            gl.create_shader(if stage == Stage::Vertex { glow::VERTEX_SHADER } else { glow::FRAGMENT_SHADER }).unwrap();
        gl.shader_source(shader, text);
        gl.compile_shader(shader);
        let outcome = if gl.get_shader_compile_status(shader) { Ok(()) } else { Err(gl.get_shader_info_log(shader)) };
        gl.delete_shader(shader);
        outcome
    }
}

#[derive(Default)]
pub struct Tally {
    pub cases: usize,
    /// By the oracle's verdict.
    pub valid: usize,
    pub invalid: usize,
    /// Of the cases that both reject: our first error is on the oracle's line, above it, or below it.
    lines: [usize; 3],
    /// Disagreements in which the specification is on our side.
    explained: BTreeMap<&'static str, usize>,
    failures: BTreeMap<&'static str, Vec<String>>,
}

impl Tally {
    pub fn of(cases: impl Iterator<Item = Case>) -> Tally {
        let (mut tally, headless, mut cases) = (Tally::default(), Headless::new().unwrap(), cases.peekable());
        while cases.peek().is_some() {
            let batch: Vec<_> = cases.by_ref().take(BATCH).collect();
            let verdicts = oracle(&batch.iter().map(|case| (case.stage, case.glsl())).collect::<Vec<_>>());
            batch.iter().zip(verdicts).for_each(|(case, theirs)| tally.add(case, theirs, &headless));
        }
        tally
    }

    fn add(&mut self, case: &Case, theirs: Verdict, headless: &Headless) {
        let (ours, shaders) = case.check();
        self.cases += 1;
        *if theirs.is_none() { &mut self.valid } else { &mut self.invalid } += 1;
        let grain = case.grain();
        let line_of = |verdict: &Verdict| {
            verdict
                .as_ref()
                .and_then(|(line, _)| grain.lines().nth((*line as usize).checked_sub(1)?))
                .unwrap_or_default()
        };
        let report = format!(
            "{}\n  ours: {ours:?}\n    {}\n  oracle: {theirs:?}\n    {}",
            case.name,
            line_of(&ours),
            line_of(&theirs)
        );
        let mut fail =
            |kind: &'static str, more: &str| self.failures.entry(kind).or_default().push(format!("{report}{more}"));
        if let Some(log) = shaders.iter().find_map(|shader| mesa(headless, case.stage, shader).err()) {
            fail(
                "accepted, and rejected by Mesa",
                &format!("\n  Mesa: {}", log.lines().find(|line| line.contains("error")).unwrap_or(&log)),
            );
        }
        match (&ours, &theirs) {
            (Some(_), _) | (_, Some(_)) if case.must_be_valid => fail("generated as valid, and rejected", ""),
            (None, None) => {}
            (Some((ours, _)), Some((theirs, _))) => {
                self.lines[if ours == theirs { 0 } else { 1 + usize::from(ours > theirs) }] += 1;
                if ours > theirs && differences::explain(None, Some(&report)).is_none() {
                    fail("reported below the oracle's line", "");
                }
            }
            _ => match differences::explain(
                ours.as_ref().map(|(_, message)| &**message),
                theirs.is_some().then_some(&report),
            ) {
                Some(reason) => *self.explained.entry(reason).or_default() += 1,
                None => fail(if ours.is_some() { "false error" } else { "missed error" }, ""),
            },
        }
    }

    pub fn assert_agreement(&self) {
        let [same, above, below] = self.lines;
        println!("{} cases: {} valid and {} invalid for the oracle", self.cases, self.valid, self.invalid);
        println!("both reject: first error on the same line {same}, above {above}, below {below}");
        self.explained.iter().for_each(|(reason, count)| println!("{count} differ by design: {reason}"));
        for (kind, reports) in &self.failures {
            println!(
                "== {} {kind}\n{}",
                reports.len(),
                reports[..reports.len().min(crate::setting("GRAIN_SHOWN", 12) as usize)].join("\n")
            );
        }
        let count = |kind: &str| self.failures.get(kind).map_or(0, Vec::len);
        let late = count("reported below the oracle's line");
        assert_eq!(self.failures.values().map(Vec::len).sum::<usize>(), late, "see the cases above");
        assert!(late * 100 <= self.invalid, "more than 1% of the errors are reported below the oracle's line");
    }
}
