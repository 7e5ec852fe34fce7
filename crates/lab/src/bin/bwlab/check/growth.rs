//! Estimates the power of the input's length with which a program's time grows.
//!
//! The input grows until the work dwarfs the program's start-up. The estimate then compares the
//! last run with the one on a quarter of its input.

use std::time::Duration;

use filter::Failure;

use super::cases::{Case, prose};
use super::subject::{Subject, Trial, Verdict};

const SHORTEST: usize = 1 << 10;
const LONGEST: usize = 1 << 20;
/// Times under this are noise.
const FLOOR: Duration = Duration::from_millis(10);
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
            Self::Text => "text",
            Self::Repetitive => "repetitive input",
        }
    }

    fn make(self, length: usize) -> Vec<u8> {
        match self {
            Self::Text => prose(length),
            Self::Repetitive => b"abc".iter().copied().cycle().take(length).collect(),
        }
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
    /// A longer input showed a fault.
    Failed,
}

#[derive(serde::Serialize)]
pub struct Growth {
    pub input: Input,
    pub class: Class,
    pub exponent: Option<f64>,
    /// The longest input tried, and the time that it took.
    pub bytes: usize,
    pub seconds: f64,
}

impl Growth {
    /// Being slow on repetitive input is only worth a note: the assignment allows it.
    pub fn passed(&self) -> bool {
        match self.class {
            Class::Fast | Class::NearLinear => true,
            Class::Quadratic | Class::TimedOut => self.input == Input::Repetitive,
            Class::Failed => false,
        }
    }
}

/// The estimate, and the trial that ended it if that was a fault.
pub fn estimate(subject: &mut Subject, input: Input) -> Result<(Growth, Option<Trial>), Failure> {
    let start_up = subject.start_up;
    let enough = (start_up * 25).clamp(Duration::from_millis(500), Duration::from_secs(2));
    let work = |trial: &Trial| trial.run.time.saturating_sub(start_up).max(FLOOR);
    let mut try_length = |length| -> Result<Trial, Failure> {
        let name = format!("longer {}", input.name());
        Ok(subject.try_case(&Case::fitted(&name, subject.recipe, &input.make(length))?)?)
    };

    let mut bytes = 4 * SHORTEST;
    let mut last = try_length(bytes)?;
    while last.verdict == Verdict::Passed && work(&last) < enough && bytes < LONGEST {
        bytes = LONGEST.min(bytes * if work(&last) * 8 < enough { 4 } else { 2 });
        last = try_length(bytes)?;
    }
    let seconds = last.run.time.as_secs_f64();
    let growth = |class, exponent| Growth { input, class, exponent, bytes, seconds };
    match last.verdict {
        Verdict::Passed if work(&last) < FLOOR * 25 => {
            return Ok((growth(Class::Fast, None), None));
        }
        Verdict::Passed | Verdict::TimedOut => {}
        _ => return Ok((growth(Class::Failed, None), Some(last))),
    }

    let quarter = work(&try_length(bytes / 4)?);
    let power = |whole: Duration| whole.div_duration_f64(quarter).log(4.0);
    let mut exponent = power(work(&last));
    if exponent >= QUADRATIC && last.verdict == Verdict::Passed {
        // One slow run is not enough to fail anybody.
        exponent = exponent.min(power(work(&try_length(bytes)?)));
    }
    let growth = match last.verdict {
        Verdict::TimedOut => growth(Class::TimedOut, None),
        _ if exponent >= QUADRATIC => growth(Class::Quadratic, Some(exponent)),
        _ => growth(Class::NearLinear, Some(exponent)),
    };
    Ok((growth, None))
}
