//! The whole state of an instance, and its file format.
//!
//! The file is the line `grain snapshot VERSION`, one line of JSON, and then each system's floats, slot after slot,
//! little-endian.

use grain_compiler::codegen::Layout;
use grain_compiler::effect::Formula;
use serde::{Deserialize, Serialize};

use crate::clock::Moment;
use crate::emission::Progress;
use crate::{Error, Instance, KnobKey, Particles};

const MAGIC: &str = "grain snapshot ";
const VERSION: u32 = 1;

/// An [`Instance`] at one moment: its particles, time, seed and the values that were set.
#[derive(Clone, Debug)]
pub struct Snapshot {
    header: Header,
    particles: Vec<Particles>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Header {
    moment: Moment,
    values: Vec<(KnobKey, String)>,
    systems: Vec<System>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct System {
    name: String,
    capacity: u32,
    layout: Layout,
    cursor: usize,
    progress: Vec<Progress>,
}

impl Instance {
    /// Copies the whole state from the GPU. This waits for the steps so far to finish.
    pub fn snapshot(&self) -> Snapshot {
        let _guard = self.guard();
        let systems = self.effect.plan().systems.iter().zip(&self.pools).map(|(plan, pool)| System {
            name: plan.name.clone(),
            capacity: plan.capacity,
            layout: plan.layout.clone(),
            cursor: pool.cursor,
            progress: pool.progress.clone(),
        });
        let values = self.knobs().into_iter().filter_map(|knob| Some((knob.key, knob.set?.text))).collect();
        Snapshot {
            header: Header { moment: self.moment, values, systems: systems.collect() },
            particles: self.pools.iter().map(|pool| pool.read(&self.effect.0)).collect(),
        }
    }

    /// Goes on from a snapshot. Systems and attributes are matched by name, so the effect may have been edited since.
    ///
    /// It is an error, and nothing changes, if the snapshot has a system that the effect lacks.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), Error> {
        let header = &snapshot.header;
        let places: Result<Vec<_>, _> = header.systems.iter().map(|system| self.system_index(&system.name)).collect();
        let places = places.map_err(|error| Error::Usage(format!("the snapshot is of another effect: {error}")))?;
        self.restart();
        let _guard = self.guard();
        for ((index, system), particles) in places.into_iter().zip(&header.systems).zip(&snapshot.particles) {
            let (plan, pool) = (&self.effect.plan().systems[index], &mut self.pools[index]);
            pool.write(&self.effect.0, particles);
            pool.cursor = system.cursor % plan.capacity as usize;
            pool.progress.iter_mut().zip(&system.progress).for_each(|(progress, saved)| *progress = *saved);
        }
        self.moment = header.moment;
        self.moment.clock.set_step(self.effect.plan().step);
        for knob in self.knobs() {
            let saved = header.values.iter().find(|(key, _)| *key == knob.key);
            self.turn(&knob, saved.and_then(|(_, text)| Formula::parse(text, knob.written.ty()).ok()));
        }
        Ok(())
    }
}

impl Snapshot {
    /// Each system's name and particles.
    pub fn systems(&self) -> impl Iterator<Item = (&str, &Particles)> {
        self.header.systems.iter().map(|system| system.name.as_str()).zip(&self.particles)
    }

    /// The contents of a snapshot file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = serde_json::to_string(&self.header).unwrap_or_default();
        let mut bytes = format!("{MAGIC}{VERSION}\n{header}\n").into_bytes();
        bytes
            .extend(self.particles.iter().flat_map(|particles| &particles.state).flat_map(|float| float.to_le_bytes()));
        bytes
    }

    /// Reads the contents of a snapshot file, of this or an earlier release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Snapshot, Error> {
        let damaged = || Error::Format("the snapshot is damaged or cut short".into());
        let rest =
            bytes.strip_prefix(MAGIC.as_bytes()).ok_or_else(|| Error::Format("this is not a Grain snapshot".into()))?;
        let [version, header, floats] = rest.splitn(3, |&byte| byte == b'\n').collect::<Vec<_>>()[..] else {
            return Err(damaged());
        };
        let version: u32 = serde_json::from_slice(version).map_err(|_| damaged())?;
        if version != VERSION {
            return Err(Error::Format(format!(
                "the snapshot has version {version}, and this release reads up to {VERSION}"
            )));
        }
        let header: Header = serde_json::from_slice(header).map_err(|_| damaged())?;
        let (clock, mut rest) = (header.moment.clock, floats);
        let read = |system: &System| {
            let layout = Some(system.layout.clone()).filter(is_sound)?;
            let own = rest.split_off(..layout.floats.checked_mul(system.capacity as usize)?.checked_mul(4)?)?;
            Some(Particles { layout, state: own.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect() })
        };
        let particles: Option<Vec<_>> = header.systems.iter().map(read).collect();
        let is_sound = rest.is_empty() && (clock.since.0..1 << 53).contains(&clock.steps) && clock.step > 0.0;
        Ok(Snapshot { particles: particles.filter(|_| is_sound).ok_or_else(damaged)?, header })
    }
}

fn is_sound(layout: &Layout) -> bool {
    let end = layout
        .attributes
        .iter()
        .try_fold(0, |offset, placement| (placement.offset == offset).then(|| offset + placement.size()));
    layout.floats > 0 && end == Some(layout.floats)
}
