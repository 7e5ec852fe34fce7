//! The filters of `prefilter`: transforms that work in place, and two coders that need no sort.

use std::marker::PhantomData;
use std::mem;

use codec::{Content, Result, Split, Stream};
use prefilter::{
    Aim, BranchTargets, Columns, Fastq, Filter, LinearPrediction, Numbers, Samples, Words,
    WrappedLines, X86,
};

use crate::method::{Candidate, Hides, Method, Outline, Scratch, Trial, Undo};
use crate::price::{Cost, Share};
use crate::survey::Survey;
use crate::workspace::Workspace;

/// Looking for structure in a shorter stream takes longer than coding it.
pub(super) const SHORTEST_STRUCTURED: usize = 3 << 10;

/// What the chooser has to know about a filter.
pub(crate) trait Rated: Filter {
    /// The filter's typical cost and gain, and the trial that it needs.
    const RATING: Rating;

    /// Whether it is worth running the filter's detector.
    fn may_suit(survey: &Survey) -> bool {
        Self::RATING.may_pay(survey) && survey.bytes.len() >= SHORTEST_STRUCTURED
    }

    /// The rating of these particular settings on the surveyed stream.
    fn rating(self, _: &Survey) -> Rating {
        Self::RATING
    }

    /// See [`Method::regret`].
    fn regret(_: Outline) -> f64 {
        0.0
    }
}

/// The fields are those of a [`Candidate`].
#[derive(Clone, Copy)]
pub(crate) struct Rating {
    pub(super) cost: Cost,
    pub(super) gain: Share,
    pub(super) trial: Option<Trial>,
}

impl Rating {
    pub(super) const fn sure(cost: Cost, gain: Share) -> Self {
        Self { cost, gain, trial: None }
    }

    const fn raced(cost: Cost, gain: Share, kibibytes: usize, risk: Share, hides: Hides) -> Self {
        Self { cost, gain, trial: Some(Trial { risk, hides, ..Trial::fair(kibibytes << 10) }) }
    }

    pub(super) fn may_pay(self, survey: &Survey) -> bool {
        (self.trial.is_none() || !survey.is_trial) && self.gain > survey.price.of(self.cost)
    }
}

macro_rules! ratings {
    ($($filter:ty: $rating:expr,)*) => {
        $(impl Rated for $filter {
            const RATING: Rating = $rating;
        })*
    };
}

ratings! {
    X86: Rating::sure(1.5, 0.1),
    BranchTargets: Rating::sure(1.5, 0.1),
    Fastq: Rating::sure(1.0, 0.1),
    Columns: Rating::raced(2.0, 0.3, 64, 0.08, Hides::Values),
    Samples: Rating::raced(2.0, 0.3, 64, 0.1, Hides::Values),
    Numbers: Rating::raced(4.0, 0.2, 16, 0.1, Hides::Values),
    WrappedLines: Rating::raced(3.0, 0.02, 16, 0.003, Hides::Nothing),
    LinearPrediction: Rating::raced(35.0, 0.3, 64, 0.06, Hides::Passages),
}

impl Rated for Words {
    const RATING: Rating = Rating::raced(6.0, 0.01, 48, 0.0, Hides::Nothing);

    fn may_suit(survey: &Survey) -> bool {
        !survey.is_trial && survey.bytes.len() >= SHORTEST_STRUCTURED
    }

    /// When it aims for speed, the filter accepts only a stream that it shortens a lot. It then
    /// needs no trial, and it saves the sort more time than it takes itself.
    fn rating(self, _: &Survey) -> Rating {
        if self.0 == Aim::Speed { Rating::sure(0.0, Self::RATING.gain) } else { Self::RATING }
    }
}

/// The method that applies the filter `F`.
pub(crate) struct Using<F>(PhantomData<F>);

pub(crate) const fn using<F: Rated>() -> &'static Using<F> {
    &Using(PhantomData)
}

impl<F: Rated> Method for Using<F> {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        if !F::may_suit(survey) {
            return Vec::new();
        }
        let candidate = |filter: F| {
            let apply = move |bytes: &mut Vec<u8>, workspace: &Workspace| {
                Ok(filter.encode(bytes, &workspace.pool).map(|parameters| {
                    let stream = (!bytes.is_empty())
                        .then(|| Stream { bytes: mem::take(bytes), content: Content::Unknown });
                    Split { parameters, streams: Vec::from_iter(stream) }
                }))
            };
            let Rating { cost, gain, trial } = filter.rating(survey);
            Candidate { apply: Box::new(apply), cost, gain, trial }
        };
        F::propose(survey.for_filters()).into_iter().map(candidate).collect()
    }

    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        output.extend(&split.parameters);
    }

    fn read<'a>(&self, input: &mut &'a [u8], length: usize) -> Result<(&'a [u8], Vec<usize>)> {
        let start = *input;
        let (_, filtered_len) = F::read(input, length)?;
        let lengths = Vec::from_iter((filtered_len > 0).then_some(filtered_len));
        Ok((&start[..start.len() - input.len()], lengths))
    }

    fn undo(&self, mut undo: Undo, workspace: &Workspace) -> Result<Vec<u8>> {
        let mut bytes = undo.streams.pop().unwrap_or_else(|| {
            // A filter with no output stream is a coder. Free the buffers of the last inverse sort
            // to make room for its model.
            workspace.inverse.take();
            undo.spare.clear();
            undo.spare
        });
        F::decode(undo.parameters, &mut bytes, undo.length, &workspace.pool).map(|()| bytes)
    }

    fn scratch(&self, outline: Outline) -> Scratch {
        let copies = if outline.streams.is_empty() { 6 } else { 1 };
        Scratch { kept: 0, passing: copies * outline.length as u64 }
    }

    fn describe(&self, mut outline: Outline) -> Result<Vec<(&'static str, String)>> {
        let (record, filtered_len) = F::read(&mut outline.parameters, outline.length)?;
        Ok(vec![match (filtered_len, outline.length - filtered_len) {
            (0, _) => ("coder", record.to_string()),
            (_, 0) => ("filter", record.to_string()),
            (_, cut) => ("filter", format!("{record}, {cut} bytes cut")),
        }])
    }

    fn regret(&self, finished: Outline) -> f64 {
        F::regret(finished)
    }
}
