//! What recovery tells its caller.

use std::ops::Range;

/// Original bytes that could not be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The offset of the first lost byte in the original. Earlier losses of unknown length count as
    /// empty.
    pub start: u64,
    /// The offset after the last lost byte. It is `None` if the end of a frame is missing or may be
    /// hidden by damage. In that case any number of bytes may be lost, or none.
    pub end: Option<u64>,
}

/// What [`recover`](crate::recover) found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The number of bytes written.
    pub saved: u64,
    /// What is missing from them, in order.
    pub lost: Vec<Loss>,
    /// The parts of the compressed file that were of no use.
    pub damaged: Vec<Range<u64>>,
    /// The parts of the compressed file that were damaged and have been mended.
    pub mended: Vec<Range<u64>>,
}

impl Recovery {
    /// Whether nothing was wrong with the file.
    pub fn is_intact(&self) -> bool {
        self.lost.is_empty() && self.damaged.is_empty() && self.mended.is_empty()
    }
}

/// Adds `range` to `ranges`, as a part of the last one if the two touch.
pub(super) fn note(ranges: &mut Vec<Range<u64>>, range: Range<u64>) {
    match ranges.last_mut() {
        _ if range.is_empty() => {}
        Some(last) if (last.start..=last.end).contains(&range.start) => {
            last.end = last.end.max(range.end);
        }
        _ => ranges.push(range),
    }
}
