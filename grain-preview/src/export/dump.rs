//! The living particles as JSON.

use std::path::Path;

use grain_compiler::workspace::write_whole;
use grain_runtime::{Instance, Particles};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::Error;

#[derive(serde::Serialize)]
struct Dump<'a> {
    steps: u64,
    time: f64,
    systems: Vec<SystemDump<'a>>,
}

#[derive(serde::Serialize)]
struct SystemDump<'a> {
    name: &'a str,
    capacity: usize,
    live: usize,
    particles: Live,
}

struct Live(Particles);

struct Particle<'a>(&'a Particles, usize);

impl Serialize for Live {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.live().map(|slot| Particle(&self.0, slot)))
    }
}

impl Serialize for Particle<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Particle(particles, slot) = *self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &slot)?;
        for attribute in particles.attributes() {
            let name = if attribute.name() == "id" { "particle.id" } else { attribute.name() };
            match attribute.get(slot) {
                [number] => map.serialize_entry(name, number)?,
                numbers => map.serialize_entry(name, numbers)?,
            }
        }
        map.end()
    }
}

pub fn dump(instance: &Instance, path: &Path) -> Result<(), Error> {
    let system = |name| {
        let particles = instance.read(name)?;
        Ok(SystemDump {
            name,
            capacity: particles.capacity(),
            live: particles.live().count(),
            particles: Live(particles),
        })
    };
    let dump = Dump {
        steps: instance.steps(),
        time: instance.time(),
        systems: instance.systems().map(system).collect::<Result<_, Error>>()?,
    };
    let mut json = serde_json::to_vec(&dump).map_err(Error::file("write", path))?;
    json.push(b'\n');
    write_whole(path, &json).map_err(Error::file("write", path))
}
