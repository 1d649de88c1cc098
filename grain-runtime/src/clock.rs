//! Simulated time, and the key of each step's random numbers.

use serde::{Deserialize, Serialize};

/// Time is a product and not a running sum, so it gathers no rounding error.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Clock {
    pub steps: u64,
    pub step: f64,
    /// The count and the time when the length of a step last changed.
    pub since: (u64, f64),
}

impl Clock {
    pub fn new(step: f64) -> Self {
        Clock { steps: 0, step, since: (0, 0.0) }
    }

    /// The end of the latest step.
    pub fn time(&self) -> f64 {
        self.time_at(self.steps)
    }

    /// The start of the latest step.
    pub fn start(&self) -> f64 {
        self.time_at(self.steps.saturating_sub(1).max(self.since.0))
    }

    fn time_at(&self, steps: u64) -> f64 {
        self.since.1 + (steps - self.since.0) as f64 * self.step
    }

    pub fn set_step(&mut self, step: f64) {
        if step != self.step {
            *self = Clock { step, since: (self.steps, self.time()), ..*self };
        }
    }

    pub fn key(&self, seed: u64, system: usize) -> [u32; 2] {
        let bits = [system as u64, self.steps].into_iter().fold(scramble(seed), |hash, part| scramble(hash ^ part));
        [bits as u32, (bits >> 32) as u32 | 1]
    }
}

/// One round of SplitMix64.
fn scramble(value: u64) -> u64 {
    let spread = |bits: u64, shift: u32| bits ^ (bits >> shift);
    let value = spread(value.wrapping_add(0x9e37_79b9_7f4a_7c15), 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    spread(spread(value, 27).wrapping_mul(0x94d0_49bb_1331_11eb), 31)
}

/// What formulas and shaders know of the moment.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Moment {
    pub clock: Clock,
    pub seed: u64,
    pub mouse: [f64; 2],
}
