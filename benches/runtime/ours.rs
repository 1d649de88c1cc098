//! An example on our runtime.

use std::path::Path;
use std::sync::Arc;

use glow::HasContext;
use grain_compiler::codegen::{Backend, Build};
use grain_compiler::{Effect, Workspace};
use grain_preview::{Canvas, Headless};
use grain_runtime::Instance;

use crate::{Contestant, Scene};

/// One world unit to a pixel.
const CAMERA: [f32; 16] =
    [1.0 / 400.0, 0.0, 0.0, 0.0, 0.0, 1.0 / 300.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];

const ONE_COLOR: &str = "gl_FragColor = vec4(0, 1, 1, 1);";
/// They hide the library's, and like the 2015 examples' have no params.
const RENDERERS: [(&str, &str); 4] = [
    ("point.vsh", "@declare uniform mat4 uMVP;\ngl_Position = uMVP * vec4(position, 0, 1);"),
    ("point.fsh", ONE_COLOR),
    (
        "quad.vsh",
        "@declare uniform mat4 uMVP;\n@declare in vec2 corner;\ngl_Position = uMVP * vec4(position + 4.0 * corner, 0, 1);",
    ),
    ("quad.fsh", ONE_COLOR),
];

pub struct Ours {
    gl: Arc<glow::Context>,
    instance: Instance,
    canvas: Canvas,
}

impl Ours {
    /// `emission` replaces the example's line that starts with `chance`.
    pub fn new(headless: &Headless, scene: &Scene, capacity: u32, emission: &str, backend: Backend) -> Ours {
        let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(scene.name);
        let directory = tempfile::tempdir().unwrap();
        for file in home.read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), directory.path().join(file.file_name())).unwrap();
        }
        RENDERERS.iter().for_each(|(name, text)| std::fs::write(directory.path().join(name), text).unwrap());
        let path = directory.path().join(format!("{}.effect.toml", scene.name));
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.lines().map(|line| match line.split(' ').next() {
            Some("step") => "step = 1\n".to_owned(),
            Some("capacity") => format!("capacity = {capacity}\n"),
            Some("chance") => format!("{emission}\n"),
            Some("blend") => "blend = 'none'\n".to_owned(),
            _ if line.contains("_size = ") => String::new(),
            _ => format!("{line}\n"),
        });
        std::fs::write(&path, lines.collect::<String>()).unwrap();
        let workspace = Workspace::default();
        let effect = Effect::load(&workspace, &workspace.source(&path).unwrap());
        let plan = effect.plan_for(Build::Plain, headless.device.target(Some(backend)).unwrap()).unwrap();
        let instance = headless.device.compile(plan).unwrap().instance().unwrap();
        Ours { gl: headless.gl.clone(), instance, canvas: Canvas::new(&headless.gl, [800, 600]).unwrap() }
    }

    pub fn live(&self) -> usize {
        self.instance.systems().map(|system| self.instance.read(system).unwrap().live().count()).sum()
    }
}

impl Contestant for Ours {
    fn step(&mut self) {
        self.instance.step();
        unsafe { self.gl.finish() };
    }

    fn draw(&mut self) {
        self.canvas.begin([0.0; 3]);
        self.instance.render(&CAMERA);
        unsafe { self.gl.finish() };
    }

    fn lit_pixels(&mut self) -> Option<usize> {
        Some(self.canvas.read().pixels().filter(|pixel| pixel[2] > 0).count())
    }
}
