//! The one trait behind every transform and coder.

use codec::{Result, Split, varint};

use crate::price::{Cost, Share};
use crate::survey::{Phase, Survey};
use crate::workspace::Workspace;

/// The most nodes in one tree.
pub(crate) const MAX_NODES: usize = 4096;
/// The most nodes on a path from the root to a leaf.
pub(crate) const MAX_DEPTH: usize = 32;

pub(crate) const PART: &str = "a block's tree";

/// A row of the [table](crate::table).
pub(crate) struct Row {
    /// The first byte of its nodes.
    pub(crate) number: u8,
    /// The phases in which the method is offered a stream.
    pub(crate) phases: &'static [Phase],
    /// The phase in which its output streams start, unless their content calls for a later one.
    pub(crate) then: Phase,
    pub(crate) method: &'static dyn Method,
}

/// A transform or a coder. A coder is a method that leaves no streams.
pub(crate) trait Method: Sync {
    /// Proposes the settings that may help to compress the surveyed stream. This has to be quick if
    /// there are none.
    fn propose(&self, survey: &Survey) -> Vec<Candidate>;

    /// Appends the parameters, and whatever [`read`](Self::read) needs to tell the streams' lengths.
    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        varint::push_string(output, &split.parameters);
        varint::push(output, split.streams.len() as u64);
        split.streams.iter().for_each(|stream| varint::push(output, stream.bytes.len() as u64));
    }

    /// Takes what `write` appended from `input`, which holds the rest of the node. Returns the
    /// parameters and the lengths of the streams. `length` is that of the node's own stream.
    fn read<'a>(&self, input: &mut &'a [u8], _length: usize) -> Result<(&'a [u8], Vec<usize>)> {
        let parameters = varint::take_string(input, PART)?;
        let count = varint::take_at_most(input, MAX_NODES, PART)?;
        let lengths = (0..count).map(|_| varint::take_at_most(input, usize::MAX, PART));
        Ok((parameters, lengths.collect::<Result<_>>()?))
    }

    /// Restores a node's stream. It must not panic on any parameters or on any bytes in the
    /// streams.
    fn undo(&self, inverse: Undo, workspace: &Workspace) -> Result<Vec<u8>>;

    /// The memory that `undo` takes beside the streams. By default, that is a copy of the result.
    fn scratch(&self, outline: Outline) -> Scratch {
        Scratch { kept: 0, passing: outline.length as u64 }
    }

    /// Labels and values for a listing. The first pair stands for the node, and any others add detail.
    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>>;

    /// Further lines for a listing, which need the node's first stream. They are left out if that
    /// stream is long.
    fn details(&self) -> Option<Details> {
        None
    }

    /// Estimates how many bytes the method may have wasted in a finished node, compared with not
    /// using it. Only a method that cannot be judged on a sample needs this. If the estimate is
    /// large enough, the stream is packed again without the method.
    fn regret(&self, _finished: Outline) -> f64 {
        0.0
    }

    /// If the method unwraps a container, this is the index of the first stream that holds the
    /// content. The content may be far longer than the node's own stream, so memory limits are then
    /// based on its length.
    fn first_content(&self) -> Option<usize> {
        None
    }
}

/// Makes labels and values from a node and its first stream.
pub(crate) type Details = fn(Outline, &[u8]) -> Result<Vec<(&'static str, String)>>;

/// All that a method needs to restore a stream.
pub(crate) struct Undo<'a> {
    pub(crate) parameters: &'a [u8],
    /// The length that the result must have.
    pub(crate) length: usize,
    pub(crate) streams: Vec<Vec<u8>>,
    /// A buffer that can be reused for the result. It is empty if the node has exactly one child,
    /// because that child was decoded into it.
    pub(crate) spare: Vec<u8>,
}

impl Undo<'_> {
    /// The stream of a method that has exactly one.
    pub(crate) fn only_stream(&mut self) -> Result<Vec<u8>> {
        let only = self.streams.pop().filter(|_| self.streams.is_empty());
        only.ok_or_else(|| codec::Error::corrupt("a transform has the wrong number of streams"))
    }
}

/// Working memory, in bytes.
#[derive(Clone, Copy)]
pub(crate) struct Scratch {
    /// Memory that stays in the workspace while other nodes are decoded.
    pub(crate) kept: u64,
    /// Memory that is freed as soon as the node is decoded.
    pub(crate) passing: u64,
}

/// A node without the bytes of its streams.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'a> {
    pub(crate) parameters: &'a [u8],
    pub(crate) length: usize,
    pub(crate) streams: &'a [Extent],
}

/// How long a stream is, and how many bytes its node takes in the payload.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) length: usize,
    pub(crate) size: usize,
}

/// Applies a method to a stream, or to a sample of it.
///
/// It returns `None` to decline, and must then leave the bytes unchanged. A method that works in
/// place moves the bytes into its output stream. A method that can lengthen them, or make several
/// streams, must leave them unchanged, because its result is dropped if it exceeds the tree's
/// limits.
pub(crate) type Apply = Box<dyn Fn(&mut Vec<u8>, &Workspace) -> Result<Option<Split>> + Sync>;

/// A method with its settings, and what it expects of them.
pub(crate) struct Candidate {
    pub(crate) apply: Apply,
    /// The time that the method itself adds, without that of coding its streams.
    pub(crate) cost: Cost,
    /// The fraction of the compressed size that it typically saves. The candidate is dropped unless
    /// that saving is worth its own time and the time of its trial.
    pub(crate) gain: Share,
    /// How to test the candidate on a sample, or `None` if it is sure to help and needs no test.
    pub(crate) trial: Option<Trial>,
}

/// What a race on a sample has to know about a candidate.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    /// The length in bytes below which a sample would give a misleading result.
    pub(crate) shortest_sample: usize,
    /// How much worse than using no method it may score in the preliminary round, and still stay in
    /// the race. That round uses a short sample and a fast coder.
    pub(crate) slack: Share,
    /// By how much worse it may do on the whole stream than on a sample.
    pub(crate) risk: Share,
    /// By how much better it may do on the whole stream than on a sample.
    pub(crate) upside: Share,
    pub(crate) hides: Hides,
}

impl Trial {
    /// The trial of a method that does as well on any sample of `shortest_sample` bytes as on the whole.
    pub(crate) const fn fair(shortest_sample: usize) -> Self {
        Self { shortest_sample, slack: 0.2, risk: 0.0, upside: 0.0, hides: Hides::Nothing }
    }
}

/// The kind of repeats that a method prevents the block sort from exploiting. If they are far
/// apart, a sample does not show that loss.
#[derive(Clone, Copy)]
pub(crate) enum Hides {
    Nothing,
    /// It changes each value according to its neighbours, so a value that recurs looks new.
    Values,
    /// The method finds no matches, so every copy of a repeated passage costs as much as the first.
    Passages,
    /// The method finds matches only in a small window, so it misses even short strings that recur
    /// further apart.
    Strings,
}
