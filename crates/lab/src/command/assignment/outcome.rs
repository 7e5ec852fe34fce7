//! What became of each part of a submission.

use frontend::Failure;

use super::sources::{Class, Language};
use crate::command::examine::Examination;
use crate::diagnose::{Cause, Diagnosis, Verdict};

pub enum Part {
    /// It could not be tried. This is no failed check.
    SetUp(Class, Failure),
    DoesNotCompile(Class, String),
    Examined(Class, Examination),
    /// Each call that must throw, and what it did instead, if anything.
    Refusals(Vec<(String, Option<String>)>),
    /// Whether one array keeps its answers when another is built.
    TwoArrays(Check),
    Pipe(Check),
}

/// A part that is one check.
pub struct Check {
    pub passed: bool,
    pub sentence: String,
    pub diagnosis: Option<Diagnosis>,
}

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    Passed,
    SetUp,
    Failed,
}

impl Part {
    /// Whether each check passed.
    pub fn checks(&self) -> Vec<bool> {
        match self {
            Self::SetUp(..) => Vec::new(),
            Self::DoesNotCompile(..) => vec![false],
            Self::Examined(_, examination) => examination.checks().collect(),
            Self::Refusals(calls) => calls.iter().map(|(_, fault)| fault.is_none()).collect(),
            Self::TwoArrays(check) | Self::Pipe(check) => vec![check.passed],
        }
    }

    /// What went wrong, in a few words each.
    pub fn notes(&self) -> Vec<String> {
        let summary = |cause: &Cause| cause.mistake.describe().0.to_owned();
        match self {
            Self::SetUp(_, failure) => vec![failure.to_string()],
            Self::DoesNotCompile(class, _) => vec![format!("{} does not compile", class.name())],
            Self::Examined(_, examination) => {
                let mut notes = Vec::from_iter(examination.causes().iter().map(summary));
                if notes.is_empty() && !examination.findings.is_empty() {
                    notes.push("a failure whose cause is unknown".to_owned());
                }
                for growth in &examination.growth {
                    if let Some(diagnosis) = &growth.diagnosis {
                        notes.push(format!("too slow on {}", growth.input.name()));
                        notes.extend(diagnosis.causes.iter().map(summary));
                    }
                }
                notes
            }
            Self::Refusals(calls) => {
                let fault = calls
                    .iter()
                    .find_map(|(call, fault)| Some(format!("{call} {}", fault.as_ref()?)));
                Vec::from_iter(fault)
            }
            Self::TwoArrays(check) | Self::Pipe(check) => {
                check.diagnosis.iter().flat_map(|it| &it.causes).map(summary).collect()
            }
        }
    }
}

pub struct Outcome {
    pub name: String,
    pub languages: Vec<Language>,
    pub parts: Vec<Part>,
}

impl Outcome {
    /// How many checks passed, and how many there were.
    pub fn tally(&self) -> (usize, usize) {
        let checks = Vec::from_iter(self.parts.iter().flat_map(Part::checks));
        (checks.iter().filter(|passed| **passed).count(), checks.len())
    }

    pub fn set_up(&self) -> Option<&Failure> {
        self.parts.iter().find_map(|part| match part {
            Part::SetUp(_, failure) => Some(failure),
            _ => None,
        })
    }

    pub fn standing(&self) -> Standing {
        match self.tally() {
            (passed, all) if passed < all => Standing::Failed,
            _ if self.set_up().is_some() => Standing::SetUp,
            _ => Standing::Passed,
        }
    }

    pub fn examinations(&self) -> impl Iterator<Item = &Examination> {
        self.parts.iter().filter_map(|part| match part {
            Part::Examined(_, examination) => Some(examination),
            _ => None,
        })
    }

    /// Whether some case made a program hang.
    pub fn has_hung(&self) -> bool {
        self.examinations().flat_map(|it| &it.cases).any(|case| case.2 == Verdict::TimedOut)
    }
}
