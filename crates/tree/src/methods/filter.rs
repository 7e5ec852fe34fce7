//! The filters of `prefilter`: transforms that work in place, and two coders that need no sort.

use std::mem;

use codec::{Content, Result, Split, Stream};
use prefilter::{Applied, Kind, SHORT};

use crate::method::{Candidate, Hides, Method, Outline, Scratch, Trial, Undo};
use crate::price::{Cost, Share};
use crate::survey::{Phase, Survey};
use crate::workspace::Workspace;

pub(crate) struct Filter {
    kind: Kind,
    cost: Cost,
    gain: Share,
    trial: Option<Trial>,
}

const fn sure(kind: Kind, cost: Cost, gain: Share) -> Filter {
    Filter { kind, cost, gain, trial: None }
}

const fn raced(kind: Kind, cost: Cost, gain: Share, trial: Trial) -> Filter {
    Filter { kind, cost, gain, trial: Some(trial) }
}

const fn trial(kibibytes: usize, risk: Share, hides: Hides) -> Trial {
    Trial { risk, hides, ..Trial::fair(kibibytes << 10) }
}

pub(crate) const X86: Filter = sure(Kind::X86, 1.5, 0.1);
pub(crate) const BRANCH_TARGETS: Filter = sure(Kind::BranchTargets, 1.5, 0.1);
pub(crate) const FASTQ: Filter = sure(Kind::Fastq, 1.0, 0.1);
pub(crate) const LONG_MATCHES: Filter = sure(Kind::LongMatches, 0.5, 0.05);
pub(crate) const COLUMNS: Filter = raced(Kind::Columns, 2.0, 0.3, trial(64, 0.08, Hides::Values));
pub(crate) const SAMPLES: Filter = raced(Kind::Samples, 2.0, 0.3, trial(64, 0.1, Hides::Values));
pub(crate) const NUMBERS: Filter = raced(Kind::Numbers, 4.0, 0.2, trial(16, 0.1, Hides::Values));
pub(crate) const WRAPPED_LINES: Filter =
    raced(Kind::WrappedLines, 3.0, 0.02, trial(16, 0.003, Hides::Nothing));
pub(crate) const WORDS: Filter = raced(Kind::Words, 6.0, 0.01, trial(48, 0.0, Hides::Nothing));
pub(crate) const LINEAR_PREDICTION: Filter =
    raced(Kind::LinearPrediction, 35.0, 0.3, trial(64, 0.06, Hides::Passages));
pub(crate) const LZ_MIXING: Filter =
    raced(Kind::LzMixing, 300.0, 0.07, trial(64, 0.03, Hides::Nothing));
/// On text it has to beat the quick coder clearly to have a hope against the strongest, and on the
/// whole of a text it can still lose a tenth.
const LZ_MIXING_ON_TEXT: Trial = Trial { slack: -0.04, ..trial(32, 0.08, Hides::Nothing) };

/// Looking for structure in a shorter stream takes longer than coding it.
const SHORTEST_STRUCTURED: usize = 3 << 10;
/// The sort codes a repeat for about one part in this many of what other bytes cost it.
const REPEATS_DISCOUNT: f64 = 9.0;

impl Filter {
    fn read_record(&self, mut parameters: &[u8], length: usize) -> Result<Applied> {
        Applied::read_fields(self.kind, &mut parameters, length)
    }

    /// Whether it is worth running this filter's detector.
    fn may_suit(&self, survey: &Survey) -> bool {
        let is_wanted = self.trial.is_none() || !survey.is_trial;
        let is_affordable = self.gain > survey.price.of(self.cost) || self.kind == Kind::Words;
        let length = survey.bytes.len();
        is_wanted
            && is_affordable
            && match self.kind {
                Kind::LongMatches => length >= 512,
                // Text meets it late, once the filters for lines have done their part.
                Kind::LzMixing if survey.is_text() => {
                    survey.phase == Phase::Words && length >= 64 << 10
                }
                Kind::LzMixing if survey.phase == Phase::Words => {
                    survey.origin.phase == Phase::Words
                }
                _ => length >= SHORTEST_STRUCTURED,
            }
    }
}

impl Method for Filter {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        if !self.may_suit(survey) {
            return Vec::new();
        }
        let candidate = |filter: prefilter::Filter| {
            let apply = move |bytes: &mut Vec<u8>, workspace: &Workspace| {
                let Some(applied) = filter.apply(bytes, &workspace.pool) else { return Ok(None) };
                let stream = (!bytes.is_empty())
                    .then(|| Stream { bytes: mem::take(bytes), content: Content::Unknown });
                Ok(Some(Split {
                    parameters: applied.into_fields(),
                    streams: Vec::from_iter(stream),
                }))
            };
            let Self { cost, gain, trial, .. } = *self;
            let (cost, trial) = match self.kind {
                _ if filter.saves_time() => (0.0, None),
                Kind::LzMixing if survey.is_text() => (cost, Some(LZ_MIXING_ON_TEXT)),
                // It learns more slowly than the context coder, so a short sample undersells it.
                Kind::LzMixing => {
                    let longer = |trial: Trial| Trial {
                        shortest_sample: trial.shortest_sample.max(survey.bytes.len() / 24),
                        ..trial
                    };
                    (cost, trial.map(longer))
                }
                _ => (cost, trial),
            };
            Candidate { apply: Box::new(apply), cost, gain, trial }
        };
        survey.for_filters().proposals(self.kind).into_iter().map(candidate).collect()
    }

    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        output.extend(&split.parameters);
    }

    fn read<'a>(&self, input: &mut &'a [u8], length: usize) -> Result<(&'a [u8], Vec<usize>)> {
        let start = *input;
        let filtered_len = self.kind.check(input, length)?;
        let lengths = Vec::from_iter((filtered_len > 0).then_some(filtered_len));
        Ok((&start[..start.len() - input.len()], lengths))
    }

    fn undo(&self, mut undo: Undo, workspace: &Workspace) -> Result<Vec<u8>> {
        let mut bytes = undo.streams.pop().unwrap_or_else(|| {
            // A filter that codes by itself needs the memory that the last block's inverse still holds.
            workspace.inverse.take();
            undo.spare.clear();
            undo.spare
        });
        let applied = self.read_record(undo.parameters, undo.length)?;
        applied.undo(&mut bytes, &workspace.pool).map(|()| bytes)
    }

    fn scratch(&self, outline: Outline) -> Scratch {
        let copies = if outline.streams.is_empty() { 6 } else { 1 };
        Scratch { kept: 0, passing: copies * outline.length as u64 }
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        let label = if outline.streams.is_empty() { "coder" } else { "filter" };
        Ok(vec![(label, self.read_record(outline.parameters, outline.length)?.to_string())])
    }

    /// The list of long matches may cost more than the sort would have spent on the repeats.
    fn regret(&self, finished: Outline) -> f64 {
        let (Kind::LongMatches, [kept]) = (self.kind, finished.streams) else { return 0.0 };
        let (list, cut) =
            (finished.parameters.len() as f64, (finished.length - kept.length) as f64);
        let cost_of_repeats = cut * kept.size as f64 / kept.length as f64 / REPEATS_DISCOUNT;
        match finished.length {
            // The strong coders that short streams get can lose more by a cut than its list takes.
            ..SHORT => 4.0 * list,
            // Where most of a stream is repeats they have many copies, which cost next to nothing.
            _ if cut >= kept.length as f64 => list / 2.0,
            _ => list - cost_of_repeats,
        }
    }
}
