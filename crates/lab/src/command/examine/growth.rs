//! Estimates the power of the input's length with which a program's time grows.
//!
//! All times are processor time less the program's start. Whatever else is constant, such as a
//! just-in-time compiler's work, makes the power look lower than it is, so the input grows until a
//! run takes seconds or the input is so long that no quadratic method would have got there. The
//! estimate compares the last run with the one on a quarter of its input.

use std::collections::BTreeMap;
use std::time::Duration;

use frontend::Failure;

use super::cases::{fitted, prose};
use super::subject::Subject;
use crate::diagnose::{Diagnosis, Task, Trial, Verdict};
use crate::direction::Direction;

const SHORTEST: usize = 4 << 10;
const LONGEST: usize = 1 << 20;
/// A program that is slow on an input shorter than this is suspect, whatever its estimated
/// exponent.
const MODEST: usize = 128 << 10;
/// Times under this are noise.
const FLOOR: Duration = Duration::from_millis(10);
const MEASURABLE: Duration = Duration::from_millis(400);
/// The input stops growing once a run takes this long. The second value applies where the result is
/// only a note and cannot fail the program.
const ENOUGH: Duration = Duration::from_millis(2500);
const ENOUGH_FOR_A_NOTE: Duration = Duration::from_millis(500);
/// A run that can fail the program gets this many times the timeout.
const PATIENCE: u32 = 3;
const LONGEST_STRAIN: Duration = Duration::from_secs(3);
/// An exponent under this is accepted without trying longer inputs.
const SURELY_FAST: f64 = 1.2;
/// Caches make n log n look like a power of up to 1.4.
const QUADRATIC: f64 = 1.6;

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Input {
    Text,
    Repetitive,
}

impl Input {
    pub const ALL: [Self; 2] = [Self::Text, Self::Repetitive];

    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "English text",
            Self::Repetitive => "repetitive input",
        }
    }

    fn make(self, length: usize) -> Vec<u8> {
        match self {
            Self::Text => prose(length),
            Self::Repetitive => b"abc".iter().copied().cycle().take(length).collect(),
        }
    }

    /// The assignment lets a sort be slow on repetitive input, but not an inverse or a list.
    fn counts_for(self, task: &Task) -> bool {
        let is_linear = |step: &chain::Step| match step.info().name {
            "bwt" => task.direction() == Direction::Decode,
            name => name == "mtf",
        };
        self == Self::Text
            || matches!(task, Task::Filter(recipe, _) if recipe.steps().iter().all(is_linear))
    }
}

#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Class {
    /// Even the longest input took next to no time.
    Fast,
    NearLinear,
    Quadratic,
    TimedOut,
    OutOfMemory,
    /// A longer input showed a fault.
    Failed,
}

#[derive(serde::Serialize)]
pub struct Growth {
    pub input: Input,
    pub class: Class,
    pub passed: bool,
    pub exponent: Option<f64>,
    /// The longest input tried, and the time and memory that it took.
    pub bytes: usize,
    pub seconds: f64,
    pub peak_bytes: Option<u64>,
    /// Each length, and its time less start-up.
    pub runs: Vec<(usize, f64)>,
    /// Why it is too slow, if it is.
    #[serde(skip)]
    pub diagnosis: Option<Diagnosis>,
}

/// The estimate, and the trial that ended it if that was a fault.
pub fn estimate(subject: &mut Subject, input: Input) -> Result<(Growth, Option<Trial>), Failure> {
    let counts = input.counts_for(&subject.task);
    let timeout = if counts { subject.rules.timeout } else { subject.brief_timeout() };
    let (timeout, start_up) = (timeout.saturating_mul(PATIENCE), subject.start_up());
    let mut ladder = Ladder { subject, input, timeout, start_up, work: BTreeMap::new() };
    let mut last = ladder.climb(if counts { ENOUGH } else { ENOUGH_FOR_A_NOTE }, counts)?;
    let (exponent, work) =
        (ladder.exponent(last.case.plain.len()), ladder.work[&last.case.plain.len()]);
    // A run of about a second on the longest input is not quadratic. A high exponent there comes
    // from cache misses.
    let is_slow = last.case.plain.len() < LONGEST || 2 * work > ENOUGH;
    let mut class = match last.verdict {
        Verdict::Passed if work < MEASURABLE => Class::Fast,
        Verdict::Passed | Verdict::TimedOut if is_slow && exponent >= Some(QUADRATIC) => {
            Class::Quadratic
        }
        Verdict::Passed if exponent >= Some(QUADRATIC) => Class::Fast,
        Verdict::Passed => Class::NearLinear,
        Verdict::TimedOut => Class::TimedOut,
        _ => Class::Failed,
    };
    let is_too_slow = counts && matches!(class, Class::Quadratic | Class::TimedOut);
    let strained = if class == Class::Failed { None } else { ladder.strain(is_too_slow)? };
    let mut diagnosis = is_too_slow.then(Diagnosis::default);
    match strained {
        // The stack of a run that was stopped shows where the time goes.
        Some(stopped) if stopped.verdict == Verdict::TimedOut && is_too_slow => {
            diagnosis = Some(ladder.subject.diagnose(&stopped, &[])?);
        }
        Some(fault) if !matches!(fault.verdict, Verdict::Passed | Verdict::TimedOut) => {
            (class, last, diagnosis) = (Class::Failed, fault, None);
        }
        _ => {}
    }
    let (bytes, seconds, peak_bytes) = (last.case.plain.len(), last.time.as_secs_f64(), last.peak);
    let passed = class != Class::Failed && !is_too_slow;
    let exponent = exponent.filter(|_| matches!(class, Class::NearLinear | Class::Quadratic));
    let runs = ladder.work.iter().map(|(bytes, work)| (*bytes, work.as_secs_f64())).collect();
    let is_fault = class == Class::Failed;
    let class = if last.verdict == Verdict::OutOfMemory { Class::OutOfMemory } else { class };
    let growth =
        Growth { input, class, passed, exponent, bytes, seconds, peak_bytes, runs, diagnosis };
    Ok((growth, is_fault.then_some(last)))
}

