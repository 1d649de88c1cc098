//! A host for `grainc build --target wgsl`. It knows `effect.json` and `docs/embedding.md`, and none of our crates.

mod gpu;

use std::path::Path;

use serde_json::Value;
use wgpu::{Texture, TextureFormat};

use self::gpu::{Gpu, Inputs, Pass};
use crate::support::{Sandbox, examples, numbers};

struct System {
    described: Value,
    capacity: u32,
    shift: u32,
    state: [Vec<Texture>; 2],
    sums: Vec<Texture>,
    /// `count` and `sum` if it has a parent, then `step`.
    passes: Vec<Pass>,
    inputs: Inputs,
    cursor: u32,
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn bits(numbers: &[f64]) -> Vec<u32> {
    numbers.iter().map(|&number| (number as f32).to_bits()).collect()
}

fn key(seed: u64, system: u64, step: u64) -> Vec<u32> {
    let mix = |value: u64| {
        let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        value ^ value >> 31
    };
    let hash = mix(mix(mix(seed) ^ system) ^ step);
    vec![hash as u32, (hash >> 32) as u32 | 1]
}

impl System {
    fn new(gpu: &Gpu, root: &Path, described: &Value, earlier: &[System]) -> System {
        let capacity = described["capacity"].as_u64().unwrap() as u32;
        let shift = capacity.next_power_of_two().ilog2().div_ceil(2);
        let formats: Vec<_> =
            numbers(&described["textures"]).iter().map(|&floats| gpu::floats(floats as usize)).collect();
        let size = [1 << shift, capacity.div_ceil(1 << shift)];
        let state = [(); 2].map(|()| formats.iter().map(|&format| gpu.texture(size, format, None)).collect());
        let parent = described["parent"].as_u64().map(|parent| &earlier[parent as usize].state[0][0]);
        let sums = parent
            .iter()
            .flat_map(|like| [(); 2].map(|()| gpu.texture([like.width(), like.height()], gpu::floats(4), None)));
        let (mut passes, mut inputs) = (Vec::new(), Inputs::default());
        for pass in list(&described["passes"]) {
            match pass["name"].as_str().unwrap() {
                "count" | "sum" => passes.push(gpu.pass(&root.join("out"), pass, &[gpu::floats(4)])),
                "step" => passes.push(gpu.pass(&root.join("out"), pass, &formats)),
                // That wgpu links a renderer is all that is asked of it.
                _ => {
                    gpu.pass(&root.join("out"), pass, &[TextureFormat::Rgba8Unorm]);
                    continue;
                }
            }
            for param in list(&pass["params"]).iter().filter(|param| param["override_switch"].is_null()) {
                let names = list(&param["uniforms"]).iter().map(|name| name.as_str().unwrap().to_owned());
                inputs.words.extend(names.map(|name| (name, bits(&numbers(&param["value"])))));
            }
            for image in list(&pass["images"]) {
                let pixels = image::open(root.join(image["file"].as_str().unwrap())).unwrap().flipv().into_rgba8();
                let texture = gpu.texture(pixels.dimensions().into(), TextureFormat::Rgba8Unorm, Some(&pixels));
                inputs.textures.insert(image["uniform"].as_str().unwrap().into(), texture);
            }
        }
        inputs.words.extend([("_gr_capacity".into(), vec![capacity]), ("_gr_shift".into(), vec![shift])]);
        System { described: described.clone(), capacity, shift, state, sums: sums.collect(), passes, inputs, cursor: 0 }
    }

    fn sum_events(&mut self, gpu: &Gpu, parent: &System) {
        self.inputs.words.insert("_gr_parent_size".into(), vec![parent.capacity, parent.shift]);
        let parents = parent.state[0].iter().enumerate();
        self.inputs
            .textures
            .extend(parents.map(|(index, texture)| (format!("_gr_parent_tex[{index}]"), texture.clone())));
        let strides = (0..).map(|pass| 4_u32.pow(pass)).take_while(|&stride| stride < parent.capacity);
        for (pass, stride) in [(0, 0)].into_iter().chain(strides.map(|stride| (1, stride))) {
            self.inputs.words.insert("_gr_stride".into(), vec![stride]);
            gpu.run(&self.passes[pass], &self.inputs, &self.sums[1..]);
            self.sums.swap(0, 1);
            self.inputs.textures.insert("_gr_sums".into(), self.sums[0].clone());
        }
    }

