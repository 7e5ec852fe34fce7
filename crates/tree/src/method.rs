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
    /// When it is offered a stream.
    pub(crate) phases: &'static [Phase],
    /// The first phase that its streams meet, unless their content calls for a later one.
    pub(crate) then: Phase,
    pub(crate) method: &'static dyn Method,
}

/// A transform or a coder. A coder is a method that leaves no streams.
pub(crate) trait Method: Sync {
    /// The settings that may pay on the surveyed stream. This has to be quick if there are none.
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

    /// Restores a node's stream. It must survive any parameters and any bytes in the streams.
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

    /// The bytes that a finished node may have cost rather than saved. Only a method whose worth
    /// shows on no sample needs this. If it is enough, the stream is packed again without the method.
    fn regret(&self, _finished: Outline) -> f64 {
        0.0
    }

    /// If the method unwraps a container, the first of its streams that hold the content. They may be
    /// far longer than the node's own stream, and memory is then reckoned by them.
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
    /// A buffer for the result. If there is only one stream, that was decoded into the buffer instead.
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
    /// What stays in the workspace while other nodes are decoded.
    pub(crate) kept: u64,
    /// What is given back at once.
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
/// `None` declines, and leaves the bytes as they were. A method that works in place moves them into its
/// stream. One that can lengthen them, or make several streams, must leave them as they were: its
/// result is dropped if the tree has no room for it.
pub(crate) type Apply = Box<dyn Fn(&mut Vec<u8>, &Workspace) -> Result<Option<Split>> + Sync>;

/// A method with its settings, and what it expects of them.
pub(crate) struct Candidate {
    pub(crate) apply: Apply,
    /// The time that the method itself adds, without that of coding its streams.
    pub(crate) cost: Cost,
    /// What it typically gains. It is dropped unless that is worth its cost, and the cost of its trial.
    pub(crate) gain: Share,
    /// `None` if the detector is sure.
    pub(crate) trial: Option<Trial>,
}

/// What a race on a sample has to know about a candidate.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    /// A shorter sample would mislead.
    pub(crate) shortest_sample: usize,
    /// By how much it may trail in the heat, on a short sample with a quick coder, and still go on.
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

/// The repeats that a method hides from the sort. A sample does not show that loss if they are far apart.
#[derive(Clone, Copy)]
pub(crate) enum Hides {
    Nothing,
    /// It changes each value according to its neighbours, so a value that recurs looks new.
    Values,
    /// It does not look back, so it pays in full for each copy of a passage.
    Passages,
    /// It looks back only a short way, so it misses even the short strings that recur.
    Strings,
}