/// Runs on ever longer inputs of one kind.
struct Ladder<'a, 'b> {
    subject: &'a mut Subject<'b>,
    input: Input,
    timeout: Duration,
    start_up: Duration,
    /// The best time for each length, less start-up. A run that was stopped gives a lower bound.
    work: BTreeMap<usize, Duration>,
}

impl Ladder<'_, '_> {
    fn run(&mut self, bytes: usize) -> Result<Trial, Failure> {
        let case = fitted(&self.subject.task, self.input.name(), &self.input.make(bytes))?;
        let trial = self.subject.try_case(&case, self.timeout)?;
        let best = self.work.entry(bytes).or_insert(Duration::MAX);
        *best = trial.time.saturating_sub(self.start_up).max(FLOOR).min(*best);
        Ok(trial)
    }

    /// From the longest input that was at most a quarter of `bytes`, or failing that a half.
    fn exponent(&self, bytes: usize) -> Option<f64> {
        let below = |most| self.work.range(..=most).next_back();
        let (shorter, work) = below(bytes / 4).or_else(|| below(bytes / 2))?;
        Some(self.work[&bytes].div_duration_f64(*work).log((bytes / shorter) as f64))
    }

    /// Lengthens the input until the estimate can be trusted or a run fails, and returns the last
    /// trial.
    fn climb(&mut self, enough: Duration, counts: bool) -> Result<Trial, Failure> {
        let mut bytes = SHORTEST;
        loop {
            let trial = self.run(bytes)?;
            let work = self.work[&bytes];
            if trial.verdict != Verdict::Passed {
                return Ok(trial);
            }
            if work < enough && bytes < LONGEST {
                bytes = LONGEST.min(bytes * if work * 12 < enough { 4 } else { 2 });
                continue;
            }
            if !counts || work < MEASURABLE {
                return Ok(trial);
            }
            if bytes > 4 * SHORTEST && !self.work.contains_key(&(bytes / 4)) {
                self.run(bytes / 4)?;
            }
            match self.exponent(bytes).unwrap_or(SURELY_FAST) {
                // One slow run is not enough to fail anybody, if a sound program could have made it.
                QUADRATIC.. if bytes > MODEST && work < 4 * ENOUGH => return self.run(bytes),
                QUADRATIC.. => return Ok(trial),
                _ if bytes == LONGEST || 2 * work > self.timeout => return Ok(trial),
                exponent if exponent < SURELY_FAST && bytes >= MODEST => return Ok(trial),
                _ => bytes *= 2,
            }
        }
    }

    /// Makes one brief run on a harder input. A slow program may never reach a length at which it
    /// runs out of memory or stack, but on a long input that happens quickly if it happens at all.
    fn strain(&mut self, is_too_slow: bool) -> Result<Option<Trial>, Failure> {
        let (name, plain) = match self.input {
            input if is_too_slow => (input.name(), input.make(LONGEST)),
            Input::Repetitive if self.subject.task.sorts_rotations() => {
                ("64 copies of a text", prose(1 << 10).repeat(64))
            }
            _ => return Ok(None),
        };
        let case = fitted(&self.subject.task, name, &plain)?;
        let timeout = self.subject.brief_timeout().saturating_mul(PATIENCE);
        let timeout = timeout.min(LONGEST_STRAIN + self.start_up);
        self.subject.try_case(&case, timeout).map(Some)
    }
}
