//! Reversible filters that make a block easier to sort and cheaper to code.
//!
//! Any [`Filter`] inverts on any bytes. Applying one gives an [`Applied`] record, which a format
//! stores beside the block and which undoes the filter.
//!
//! ```
//! use prefilter::{Applied, Filter};
//!
//! let mut block = b"a1b2c3".to_vec();
//! let mut stored = Vec::new();
//! Filter::columns(2).apply(&mut block).expect("it has an effect").write(&mut stored);
//! assert_eq!(block, b"abc123");
//!
//! Applied::read(&mut &stored[..], 6)?.undo(&mut block)?;
//! assert_eq!(block, b"a1b2c3");
//! # Ok::<(), prefilter::Error>(())
//! ```
#![forbid(unsafe_code)]

mod applied;
mod columns;
mod layout;
mod matches;
mod samples;
mod x86;

pub use applied::Applied;
pub use codec::{Error, Result};

use applied::Effect;
use samples::Samples;

/// The longest block that a filter takes on: 2^31 - 1 bytes.
const MAX_LEN: usize = i32::MAX as usize;

/// A filter with its settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filter(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    X86(x86::Operands),
    Columns { width: u16 },
    Samples(Samples),
    LongMatches { shortest: usize },
}

impl Filter {
    /// The filter that makes relative addresses absolute, if `block` holds enough x86 code.
    pub fn for_x86_code(block: &[u8]) -> Option<Self> {
        x86::detect(block).map(|operands| Self(Kind::X86(operands)))
    }

    /// Filters worth a trial if `block` looks like fixed-width records, an image or sound.
    /// Only coding some of the block with and without them shows whether they pay.
    pub fn for_records(block: &[u8]) -> Vec<Self> {
        layout::candidates(block).into_iter().map(Self).collect()
    }

    /// Reads the block as records of `width` bytes and writes it column by column.
    pub fn columns(width: u16) -> Self {
        Self(Kind::Columns { width })
    }

    /// Cuts out repeats of at least `shortest` bytes, and at least 32. Few are missed that are
    /// twice as long.
    pub fn long_matches(shortest: usize) -> Self {
        Self(Kind::LongMatches { shortest })
    }

    /// Filters `block`, which never grows. `None` means that it was left alone.
    pub fn apply(self, block: &mut Vec<u8>) -> Option<Applied> {
        let length = block.len();
        if length > MAX_LEN {
            return None;
        }
        let effect = match self.0 {
            Kind::X86(operands) => {
                x86::make_absolute(block, operands);
                Effect::X86(operands)
            }
            Kind::Columns { width: 0 | 1 } => return None,
            Kind::Columns { width } => {
                *block = columns::by_columns(block, width.into());
                Effect::Columns { width }
            }
            Kind::Samples(samples) => {
                samples.subtract_predictions(block);
                Effect::Samples(samples)
            }
            Kind::LongMatches { shortest } => Effect::LongMatches(matches::cut(block, shortest)?),
        };
        Some(Applied { effect, length })
    }
}
