//! How many particles an emitter gives birth to in a step, and when. This is exact arithmetic on the CPU.

use grain_compiler::effect::{Mode, Schedule};
use serde::{Deserialize, Serialize};

use crate::clock::Moment;
use crate::params::Value;

/// Evenly spaced births within one step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Births {
    pub count: u64,
    /// From the start of the step to the first birth.
    pub delay: f64,
    pub spacing: f64,
}

/// How far one emitter has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// The integral of the rate so far.
    pub owed: f64,
    /// While the rate is steady: that rate, and the time and the integral when it began.
    pub steady: Option<[f64; 3]>,
    /// Births that the host has asked for.
    pub requested: u64,
}

/// `0.1 * 30.0` is a little under 3 in doubles, and the third birth is due all the same.
fn due(owed: f64) -> f64 {
    (owed * (1.0 + 8.0 * f64::EPSILON) + 1e-9).floor()
}

impl Progress {
    /// The births of the step that has just begun.
    pub fn advance(&mut self, mode: Mode, schedule: &Schedule, amount: &Value, moment: &Moment) -> Births {
        let mut births = match mode {
            Mode::Rate => self.at_rate(schedule, amount, moment),
            Mode::Burst => bursts(schedule, amount.at(0.0, moment.mouse)[0] as u64, moment),
            Mode::Chance => Births::default(),
        };
        if self.requested > 0 {
            births =
                Births { count: births.count.saturating_add(std::mem::take(&mut self.requested)), ..Births::default() };
        }
        births
    }

    fn at_rate(&mut self, schedule: &Schedule, rate: &Value, moment: &Moment) -> Births {
        let (start, end, before) =
            (moment.clock.start().max(schedule.start), moment.clock.time().min(schedule.end), self.owed);
        if end <= start {
            self.steady = None;
            return Births::default();
        }
        // A NaN counts as 0, and no step needs more births than any pool has slots.
        let rate_at = |time: f64| rate.at(time, moment.mouse)[0].max(0.0).min(1e12 / moment.clock.step);
        self.steady = rate.fixed.map(|_| {
            self.steady.filter(|steady| steady[0] == rate_at(start)).unwrap_or([rate_at(start), start, before])
        });
        self.owed = match self.steady {
            Some([rate, since, owed]) => owed + rate * (end - since),
            None => before + integral(rate_at, start, end),
        };
        let count = (due(self.owed) - due(before)) as u64;
        let spacing = (end - start) / (self.owed - before);
        if count == 0 {
            Births::default()
        } else {
            Births { count, delay: start - moment.clock.start() + (due(before) + 1.0 - before) * spacing, spacing }
        }
    }
}

/// Whether an emitter that works step by step does so in this one.
pub(crate) fn is_on(schedule: &Schedule, moment: &Moment) -> bool {
    (schedule.start..schedule.end).contains(&(moment.clock.start() + moment.clock.step / 2.0))
}

fn bursts(schedule: &Schedule, each: u64, moment: &Moment) -> Births {
    let before = |time: f64| {
        let elapsed = time.min(schedule.end) - schedule.start - 1e-9 * moment.clock.step.max(time * 1e-3);
        if elapsed <= 0.0 { 0.0 } else { schedule.every.map_or(1.0, |every| (elapsed / every).ceil()) }
    };
    let (done, start) = (before(moment.clock.start()), moment.clock.start());
    let delay = (schedule.start + done * schedule.every.unwrap_or(0.0) - start).clamp(0.0, moment.clock.step);
    Births { count: each.saturating_mul((before(moment.clock.time()) - done) as u64), delay, spacing: 0.0 }
}

/// Gauss's three-point rule. It samples inside the step only, so a rate that jumps between steps is exact too.
fn integral(rate: impl Fn(f64) -> f64, start: f64, end: f64) -> f64 {
    let (middle, reach) = (start.midpoint(end), (end - start) / 2.0 * 0.6_f64.sqrt());
    (end - start) * (5.0 * rate(middle - reach) + 8.0 * rate(middle) + 5.0 * rate(middle + reach)) / 18.0
}

#[cfg(test)]
mod tests {
    use grain_compiler::effect::Formula;
    use grain_compiler::types::Type;

    use super::*;
    use crate::clock::Clock;

    /// The total after each step.
    fn totals(rate: &str, step: f64, steps: u64) -> Vec<u64> {
        let rate = Value::new(Formula::parse(rate, Type::FLOAT).unwrap(), false);
        let (mut progress, mut total) = (Progress::default(), 0);
        let after = |steps: u64| {
            total += progress
                .advance(
                    Mode::Rate,
                    &Schedule::default(),
                    &rate,
                    &Moment { clock: Clock { steps, ..Clock::new(step) }, seed: 0, mouse: [0.0; 2] },
                )
                .count;
            total
        };
        (1..=steps).map(after).collect()
    }

    #[test]
    fn a_steady_rate_is_exact_for_a_day() {
        for (index, total) in totals("70", 1.0 / 60.0, 60 * 86400).into_iter().enumerate() {
            assert_eq!(total, (index as u64 + 1) * 70 / 60);
        }
    }

    #[test]
    fn a_changing_rate_is_integrated() {
        assert_eq!(totals("30.0 * time * time", 0.5, 4), [1, 10, 33, 80]);
        assert_eq!(totals("time < 1.0 ? 10.0 : -5.0", 0.5, 4), [5, 10, 10, 10]);
    }
}
