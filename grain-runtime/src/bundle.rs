//! Bundles, ours and those of the 2015 compiler: separate passes that the host calls itself.

use std::collections::BTreeMap;
use std::path::Path;

use grain_compiler::codegen::{Backend, cover, uniforms};
use grain_compiler::workspace::{Disk, Files};

use crate::gl::{Guard, Program};
use crate::store::{self, Store};
use crate::{Device, Error};

/// What every float of a slot is before its first birth.
const UNBORN: f32 = -20.0;

/// The shaders that `grainc` made from one system of scripts.
#[derive(Clone)]
pub struct Bundle {
    device: Device,
    textures: usize,
    /// By `NAME.KIND`.
    shaders: BTreeMap<String, String>,
}

/// The particles on which a [`Bundle`]'s passes run.
pub struct BundlePool {
    bundle: Bundle,
    size: [usize; 2],
    store: Store,
}

/// An emitter, an affector or a renderer of a [`BundlePool`], with its own param values.
pub struct BundlePass {
    device: Device,
    program: Program,
    uniforms: Vec<(String, usize)>,
}

/// The number of state textures, and the shaders.
fn parse(bytes: &[u8]) -> Result<(usize, BTreeMap<String, String>), String> {
    let text = grain_syntax::Encoding::decode(bytes).0;
    let mut lines = text.lines();
    let textures = lines.next().and_then(|line| line.trim().parse().ok()).filter(|count| (1..=256).contains(count));
    let textures = textures.ok_or("its first line is not a number of textures")?;
    let mut shaders: Vec<(String, String)> = Vec::new();
    for line in lines {
        match (line.strip_prefix('@'), shaders.last_mut()) {
            (Some(name), _) => shaders.push((name.to_owned(), String::new())),
            (None, Some((_, shader))) => shader.extend([line, "\n"]),
            (None, None) if line.trim().is_empty() => {}
            (None, None) => return Err("its second line does not name a shader".into()),
        }
    }
    let is_whole = |shader: &str| shader.contains("main") && shader.contains('}') && !shader.contains('\0');
    match shaders.iter().find(|(name, shader)| grain_compiler::Stage::of(name.as_ref()).is_none() || !is_whole(shader))
    {
        Some((name, _)) => Err(format!("`{name}` is cut short, or is no shader")),
        None if shaders.is_empty() => Err("it has no shaders".into()),
        None => Ok((textures, shaders.into_iter().collect())),
    }
}

impl Device {
    /// Reads a bundle, and has the driver check each of its shaders.
    pub fn load_bundle(&self, path: impl AsRef<Path>) -> Result<Bundle, Error> {
        let path = path.as_ref();
        let bytes = Disk.read(path).map_err(|source| Error::Read { path: path.to_owned(), source })?;
        let damaged =
            |reason: String| Error::Format(format!("{} is not a whole Grain bundle: {reason}", path.display()));
        let (textures, shaders) = parse(&bytes).map_err(damaged)?;
        for (name, text) in &shaders {
            let kind = if name.ends_with(".vsh") { glow::VERTEX_SHADER } else { glow::FRAGMENT_SHADER };
            // Half of a program need not link.
            if let Some(failure) =
                Program::link(&self.0.gl, &[(kind, text)], &[]).err().filter(|failure| failure.stage.is_some())
            {
                return Err(damaged(format!("the driver rejects `{name}`:\n{}", failure.log.trim_end())));
            }
        }
        Ok(Bundle { device: self.clone(), textures, shaders })
    }
}

impl Bundle {
    /// A pool of `width * height` dead slots.
    pub fn pool(&self, width: usize, height: usize) -> Result<BundlePool, Error> {
        let (gl, parts) = (&self.device.0.gl, store::whole_parts(self.textures));
        let most = gl.limit(glow::MAX_TEXTURE_SIZE);
        if ![width, height].iter().all(|side| (1..=most).contains(side)) {
            return Err(Error::Device(format!(
                "a pool cannot be {width} by {height}: each side is from 1 to {most} on this device"
            )));
        }
        store::check_fits(gl, "the pool", (width * height) as u64, &parts)?;
        let _guard = Guard::for_state(gl, 1);
        let store = Store::sized(gl, Backend::PingPong, [width, height], width * height, parts)?;
        store.fill(UNBORN);
        Ok(BundlePool { bundle: self.clone(), size: [width, height], store })
    }

