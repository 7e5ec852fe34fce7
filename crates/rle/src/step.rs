//! The description of one run that [`trace`](crate::trace) reports.

use std::ops::Range;

/// A piece of the plain data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    /// Equal bits.
    Bits {
        /// Their value.
        bit: bool,
        /// Their number.
        length: u64,
    },
    /// Equal bytes.
    Bytes {
        /// Their value.
        byte: u8,
        /// Their number.
        length: u64,
    },
    /// A byte that stands for itself.
    Literal(u8),
}

/// A piece and its code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The piece.
    pub run: Run,
    /// Which bits of the encoded stream stand for it.
    pub code: Range<u64>,
}

impl Step {
    #[inline]
    pub(crate) fn of_bytes(run: Run, offset: u64, length: u64) -> Self {
        Self { run, code: offset * 8..(offset + length) * 8 }
    }
}
