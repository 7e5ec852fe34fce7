//! The entropy coders, as leaves.
//!
//! The coders rank in nearly the same order on all data, and a sample would favour those that learn
//! fastest. So they are not compared on samples. The figures in this file decide which one is best
//! at a given price.

use std::mem;

use codec::{Content, Result, Split};
use entropy::Coder;
use prefilter::pieces;

use crate::method::{Candidate, Method, Outline, Scratch, Undo};
use crate::price::{Cost, Price, Share};
use crate::survey::{Phase, Survey};
use crate::workspace::Workspace;

pub(crate) struct Leaf {
    coder: Coder,
    cost: Cost,
    /// The nanoseconds that it takes to set up its model.
    setup: f64,
    /// What it saves over the wavelet coder on a long stream.
    saving: Share,
    /// A fixed number of bytes that it saves in addition, through smaller tables or faster
    /// learning.
    head_start: f64,
}

const fn leaf(coder: Coder, cost: Cost, setup: f64, saving: Share, head_start: f64) -> Leaf {
    Leaf { coder, cost, setup, saving, head_start }
}

pub(crate) const FAST: Leaf = leaf(Coder::Fast, 5.0, 0.0, -0.05, -1000.0);
pub(crate) const ADAPTIVE: Leaf = leaf(Coder::Adaptive, 12.0, 0.0, -0.02, 10.0);
pub(crate) const WAVELET: Leaf = leaf(Coder::Wavelet, 9.0, 0.0, 0.0, 0.0);
pub(crate) const MIXING: Leaf = leaf(Coder::Mixing, 70.0, 1e6, 0.02, 0.0);
pub(crate) const CONTEXT: Leaf = leaf(Coder::Context, 200.0, 1e5, 0.045, 80.0);

/// Text takes about this share of its length once it is coded.
const USUAL_RATIO: f64 = 1.0 / 3.0;

/// Text has about this many runs per byte after the block sort. The fast coder's time is
/// proportional to the number of runs, so where there are many more, as in machine code, the
/// wavelet coder is faster as well as stronger.
const USUAL_RUNS: f64 = 0.25;

/// The number of runs per byte in a sample of `column`, the output of the block sort.
fn runs(column: &[u8]) -> f64 {
    let changes = |piece: &[u8]| piece.array_windows().filter(|[a, b]| a != b).count();
    let sum = |measure: fn(&[u8]) -> usize| pieces(column, 64, 64).map(measure).sum::<usize>();
    sum(changes) as f64 / sum(<[u8]>::len) as f64
}

/// The cost of the coder that `price` affords for a long sorted column.
pub(crate) fn usual_cost(price: Price) -> Cost {
    let net_gain = |leaf: &Leaf| leaf.saving - price.of(leaf.cost);
    let better = |best, next| if net_gain(&next) > net_gain(&best) { next } else { best };
    let best = [FAST, ADAPTIVE, MIXING, CONTEXT].into_iter().fold(WAVELET, better);
    best.cost
}

impl Leaf {
    fn cost(&self, column: &[u8]) -> Cost {
        let crowding = if self.coder == Coder::Fast { runs(column) / USUAL_RUNS } else { 1.0 };
        self.cost * crowding + self.setup / column.len() as f64
    }

    /// The gain over storing the stream. It includes a constant 1, because any coder is far better
    /// than none.
    fn gain(&self, length: usize) -> Share {
        1.0 + self.saving + self.head_start / (USUAL_RATIO * length as f64)
    }
}

impl Method for Leaf {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        let is_sorted = survey.origin.parent == Some(Phase::Sort);
        // The context coder rebuilds the contexts of a sorted column, which other streams do not have.
        let needs_sort = self.coder == Coder::Context;
        // Any other stream that arrives unsorted is incompressible, which is why the sort declined
        // it.
        let is_direct = matches!(survey.origin.content, Content::Symbols | Content::Runs);
        if !is_sorted && (needs_sort || !is_direct) {
            return Vec::new();
        }
        let (coder, length) = (self.coder, survey.bytes.len());
        let apply = move |bytes: &mut Vec<u8>, workspace: &Workspace| {
            let mut parameters = Vec::new();
            coder.encode(&workspace.pool, bytes, &mut parameters)?;
            Ok(Some(Split { parameters, streams: Vec::new() }))
        };
        vec![Candidate {
            apply: Box::new(apply),
            cost: self.cost(survey.bytes),
            gain: self.gain(length),
            trial: None,
        }]
    }

    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        output.extend(&split.parameters);
    }

    fn read<'a>(&self, input: &mut &'a [u8], _: usize) -> Result<(&'a [u8], Vec<usize>)> {
        Ok((mem::take(input), Vec::new()))
    }

    fn undo(&self, undo: Undo, workspace: &Workspace) -> Result<Vec<u8>> {
        let Undo { parameters, length, spare: mut bytes, .. } = undo;
        if self.coder == Coder::Context {
            // Free the buffers of the last inverse sort, to make room for this coder's model.
            workspace.inverse.take();
        }
        bytes.resize(length, 0);
        self.coder.decode(&workspace.pool, parameters, &mut bytes).map(|()| bytes)
    }

    fn scratch(&self, outline: Outline) -> Scratch {
        let length = outline.length as u64;
        Scratch {
            kept: 0,
            passing: if self.coder == Coder::Context { 6 * length } else { length / 2 },
        }
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        Ok(vec![("coder", format!("{}, {} bytes", self.coder.name(), outline.parameters.len()))])
    }
}