    /// The step ends at `time`. No emitter of the gallery has a schedule.
    fn step(&mut self, gpu: &Gpu, time: f64, length: f64) {
        let (words, start) = (&mut self.inputs.words, time - length);
        words.insert("_gr_clock".into(), bits(&[time, length]));
        for (index, emitter) in list(&self.described["emitters"]).iter().enumerate() {
            let amount = numbers(&emitter["amount"])[0];
            let due = |time: f64| (amount * time + 1e-9).floor();
            let (count, first, spacing) = match (emitter["mode"].as_str().unwrap(), emitter["has_parent"] == true) {
                ("rate", false) => (due(time) - due(start), (due(start) + 1.0) / amount, 1.0 / amount),
                ("rate", true) => (1.0, 0.0, 0.0),
                ("burst", is_fed) if is_fed || start == 0.0 => (amount, 0.0, 0.0),
                _ => (0.0, 0.0, 0.0),
            };
            words.insert(format!("_gr_chance{index}"), bits(&[amount]));
            words.insert(format!("_gr_births{index}"), vec![self.cursor, count as u32]);
            words.insert(format!("_gr_timing{index}"), bits(&[first, time - first, spacing]));
            self.cursor = (self.cursor + count as u32) % self.capacity;
        }
        let own = self.state[0].iter().enumerate();
        self.inputs.textures.extend(own.map(|(index, texture)| (format!("_gr_tex[{index}]"), texture.clone())));
        gpu.run(self.passes.last().unwrap(), &self.inputs, &self.state[1]);
        self.state.swap(0, 1);
    }

    /// Each slot's floats.
    fn read(&self, gpu: &Gpu) -> Vec<Vec<f32>> {
        let mut slots = vec![Vec::new(); self.capacity as usize];
        for (texture, floats) in self.state[0].iter().zip(numbers(&self.described["textures"])) {
            slots.iter_mut().zip(gpu.read(texture)).for_each(|(slot, texel)| slot.extend(&texel[..floats as usize]));
        }
        slots
    }
}

fn simulate(gpu: &Gpu, root: &Path, effect: &Value, steps: u64) -> Vec<System> {
    let (mut systems, length) = (Vec::new(), effect["step"].as_f64().unwrap());
    for (index, described) in list(&effect["systems"]).iter().enumerate() {
        systems.push(System::new(gpu, root, described, &systems));
        for (emitter, own) in
            list(&described["emitters"]).iter().enumerate().filter(|(_, own)| own["has_parent"] == true)
        {
            let parent = &mut systems[described["parent"].as_u64().unwrap() as usize];
            parent.inputs.words.insert(format!("_gr_rate{index}x{emitter}"), bits(&numbers(&own["amount"])));
        }
    }
    for step in 1..=effect["prewarm_steps"].as_u64().unwrap() + steps {
        for index in 0..systems.len() {
            let (earlier, [system, ..]) = systems.split_at_mut(index) else { unreachable!() };
            system.described["parent"].as_u64().inspect(|&parent| system.sum_events(gpu, &earlier[parent as usize]));
            system.inputs.words.insert("_gr_key".into(), key(effect["seed"].as_u64().unwrap(), index as u64, step));
            system.step(gpu, step as f64 * length, length);
        }
    }
    systems
}

#[test]
fn the_gallery_in_wgsl_on_wgpu_has_the_state_that_it_has_on_opengl() {
    let gpu = Gpu::new();
    for path in examples() {
        let name = path.parent().unwrap().file_name().unwrap().to_str().unwrap();
        let sandbox = Sandbox::with_example(name);
        sandbox.run(&format!("grainc build --target wgsl -o out {name}.effect.toml")).expect(0);
        let effect: Value = serde_json::from_str(&sandbox.read("out/effect.json")).unwrap();
        let dump = sandbox.dump(". --steps 20");
        assert!(list(&dump["systems"]).iter().any(|system| system["live"] != 0), "{name}");
        for (system, expected) in simulate(&gpu, &sandbox.root, &effect, 20).iter().zip(list(&dump["systems"])) {
            let (slots, attributes) = (system.read(&gpu), list(&system.described["attributes"]));
            let offset = |name: &str| {
                attributes
                    .iter()
                    .find(|attribute| attribute["name"] == name)
                    .map(|own| numbers(&own["offset"])[0] as usize)
            };
            let live: Vec<_> = (0..slots.len()).filter(|&slot| slots[slot][offset("life").unwrap()] > 0.0).collect();
            let particles = list(&expected["particles"]);
            assert!(particles.iter().map(|particle| &particle["id"]).eq(live.iter().copied()), "{name}");
            for (particle, slot) in particles.iter().zip(live) {
                for (attribute, value) in particle.as_object().unwrap().iter().filter(|(key, _)| *key != "id") {
                    let mut pairs = numbers(value).into_iter().zip(&slots[slot][offset(attribute).unwrap()..]);
                    let is_near = pairs.all(|(gl, &own)| (gl - f64::from(own)).abs() < 1e-3 * gl.abs().max(1.0));
                    assert!(is_near, "{name}: {particle} is {:?}", slots[slot]);
                }
            }
        }
    }
}
