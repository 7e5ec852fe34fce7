//! The coder's unit of output.

use std::fmt;

/// Copy `implied + length` bytes of a neighbour's content, then append `symbol`.
///
/// It displays as the thesis prints it, `(distance,length,symbol)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Triplet {
    /// The content's rank minus the context's rank; 0 if nothing is copied.
    pub distance: i32,
    /// The length as it is written; 0 if nothing is copied.
    pub length: usize,
    /// With [`Form::Lcp`](crate::Form::Lcp), the length of the prefix that the content shares with
    /// the second best. It is not written. With other forms, 0.
    pub implied: usize,
    /// The byte after the match. A match of [`Form::Salomon`](crate::Form::Salomon) has none.
    pub symbol: Option<u8>,
}

impl Triplet {
    /// The number of bytes copied.
    pub(crate) fn copied(self) -> usize {
        self.implied + self.length
    }

    /// The number of bytes that the triplet stands for.
    pub(crate) fn span(self) -> usize {
        self.copied() + usize::from(self.symbol.is_some())
    }
}

impl fmt::Display for Triplet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { distance, length, .. } = self;
        match self.symbol {
            Some(symbol) => write!(f, "({distance},{length},{})", symbol.escape_ascii()),
            None => write!(f, "({distance},{length})"),
        }
    }
}
