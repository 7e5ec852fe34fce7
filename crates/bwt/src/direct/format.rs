//! Chooses between the two kinds of entry, those of [`rows`](super::rows) and of [`wide`].
//!
//! Wide entries would do for any block, but make a sort of up to 16 MiB about a tenth slower.
//! Invariant: a block's entries are all of one kind.

use super::item::Layout;
use super::rows::narrow_entry;
use super::wide;
use crate::marks::Marks;

/// What a block's entries hold.
#[derive(Clone, Copy)]
pub(super) enum Format {
    Narrow,
    Wide(Marks),
}

impl Format {
    #[inline(always)]
    pub(super) fn new(layout: Layout, marks: Marks) -> Self {
        if layout == Layout::NARROW { Self::Narrow } else { Self::Wide(marks) }
    }

    /// Replaces the starts of B*s with their entries.
    #[inline(always)]
    pub(super) fn to_entries(self, text: &[u8], bstars: &mut [u32]) {
        match self {
            Self::Narrow => bstars.iter_mut().for_each(|start| *start = narrow_entry(text, *start)),
            Self::Wide(marks) => wide::to_entries(text, marks, bstars),
        }
    }
}
