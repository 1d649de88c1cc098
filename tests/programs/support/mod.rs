//! Drives the built programs in a directory of their own.

pub mod client;
pub mod screen;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const MOTION: &str = "@attribute vec2 position\n@attribute vec2 velocity\n";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn programs() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_grainc")).parent().unwrap()
}

/// The effect file of each example.
pub fn examples() -> Vec<PathBuf> {
    let files = grain_compiler::workspace::walk(&repository().join("examples"), None).map(|(path, _)| path);
    let mut effects: Vec<_> = files.filter(|path| grain_compiler::is_effect_file(path)).collect();
    effects.sort();
    assert!(effects.len() >= 2);
    effects
}

pub struct Sandbox {
    _directory: tempfile::TempDir,
    pub root: PathBuf,
}

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub fn of(command: &mut Command) -> Output {
        let program = command.get_program().to_owned();
        let output = command
            .output()
            .unwrap_or_else(|error| panic!("cannot run {program:?} (scripts/test installs the tools): {error}"));
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Output { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn expect(self, status: i32) -> Output {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[track_caller]
pub fn assert_near(actual: &Value, expected: &[f64]) {
    let numbers = numbers(actual);
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-4 * b.abs().max(1.0);
    assert!(
        numbers.len() == expected.len() && numbers.iter().zip(expected).all(is_near),
        "expected {expected:?}, got {actual}"
    );
}

/// A number, or the numbers of an array. A `null` is NaN.
pub fn numbers(value: &Value) -> Vec<f64> {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
        .iter()
        .map(|number| number.as_f64().unwrap_or(f64::NAN))
        .collect()
}

/// One attribute of every particle, all components in a row.
pub fn column(particles: &[Value], name: &str) -> Vec<f64> {
    particles.iter().flat_map(|particle| numbers(&particle[name])).collect()
}

/// Polls until `get` has something. The deadline only ends a test that would otherwise hang.
#[track_caller]
pub fn wait_for<T>(what: &str, mut get: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(value) = get() {
            return value;
        }
        assert!(Instant::now() < deadline, "timed out waiting for {what}");
        std::thread::sleep(Duration::from_millis(30));
    }
}

/// A child process that does not outlive its test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Sandbox {
    pub fn new(files: &[(&str, &str)]) -> Sandbox {
        let directory = tempfile::Builder::new().prefix("grain").tempdir().unwrap();
        let sandbox = Sandbox { root: directory.path().canonicalize().unwrap(), _directory: directory };
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn with_example(name: &str) -> Sandbox {
        let sandbox = Sandbox::new(&[]);
        for entry in std::fs::read_dir(repository().join("examples").join(name)).unwrap().flatten() {
            std::fs::copy(entry.path(), sandbox.root.join(entry.file_name())).unwrap();
        }
        sandbox
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.root.join(name)).unwrap()
    }

    #[track_caller]
    pub fn replace(&self, name: &str, old: &str, new: &str) {
        assert_contains(&self.read(name), old);
        self.write(name, self.read(name).replace(old, new));
    }

    /// One of our programs, or any other, with no display.
    pub fn command(&self, program: &str) -> Command {
        let mut command =
            Command::new(if program.starts_with("grain") { programs().join(program) } else { program.into() });
        command.current_dir(&self.root).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").stdin(Stdio::null());
        command.env("XDG_CACHE_HOME", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command
    }

    /// `line` is split at spaces.
    #[track_caller]
    pub fn run(&self, line: &str) -> Output {
        let mut words = line.split_whitespace();
        Output::of(self.command(words.next().unwrap()).args(words))
    }

    /// Each diagnostic of `grainc check` as `FILE:LINE:COLUMN code`.
    pub fn check(&self, paths: &[&str]) -> Vec<String> {
        let output = Output::of(self.command("grainc").args(["check", "--format", "json"]).args(paths));
        let found: Vec<Value> = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        output.expect(found.iter().any(|diagnostic| diagnostic["severity"] == "error").into());
        found
            .iter()
            .map(|d| {
                format!("{}:{}:{} {}", d["file"].as_str().unwrap(), d["line"], d["column"], d["code"].as_str().unwrap())
            })
            .collect()
    }

    /// Writes `x.effect.toml`: one system, with a step of 1/8. An entry is its kind, its script, and further lines.
    pub fn effect(&self, capacity: u32, entries: &[(&str, &str, &str)]) {
        let entries =
            entries.iter().map(|(kind, script, rest)| format!("[[system.{kind}]]\nscript = \"{script}\"\n{rest}\n"));
        self.write(
            "x.effect.toml",
            format!(
                "step = 0.125\n[[system]]\nname = \"main\"\ncapacity = {capacity}\n{}",
                entries.collect::<String>()
            ),
        );
    }

    /// The dump after running the preview with `arguments`.
    #[track_caller]
    pub fn dump(&self, arguments: &str) -> Value {
        self.run(&format!("grain-preview --dump state.json {arguments}")).expect(0);
        serde_json::from_str(&self.read("state.json")).unwrap()
    }

    /// The living particles of `x.effect.toml` after so many steps.
    #[track_caller]
    pub fn simulate(&self, steps: u32) -> Vec<Value> {
        self.dump(&format!("x.effect.toml --steps {steps}"))["systems"][0]["particles"].as_array().unwrap().clone()
    }

    pub fn picture(&self, name: &str) -> image::RgbImage {
        image::open(self.root.join(name)).unwrap().into_rgb8()
    }
}

/// The reference compiler's errors for a shader. `stage` is `vert`, `frag` or `comp`.
pub fn glslang(shader: &str, stage: &str) -> Result<(), String> {
    let mut command = Command::new("glslangValidator");
    command.args(["--stdin", "-S", stage]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("glslangValidator runs (scripts/test installs it)");
    child.stdin.take().unwrap().write_all(shader.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stdout).into_owned()) }
}

#[track_caller]
pub fn assert_valid(shader: &str, stage: &str) {
    if let Err(log) = glslang(shader, stage) {
        panic!("{log}\n{shader}");
    }
}

/// With `GRAIN_BLESS` set, this writes the file.
#[track_caller]
pub fn assert_generated(page: &str, expected: &str) {
    let path = repository().join(page);
    if std::env::var_os("GRAIN_BLESS").is_some() {
        std::fs::write(&path, expected).unwrap();
    }
    assert!(
        std::fs::read_to_string(&path).unwrap() == expected,
        "{page} is out of date: run `GRAIN_BLESS=1 scripts/test`"
    );
}
