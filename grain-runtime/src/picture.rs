//! The images that an effect's samplers show.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use image::{Rgba, RgbaImage};

use crate::gl::{Gl, Guard, Texture};

pub struct Picture {
    gl: Gl,
    pub(crate) texture: Texture,
    pub path: Option<PathBuf>,
    /// The file's time and length when it was read.
    stamp: Option<(SystemTime, u64)>,
    pixels: RefCell<RgbaImage>,
}

fn stamp(path: Option<&Path>) -> Option<(SystemTime, u64)> {
    let metadata = path?.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Picture {
    /// Without a path it is white.
    pub(crate) fn load(gl: &Gl, path: Option<&Path>) -> Result<Picture, Box<dyn std::error::Error>> {
        let stamp = stamp(path);
        let pixels = match path {
            Some(path) => image::ImageReader::open(path)?.with_guessed_format()?.decode()?.into_rgba8(),
            None => RgbaImage::from_pixel(1, 1, Rgba([255; 4])),
        };
        let (size, most) =
            ([pixels.width(), pixels.height()].map(|side| side as usize), gl.limit(glow::MAX_TEXTURE_SIZE));
        if size.iter().any(|&side| side > most) {
            return Err(format!("this device's limit is {most} pixels a side").into());
        }
        let (texture, path) = (Texture::colors(gl, size)?, path.map(Path::to_owned));
        let picture = Picture { gl: gl.clone(), texture, path, stamp, pixels: pixels.into() };
        picture.edit(|_| {});
        Ok(picture)
    }

    /// Whether the file has changed since it was read.
    pub fn is_stale(&self) -> bool {
        stamp(self.path.as_deref()) != self.stamp
    }

    pub fn pixels(&self) -> std::cell::Ref<'_, RgbaImage> {
        self.pixels.borrow()
    }

    pub fn edit(&self, change: impl FnOnce(&mut RgbaImage)) {
        let _guard = Guard::for_state(&self.gl, 1);
        change(&mut self.pixels.borrow_mut());
        // y is up in the world, so `v` is too.
        self.texture.write(image::imageops::flip_vertical(&*self.pixels()).as_raw().as_chunks::<4>().0);
    }
}
