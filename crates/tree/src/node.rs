//! A node that has been read: how it is decoded and listed.

use std::mem;
use std::ops::Range;

use codec::{Error, Result};

use crate::method::{Extent, Method, Outline, Scratch, Undo};
use crate::workspace::Workspace;

/// The longest stream that is decoded for a listing.
const LONGEST_LISTED: usize = 2 << 20;

pub(crate) struct Node<'a> {
    pub(crate) method: &'static dyn Method,
    /// The length of the stream that it stands for.
    pub(crate) length: usize,
    pub(crate) parameters: &'a [u8],
    pub(crate) children: Vec<Self>,
    /// Where its own bytes lie in the payload. Those of its children follow.
    pub(crate) place: Range<usize>,
}

/// One line in the listing of a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// The bytes of the payload that it explains. A line that only adds detail has none.
    pub range: Range<usize>,
    /// What those bytes are, such as `"coder"`.
    pub label: &'static str,
    /// Their meaning, as text.
    pub value: String,
}

impl Node<'_> {
    /// The most bytes that the streams of this tree hold at one time, counting each byte of a stream
    /// and of the streams that it is made from only once.
    pub(crate) fn breadth(&self) -> usize {
        let below = self.children.iter().map(Self::breadth).fold(0, usize::saturating_add);
        below.max(self.length)
    }

    /// The largest working memory of each kind that any node of this tree needs.
    pub(crate) fn scratch(&self) -> Scratch {
        let streams = &self.extents();
        let own = self.method.scratch(Outline {
            parameters: self.parameters,
            length: self.length,
            streams,
        });
        self.children.iter().map(Self::scratch).fold(own, |a, b| Scratch {
            kept: a.kept.max(b.kept),
            passing: a.passing.max(b.passing),
        })
    }

    /// The length of its stream after the containers at the top of the tree are unwrapped, or
    /// before if that is greater.
    pub(crate) fn unwrapped_length(&self) -> usize {
        let content = self.method.first_content().and_then(|first| self.children.get(first..));
        let lengths = content.unwrap_or_default().iter().map(Self::unwrapped_length);
        lengths.fold(0, usize::saturating_add).max(self.length)
    }

    /// Returns the node's stream, in `buffer` if it can.
    pub(crate) fn decode(&self, mut buffer: Vec<u8>, workspace: &Workspace) -> Result<Vec<u8>> {
        let streams = match &self.children[..] {
            [only] => vec![only.decode(mem::take(&mut buffer), workspace)],
            all => workspace.pool.map(all, |child| child.decode(Vec::new(), workspace)),
        };
        let (parameters, length) = (self.parameters, self.length);
        let streams = streams.into_iter().collect::<Result<_>>()?;
        let bytes =
            self.method.undo(Undo { parameters, length, streams, spare: buffer }, workspace)?;
        if bytes.len() != length {
            let message = format!("a transform gives {} bytes in place of {length}", bytes.len());
            return Err(Error::corrupt(message));
        }
        Ok(bytes)
    }

    /// Appends the lines of this tree, in the order of its bytes.
    pub(crate) fn describe(&self, lines: &mut Vec<Line>) -> Result<()> {
        let streams = &self.extents();
        let outline = Outline { parameters: self.parameters, length: self.length, streams };
        let mut range = self.place.clone();
        let mut pairs = self.method.describe(outline)?;
        if let (Some(details), Some(first)) = (self.method.details(), self.children.first())
            && first.breadth() <= LONGEST_LISTED
        {
            pairs.extend(details(outline, &first.decode(Vec::new(), &Workspace::default())?)?);
        }
        for (label, value) in pairs {
            let end = range.end;
            lines.push(Line { range: mem::replace(&mut range, end..end), label, value });
        }
        self.children.iter().try_for_each(|child| child.describe(lines))
    }

    fn extents(&self) -> Vec<Extent> {
        self.children
            .iter()
            .map(|child| Extent { length: child.length, size: child.size() })
            .collect()
    }

    fn size(&self) -> usize {
        self.place.len() + self.children.iter().map(Self::size).sum::<usize>()
    }
}
