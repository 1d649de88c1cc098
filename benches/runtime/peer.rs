//! An example on the 2015 runtime, in a process of its own.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::{Contestant, Scene};

/// A checkout of the 2015 programs and its CMake build directory, with our host linked against them.
pub struct Tools {
    source: PathBuf,
    build: PathBuf,
    directory: tempfile::TempDir,
}

fn run(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
}

impl Tools {
    pub fn new(source: PathBuf, build: PathBuf) -> Tools {
        let directory = tempfile::tempdir().unwrap();
        run(Command::new("g++")
            .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/runtime/peer.cpp"))
            .arg(build.join("lib/libgrainr.a"))
            .arg("-I")
            .arg(source.join("src/grainr"))
            .args(["-O2", "-lGLEW", "-lGL", "-lEGL", "-o"])
            .arg(directory.path().join("host")));
        Tools { source, build, directory }
    }

    pub fn start(&self, scene: &Scene, side: u32) -> Peer {
        let (resources, bundle) = (self.source.join("resources"), self.directory.path().join(scene.name));
        let scripts = scene.peer_scripts.iter().map(|script| resources.join(script));
        let mut compiler = Command::new(self.build.join("bin/grainc"));
        run(compiler.args(["-O", "-o"]).arg(&bundle).arg("-I").arg(&resources).args(scripts));
        let mut host = Command::new(self.directory.path().join("host"));
        host.arg(bundle).args([scene.name, &side.to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut host = host.spawn().unwrap();
        Peer { answers: BufReader::new(host.stdout.take().unwrap()), host, steps: 0 }
    }
}

pub struct Peer {
    host: Child,
    answers: BufReader<ChildStdout>,
    steps: u32,
}

impl Peer {
    fn ask(&mut self, order: &str) -> usize {
        writeln!(self.host.stdin.as_ref().unwrap(), "{order}").unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        answer.trim().parse().expect("the host of the 2015 runtime answers")
    }
}

impl Contestant for Peer {
    fn step(&mut self) {
        self.steps += 1;
        self.ask(&format!("step {}", crate::chance(self.steps)));
    }

    fn draw(&mut self) {
        self.ask("draw");
    }

    fn lit_pixels(&mut self) -> Option<usize> {
        Some(self.ask("count"))
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // This closes its input first, which ends it.
        self.host.wait().unwrap();
    }
}
