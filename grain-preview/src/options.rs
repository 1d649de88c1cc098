//! The command line.

use std::path::PathBuf;

use clap::Parser;
use grain_compiler::codegen::Backend;
use grain_compiler::effect::Formula;
use grain_runtime::Instance;

use crate::Error;

/// Shows a Grain effect in a window that reloads as its files change, or runs it with no display.
#[derive(Clone, Debug, Parser)]
#[command(name = "grain-preview", version)]
pub struct Options {
    /// An effect file, its directory, or scripts. What scripts lack in order to show something is supplied.
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    /// Look for scripts here too.
    #[arg(short = 'I', value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Open no window: run N steps, write what is asked, and exit.
    #[arg(long, value_name = "N")]
    pub steps: Option<u64>,
    /// Write the last step as a .png, every step as numbered ones (frame####.png), or the run as a .gif.
    #[arg(short, value_name = "FILE", requires = "steps")]
    pub output: Option<PathBuf>,
    /// The size of the picture, in pixels.
    #[arg(long, value_name = "WxH", default_value = "800x600", value_parser = size)]
    pub size: [u32; 2],
    /// Write the living particles as JSON.
    #[arg(long, value_name = "FILE.json", requires = "steps")]
    pub dump: Option<PathBuf>,
    /// Print the number of living particles, and the times of a step and a frame, as JSON.
    #[arg(long, requires = "steps")]
    pub stats: bool,
    /// How the state is stored and stepped.
    #[arg(long, default_value = "auto", value_parser = ["auto", "pingpong", "feedback", "compute"])]
    backend: String,
    /// Use OpenGL ES 3.0.
    #[arg(long)]
    pub gles: bool,
    /// Start from a snapshot.
    #[arg(long, value_name = "FILE")]
    pub resume: Option<PathBuf>,
    /// Write the whole state after the last step, for --resume.
    #[arg(long, value_name = "FILE", requires = "steps")]
    pub snapshot: Option<PathBuf>,
    /// Replace the effect's seed.
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Replace a param's value: size=2, gravity=0,-9.8, or an expression. SCRIPT.PARAM sets it in one script.
    #[arg(long, value_name = "PARAM=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// The language server has started the preview, and talks to it on stdin and stdout.
    #[arg(long, hide = true)]
    pub linked: bool,
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |side: &str| side.trim().parse().ok().filter(|&side| side > 0);
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or("expected a width and a height above 0, such as 800x600")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

impl Options {
    /// None lets the device choose.
    pub(crate) fn backend(&self) -> Option<Backend> {
        [Backend::PingPong, Backend::Feedback, Backend::Compute].into_iter().find(|known| known.name() == self.backend)
    }

    /// Gives an instance the snapshot, seed and values of the command line.
    pub(crate) fn apply(&self, instance: &mut Instance) -> Result<(), Error> {
        if let Some(path) = &self.resume {
            crate::export::load_snapshot(instance, path)?;
        }
        if let Some(seed) = self.seed {
            instance.set_seed(seed);
        }
        for (name, value) in &self.set {
            instance.set_formula(name, |ty| Formula::parse(value, ty))?;
        }
        Ok(())
    }
}
