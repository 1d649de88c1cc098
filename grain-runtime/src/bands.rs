//! Which parts of a ring can hold a living particle, so that steps and frames leave out the rest.
//!
//! Only a birth brings a slot to life, and the CPU decides the births. A band that a probe has found dead therefore
//! stays so until the ring reaches it. No result depends on when a probe is answered.

use std::ops::Range;

use grain_compiler::codegen::uniforms::GROUP_SIDE;

use crate::store;

const MOST_BANDS: usize = 32;
/// Leaving out fewer slots saves less than a probe costs.
const LEAST_SLOTS: usize = 2048;
/// One step clears the events of the last deaths, and another makes both copies of the state the same.
const STEPS_TO_SETTLE: u8 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Band {
    Awake,
    /// Dead, and stepped so many more times.
    Dead(u8),
}

pub(crate) struct Bands {
    capacity: usize,
    /// Whole rows of the state, and whole groups of a compute shader.
    slots_in_one: usize,
    bands: Vec<Band>,
    probed: usize,
    /// The probed band has had no birth since.
    probe_holds: bool,
}

impl Bands {
    pub fn awake(capacity: usize) -> Bands {
        let slots_in_one =
            capacity.div_ceil(MOST_BANDS).max(LEAST_SLOTS).next_multiple_of(GROUP_SIDE << store::shift(capacity));
        let bands = vec![Band::Awake; capacity.div_ceil(slots_in_one)];
        Bands { capacity, slots_in_one, bands, probed: 0, probe_holds: false }
    }

    pub fn are_several(&self) -> bool {
        self.bands.len() > 1
    }

    /// Both copies of the state have been cleared.
    pub fn clear(&mut self) {
        self.bands.fill(Band::Dead(0));
        self.probe_holds = false;
    }

    /// `count` slots from `first` on, round the ring, may have come to life.
    pub fn wake(&mut self, first: usize, count: usize) {
        let end = first + count;
        for slots in [first..end.min(self.capacity), 0..end.saturating_sub(self.capacity)] {
            if !slots.is_empty() {
                let woken = slots.start / self.slots_in_one..slots.end.div_ceil(self.slots_in_one);
                self.probe_holds &= !woken.contains(&self.probed);
                self.bands[woken].fill(Band::Awake);
            }
        }
    }

    pub fn to_step(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs(|band| band != Band::Dead(0))
    }

    pub fn to_draw(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs(|band| band == Band::Awake)
    }

    fn runs(&self, is_wanted: fn(Band) -> bool) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        self.bands.chunk_by(move |&a, &b| is_wanted(a) == is_wanted(b)).filter_map(move |run| {
            end += run.len();
            is_wanted(run[0]).then(|| self.slots(end - run.len()..end))
        })
    }

    fn slots(&self, bands: Range<usize>) -> Range<usize> {
        bands.start * self.slots_in_one..(bands.end * self.slots_in_one).min(self.capacity)
    }

    pub fn end_step(&mut self) {
        for band in &mut self.bands {
            if let Band::Dead(steps) = band {
                *steps = steps.saturating_sub(1);
            }
        }
    }

    /// The slots of the next band that is awake. They take turns, since a script can end any life at any time.
    pub fn start_probe(&mut self) -> Option<Range<usize>> {
        let mut turns = (1..=self.bands.len()).map(|ahead| (self.probed + ahead) % self.bands.len());
        (self.probed, self.probe_holds) = (turns.find(|&index| self.bands[index] == Band::Awake)?, true);
        Some(self.slots(self.probed..self.probed + 1))
    }

    pub fn end_probe(&mut self, found_life: bool) {
        if self.probe_holds && !found_life {
            self.bands[self.probed] = Band::Dead(STEPS_TO_SETTLE);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ends(runs: impl Iterator<Item = Range<usize>>) -> Vec<usize> {
        runs.flat_map(|run| [run.start, run.end]).collect()
    }

    #[test]
    fn births_wake_the_bands_on_both_sides_of_the_rings_end() {
        let mut bands = Bands::awake(10_000);
        bands.clear();
        bands.wake(5000, 0);
        bands.wake(9990, 2059);
        assert_eq!(ends(bands.to_step()), [0, 4096, 8192, 10_000]);
    }

    #[test]
    fn a_dead_band_is_stepped_twice_more_and_a_late_answer_does_not_bury_a_birth() {
        let mut bands = Bands::awake(4096);
        assert_eq!(bands.start_probe(), Some(2048..4096));
        bands.end_probe(false);
        assert_eq!(ends(bands.to_draw()), [0, 2048]);
        for stepped in [4096, 4096, 2048] {
            assert_eq!(ends(bands.to_step()), [0, stepped]);
            bands.end_step();
        }
        assert_eq!(bands.start_probe(), Some(0..2048));
        bands.wake(7, 1);
        bands.end_probe(false);
        assert_eq!(ends(bands.to_draw()), [0, 2048]);
    }
}