    fn shader(&self, name: &str, kind: &str) -> Result<&str, Error> {
        let suffix = format!(".{kind}");
        let known = self.shaders.keys().filter_map(|key| key.strip_suffix(&suffix));
        self.shaders
            .get(&format!("{name}{suffix}"))
            .map(String::as_str)
            .ok_or_else(|| Error::unknown(kind, name, known))
    }
}

impl BundlePool {
    /// The pass of `NAME.emitter`.
    pub fn emitter(&self, name: &str) -> Result<BundlePass, Error> {
        self.pass(&cover().text, self.bundle.shader(name, "emitter")?)
    }

    /// The pass of `NAME.affector`.
    pub fn affector(&self, name: &str) -> Result<BundlePass, Error> {
        self.pass(&cover().text, self.bundle.shader(name, "affector")?)
    }

    /// The program of `NAME.vsh` and `NAME.fsh`.
    pub fn renderer(&self, name: &str) -> Result<BundlePass, Error> {
        self.pass(self.bundle.shader(name, "vsh")?, self.bundle.shader(name, "fsh")?)
    }

    fn pass(&self, vertex: &str, fragment: &str) -> Result<BundlePass, Error> {
        let device = self.bundle.device.clone();
        let _guard = Guard::for_textures(&device.0.gl, 1);
        let program =
            Program::link(&device.0.gl, &[(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)], &[])
                .map_err(|failure| {
                    Error::Device(format!("the driver cannot link the pass:\n{}", failure.log.trim_end()))
                })?;
        program.activate();
        program.set_samplers(uniforms::STATE, 0..self.bundle.textures);
        for (name, side) in ["_gr_texWidth", "_gr_texHeight"].into_iter().zip(self.size) {
            program.set_int(program.uniform(name), side as i32);
        }
        Ok(BundlePass { device, uniforms: program.float_uniforms(), program })
    }

    /// Runs an emitter or an affector over every slot. The random numbers depend on `time` alone.
    pub fn run(&mut self, pass: &BundlePass, time: f32, dt: f32) {
        let shared = &self.bundle.device.0;
        let _guard = Guard::for_state(&shared.gl, self.bundle.textures);
        pass.start(time, dt);
        self.store.step_all(shared, 0);
    }

    /// Draws one instance of `vertices` vertices for each slot, with the host's vertex array, framebuffer and blending.
    pub fn render(&self, renderer: &BundlePass, time: f32, dt: f32, primitive: u32, vertices: i32) {
        let shared = &self.bundle.device.0;
        let _guard = Guard::for_textures(&shared.gl, self.bundle.textures);
        renderer.start(time, dt);
        self.store.bind(0);
        shared.geometry.instances(primitive, vertices, (self.size[0] * self.size[1]) as i32);
    }

    /// Four floats for each state texture, slot after slot. This waits for the passes so far to finish.
    pub fn read(&self) -> Vec<f32> {
        let _guard = Guard::for_state(&self.bundle.device.0.gl, 1);
        self.store.read()
    }
}

impl BundlePass {
    fn start(&self, time: f32, dt: f32) {
        self.program.activate();
        self.program.set_floats(self.program.uniform("_gr_time"), &[time]);
        self.program.set_floats(self.program.uniform("dt"), &[dt]);
    }

    /// Sets a param or a `mat4` uniform. One that the driver has found no use for counts as unknown.
    pub fn set_param(&self, name: &str, value: &[f32]) -> Result<(), Error> {
        let known = self.uniforms.iter().map(|(name, _)| name).filter(|name| !name.starts_with("_gr_"));
        let (_, size) =
            self.uniforms.iter().find(|(own, _)| own == name).ok_or_else(|| Error::unknown("param", name, known))?;
        if *size != value.len() {
            return Err(Error::Usage(format!("cannot set `{name}`: it takes {size} numbers, not {}", value.len())));
        }
        let _guard = Guard::for_textures(&self.device.0.gl, 1);
        self.program.activate();
        self.program.set_floats(self.program.uniform(name), value);
        Ok(())
    }

    /// Sets the probability with which an emitter gives birth in each dead slot.
    pub fn set_chance(&self, chance: f32) -> Result<(), Error> {
        self.set_param("_gr_chance", &[chance]).map_err(|_| Error::Usage("only an emitter has a chance".into()))
    }

    /// Makes this the current GL program, so that the host can set uniforms itself. Returns its GL name.
    pub fn activate(&self) -> u32 {
        self.program.activate();
        self.program.name()
    }

    /// The location of a uniform, for `glUniform*`.
    pub fn uniform_location(&self, name: &str) -> Option<u32> {
        self.program.location(name)
    }
}
