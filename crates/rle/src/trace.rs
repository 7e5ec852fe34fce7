//! The runs of a stream, for `bwlab explain`.

use std::ops::Range;

use crate::{Limit, Result, RunLength, Stage};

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

/// A piece and its code. Encoding and decoding take the same steps.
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

/// Encodes `input`, showing each step to `watch`.
pub fn encode(stage: &RunLength, input: &[u8], watch: impl FnMut(Step)) -> Result<Vec<u8>> {
    let encoded = stage.encode(input)?;
    stage.list_runs(&encoded, watch).map(|()| encoded)
}

/// Decodes `input`, showing each step to `watch`.
pub fn decode(
    stage: &RunLength,
    input: &[u8],
    limit: Limit,
    watch: impl FnMut(Step),
) -> Result<Vec<u8>> {
    let decoded = stage.decode(input, limit)?;
    stage.list_runs(input, watch).map(|()| decoded)
}
