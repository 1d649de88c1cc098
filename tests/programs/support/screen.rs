//! A virtual X display, with its pixels and a real pointer and keyboard.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use image::{Rgb, RgbImage};

use super::{Output, Running, Sandbox, wait_for};

pub struct Screen {
    _server: Running,
    directory: tempfile::TempDir,
    pub display: String,
}

impl Screen {
    pub fn new([width, height]: [u32; 2]) -> Screen {
        let directory = tempfile::tempdir().unwrap();
        let mut command = Command::new("Xvfb");
        command
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                &format!("{width}x{height}x24"),
                "-fbdir",
            ])
            .arg(directory.path());
        let mut server =
            command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb runs (scripts/test installs it)");
        let mut number = String::new();
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Screen { _server: Running(server), directory, display: format!(":{}", number.trim()) }
    }

    /// Opens a preview, whose stderr goes to `preview.log`.
    pub fn preview(&self, sandbox: &Sandbox, arguments: &str) -> Running {
        let log = std::fs::File::create(sandbox.root.join("preview.log")).unwrap();
        Running(
            sandbox
                .command("grain-preview")
                .args(arguments.split(' '))
                .env("DISPLAY", &self.display)
                .stderr(log)
                .spawn()
                .unwrap(),
        )
    }

    /// Runs `xdotool` with these words.
    pub fn input(&self, words: &str) -> Output {
        Output::of(Command::new("xdotool").args(words.split(' ')).env("DISPLAY", &self.display))
    }

    /// Reads Xvfb's own memory, which it keeps as an XWD file.
    pub fn picture(&self) -> RgbImage {
        let bytes = std::fs::read(self.directory.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(bytes[4 * index..][..4].try_into().unwrap());
        let (start, row) = (field(0) + 12 * field(19), field(12));
        RgbImage::from_fn(field(4), field(5), |x, y| {
            let at = (start + y * row + 4 * x) as usize;
            Rgb([bytes[at + 2], bytes[at + 1], bytes[at]])
        })
    }

    /// Waits for a picture that passes `test`, and keeps it under `name` in `target/tmp` for a person to look at.
    #[track_caller]
    pub fn wait_for(&self, name: &str, test: impl Fn(&RgbImage) -> bool) -> RgbImage {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
        wait_for(&format!("the picture {}", path.display()), || {
            let picture = self.picture();
            picture.save(&path).unwrap();
            test(&picture).then_some(picture)
        })
    }
}

/// How many pixels of the area `[left, top, right, bottom]` pass `test`.
pub fn count(picture: &RgbImage, [left, top, right, bottom]: [u32; 4], test: impl Fn([u8; 3]) -> bool) -> usize {
    (top..bottom)
        .flat_map(|y| (left..right).map(move |x| (x, y)))
        .filter(|&(x, y)| test(picture.get_pixel(x, y).0))
        .count()
}
