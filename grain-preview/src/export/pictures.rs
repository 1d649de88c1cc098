//! Pictures of an effect: one PNG, a numbered sequence of them, or an animated GIF.

use std::path::{Path, PathBuf};

use glam::UVec2;
use grain_compiler::codegen::Plan;
use grain_compiler::workspace::write_whole;
use grain_runtime::Instance;
use image::RgbImage;

use crate::camera::Camera;
use crate::{Canvas, Error};

/// GIF counts in hundredths of a second, and viewers slow down anything much faster than this.
const MOST_GIF_FRAMES_IN_A_SECOND: f64 = 30.0;

pub fn draw(canvas: &Canvas, instance: &Instance, camera: &Camera) {
    canvas.begin(instance.effect().plan().view.background);
    instance.render(&camera.matrix(UVec2::from(canvas.size()).as_vec2()).to_cols_array());
}

/// Takes the frames of a run as they come.
pub struct Recording {
    path: PathBuf,
    kind: Kind,
    frames: u64,
}

enum Kind {
    Still,
    /// The `#`s of the file's name stand for the frame's number.
    Sequence,
    Gif {
        encoder: Option<gif::Encoder<Vec<u8>>>,
        steps_in_a_frame: u64,
        hundredths_in_a_frame: f64,
    },
}

impl Recording {
    pub fn new(path: &Path, plan: &Plan) -> Result<Recording, Error> {
        let steps_in_a_frame = (plan.speed / plan.step / MOST_GIF_FRAMES_IN_A_SECOND - 1e-6).ceil().max(1.0);
        let kind = match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("png") if path.file_name().is_some_and(|name| name.to_string_lossy().contains('#')) => Kind::Sequence,
            Some("png") => Kind::Still,
            Some("gif") => Kind::Gif {
                encoder: None,
                steps_in_a_frame: steps_in_a_frame as u64,
                hundredths_in_a_frame: 100.0 * steps_in_a_frame * plan.step / plan.speed,
            },
            _ => {
                return Err(Error::Failed(format!(
                    "cannot write {}: its name must end in `.png` or `.gif`",
                    path.display()
                )));
            }
        };
        Ok(Recording { path: path.to_owned(), kind, frames: 0 })
    }

    pub fn is_still(&self) -> bool {
        matches!(self.kind, Kind::Still)
    }

    /// Whether the moment with this many steps still to come is a frame. The last always is.
    pub fn wants(&self, steps_left: u64) -> bool {
        match self.kind {
            Kind::Still => steps_left == 0,
            Kind::Sequence => true,
            Kind::Gif { steps_in_a_frame, .. } => steps_left.is_multiple_of(steps_in_a_frame),
        }
    }

    pub fn add(&mut self, picture: &RgbImage) -> Result<(), Error> {
        self.frames += 1;
        match &mut self.kind {
            Kind::Still => write_png(&self.path, picture),
            Kind::Sequence => write_png(&numbered(&self.path, self.frames), picture),
            Kind::Gif { encoder, hundredths_in_a_frame, .. } => {
                // Each delay is rounded so that the total stays right.
                let end_of = |frame: u64| (frame as f64 * *hundredths_in_a_frame).round();
                add_to_gif(encoder, picture, (end_of(self.frames) - end_of(self.frames - 1)) as u16)
                    .map_err(Error::file("write", &self.path))
            }
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        let Kind::Gif { encoder: Some(encoder), .. } = self.kind else { return Ok(()) };
        let bytes = encoder.into_inner().map_err(Error::file("write", &self.path))?;
        write_whole(&self.path, &bytes).map_err(Error::file("write", &self.path))
    }
}

fn add_to_gif(
    encoder: &mut Option<gif::Encoder<Vec<u8>>>,
    picture: &RgbImage,
    delay: u16,
) -> Result<(), Box<dyn std::error::Error>> {
    let (width, height) = (u16::try_from(picture.width())?, u16::try_from(picture.height())?);
    let encoder = match encoder {
        Some(encoder) => encoder,
        None => {
            let encoder = encoder.insert(gif::Encoder::new(Vec::new(), width, height, &[])?);
            encoder.set_repeat(gif::Repeat::Infinite)?;
            encoder
        }
    };
    Ok(encoder.write_frame(&gif::Frame { delay, ..gif::Frame::from_rgb_speed(width, height, picture, 10) })?)
}

pub fn write_png<P: image::PixelWithColorType<Subpixel = u8>>(
    path: &Path,
    picture: &image::ImageBuffer<P, Vec<u8>>,
) -> Result<(), Error> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Png).map_err(Error::file("write", path))?;
    write_whole(path, bytes.get_ref()).map_err(Error::file("write", path))
}

fn numbered(pattern: &Path, frame: u64) -> PathBuf {
    let name = pattern.file_name().unwrap_or_default().to_string_lossy();
    let (before, marks) = name.split_at(name.find('#').unwrap_or(0));
    let after = marks.trim_start_matches('#');
    pattern.with_file_name(format!("{before}{frame:0width$}{after}", width = marks.len() - after.len()))
}
