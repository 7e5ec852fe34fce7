//! What a method is shown when it is asked whether it suits a stream.

use std::cell::OnceCell;

use blocks::Pool;
use codec::Content;
use deflate::Resume;
use prefilter::Aim;

use crate::price::Price;
use crate::strings::is_noise;

/// The order in which a stream meets the methods. At most one method of each phase is applied to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    /// An index for searching. Only a whole block starts here, and only if its plan says so.
    Index,
    /// Data that is wrapped in another format.
    Container,
    /// The encoding of characters.
    Characters,
    /// The convention for line ends.
    LineEnds,
    /// Tables, machine code, images and other structure.
    Layout,
    /// What changes from one line of text to the next.
    Lines,
    /// The vocabulary of a text.
    Words,
    /// Long repeats. Removing them shifts addresses and misaligns records, so this phase comes
    /// late.
    Repeats,
    /// Data that is compressed already.
    Compressed,
    Sort,
    Coder,
    /// Nothing is left but to store the stream.
    Done,
}

impl Phase {
    pub(crate) const ALL: [Self; 11] = [
        Self::Index,
        Self::Container,
        Self::Characters,
        Self::LineEnds,
        Self::Layout,
        Self::Lines,
        Self::Words,
        Self::Repeats,
        Self::Compressed,
        Self::Sort,
        Self::Coder,
    ];

    pub(crate) fn next(self) -> Self {
        Self::ALL.into_iter().find(|&phase| phase > self).unwrap_or(Self::Done)
    }

    /// The first phase that has anything to offer to such content.
    pub(crate) fn first_for(content: Content) -> Self {
        match content {
            Content::Unknown => Self::Container,
            Content::Text => Self::Words,
            Content::Symbols => Self::Sort,
            Content::Runs => Self::Coder,
            Content::Noise => Self::Done,
        }
    }
}

/// Where a stream comes from, and what may still be done with it.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) content: Content,
    /// The phase in which the stream starts.
    pub(crate) phase: Phase,
    /// The phase in which its parent node was chosen, if it has a parent.
    pub(crate) parent: Option<Phase>,
    /// The most bytes that the streams made from it may hold together.
    pub(crate) room: usize,
    /// The most bytes that it may be unwrapped to.
    pub(crate) budget: usize,
    /// The most nodes that its tree may have.
    pub(crate) nodes: usize,
    /// How many nodes lie above it.
    pub(crate) depth: usize,
}

/// A stream, with the measurements that several methods share. Each is made when it is first needed.
pub(crate) struct Survey<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) origin: Origin,
    pub(crate) phase: Phase,
    pub(crate) price: Price,
    /// Whether the stream is part of a trial. Only candidates that are sure are wanted then.
    pub(crate) is_trial: bool,
    pub(crate) pool: &'a Pool,
    /// The deflate stream that an earlier block began and this stream continues, if there is one.
    pub(crate) resume: Option<&'a Resume>,
    pub(crate) filters: OnceCell<prefilter::Survey<'a>>,
    /// Whether the stream looks random. Finding out takes a pass over it, so the answer is kept
    /// from one phase to the next.
    pub(crate) is_noise: &'a OnceCell<bool>,
}

impl<'a> Survey<'a> {
    pub(crate) fn for_filters(&self) -> &prefilter::Survey<'a> {
        let aim = if self.price <= Price::LOW { Aim::Size } else { Aim::Speed };
        self.filters.get_or_init(|| prefilter::Survey::new(self.bytes, aim))
    }

    /// Whether most of the stream is text, in any encoding that extends ASCII.
    pub(crate) fn is_text(&self) -> bool {
        self.for_filters().is_text()
    }

    /// Whether the stream is as good as random.
    pub(crate) fn is_noise(&self) -> bool {
        *self.is_noise.get_or_init(|| is_noise(self.bytes, self.pool))
    }
}
