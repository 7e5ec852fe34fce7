//! Runs a program on all the cases of one task, and collects the results.

use std::cmp::Reverse;

use frontend::Failure;

use super::growth::{self, Growth};
use super::program::Program;
use super::shrink::shrink;
use super::subject::Subject;
use crate::diagnose::stack::{self, Place};
use crate::diagnose::{Case, Cause, Diagnosis, SHORT, Task, Trial, Verdict};
use crate::rotations::has_equal_rotations;

/// All that was learnt about one task.
pub struct Examination {
    pub task: Task,
    /// Each case's name, length and verdict.
    pub cases: Vec<(String, usize, Verdict)>,
    pub growth: Vec<Growth>,
    /// The commonest failure, and then those that must have other causes.
    pub findings: Vec<Finding>,
}

/// A failure, made small and explained.
pub struct Finding {
    /// The case in which it first showed.
    pub origin: String,
    pub trial: Trial,
    pub diagnosis: Diagnosis,
    pub place: Option<Place>,
}

impl Examination {
    /// Whether each check passed.
    pub fn checks(&self) -> impl Iterator<Item = bool> {
        let cases = self.cases.iter().map(|(.., verdict)| *verdict == Verdict::Passed);
        cases.chain(self.growth.iter().map(|growth| growth.passed))
    }

    pub fn causes(&self) -> Vec<Cause> {
        self.findings.iter().flat_map(|finding| finding.diagnosis.causes.clone()).collect()
    }
}

/// For a decoder, `encoders` are the causes that were found in its encoder.
pub fn examine(
    mut subject: Subject,
    cases: &[Case],
    encoders: &[Cause],
) -> Result<Examination, Failure> {
    let (mut verdicts, mut failures) = (Vec::new(), Vec::<Trial>::new());
    for case in cases {
        // Each further hang gets less time, unless the input's length may be to blame.
        let hangs = failures.iter().filter(|it| it.verdict == Verdict::TimedOut).count();
        let is_brief = hangs > 0 && (case.plain.len() <= SHORT || 2 * hangs > verdicts.len());
        let timeout = if is_brief { subject.brief_timeout() } else { subject.rules.timeout };
        let trial = subject.try_case(case, timeout)?;
        verdicts.push((case.name.clone(), case.plain.len(), trial.verdict));
        failures.extend((trial.verdict != Verdict::Passed).then_some(trial));
    }

    let mut growth = Vec::<Growth>::new();
    for input in growth::Input::ALL {
        if !subject.rules.no_growth && failures.is_empty() && growth.iter().all(|it| it.passed) {
            let (estimate, failure) = growth::estimate(&mut subject, input)?;
            growth.push(estimate);
            failures.extend(failure);
        }
    }

    let alike = |trial: &Trial| failures.iter().filter(|it| it.verdict == trial.verdict).count();
    let mut order = Vec::from_iter(&failures);
    order.sort_by_key(|trial| (Reverse(alike(trial)), trial.case.plain.len()));
    let mut findings = Vec::<Finding>::new();
    for trial in order {
        let is_new = findings.iter().all(|it| it.trial.verdict != trial.verdict);
        // Wrong bytes and crashes often have one cause. A hang or a full stack has its own, and so
        // has a failure that needs equal rotations.
        let mut same = failures.iter().filter(|it| it.verdict == trial.verdict);
        let is_apart = is_exhausted(trial) || same.all(|it| has_equal_rotations(&it.case.plain));
        if is_new && (is_apart || findings.iter().all(|it| !it.diagnosis.is_known())) {
            findings.push(investigate(&mut subject, trial.clone(), encoders)?);
        }
    }
    Ok(Examination { task: subject.task, cases: verdicts, growth, findings })
}

/// Whether the program ran out of time, memory or stack.
fn is_exhausted(trial: &Trial) -> bool {
    matches!(trial.verdict, Verdict::TimedOut | Verdict::OutOfMemory)
        || stack::has_overflowed(&trial.complaint)
}

fn investigate(
    subject: &mut Subject,
    failure: Trial,
    encoders: &[Cause],
) -> Result<Finding, Failure> {
    let origin = failure.case.name.clone();
    // Where length itself is the trouble, a shorter input tells nothing more and is slow to find.
    let is_long = failure.case.plain.len() > SHORT;
    let trial = if is_exhausted(&failure) && is_long { failure } else { shrink(subject, failure)? };
    let diagnosis = subject.diagnose(&trial, encoders)?;
    Ok(Finding { origin, place: place_of(&trial, subject.program), trial, diagnosis })
}

/// The student's own line in the trial's stack trace.
pub fn place_of(trial: &Trial, program: &Program) -> Option<Place> {
    let place = stack::own_place(&trial.complaint)?;
    let source = program.read_sources().into_iter().find(|source| source.name == place.file);
    let code = source.and_then(|source| Some(source.line(place.line)?.to_owned()));
    Some(Place { code, ..place })
}
