//! Reversible filters that make a block easier to sort and cheaper to code.
//!
//! Any [`Filter`] inverts on any bytes. Applying one gives an [`Applied`] record, which a format
//! stores beside the block and which undoes the filter. [`Kind`] lists them all.
//!
//! ```
//! use prefilter::{Applied, Filter};
//!
//! let mut block = b"a1b2c3".to_vec();
//! let mut stored = Vec::new();
//! Filter::columns(2).apply(&mut block, &prefilter::Pool::serial()).expect("it has an effect").write(&mut stored);
//! assert_eq!(block, b"abc123");
//!
//! Applied::read(&mut &stored[..], 6)?.undo(&mut block, &prefilter::Pool::serial())?;
//! assert_eq!(block, b"a1b2c3");
//! # Ok::<(), prefilter::Error>(())
//! ```
#![forbid(unsafe_code)]

pub mod anchors;
mod applied;
mod branch_targets;
mod columns;
mod fastq;
mod fields;
mod golomb;
mod kinds;
mod lags;
mod linear_prediction;
mod lz_mixing;
mod matches;
mod method;
mod numbers;
mod recurrences;
mod samples;
mod segments;
mod survey;
mod words;
mod wrapped;
mod x86;

pub use applied::Applied;
pub use blocks::Pool;
pub use codec::{Error, Result};
pub use kinds::Kind;
pub use survey::{Aim, Survey, pieces};

use columns::Columns;
use kinds::Settings;
use matches::LongMatches;
use words::Words;

/// The longest block that a filter takes on: 2^31 - 1 bytes.
const MAX_LEN: usize = i32::MAX as usize;

/// In a block under this length, long matches are only cut out if they make up an eighth of it.
pub const SHORT: usize = 32 << 10;

/// A filter with its settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filter(Settings);

impl Filter {
    /// The filters of these `kinds` that suit `block`, judging by a quick look at parts of it. Only
    /// coding some of the block with and without them shows whether they pay.
    pub fn proposals(block: &[u8], kinds: &[Kind], aim: Aim) -> Vec<Self> {
        let survey = Survey::new(block, aim);
        kinds.iter().flat_map(|&kind| survey.proposals(kind)).collect()
    }

    /// Reads the block as records of `width` bytes and writes it column by column.
    pub fn columns(width: u16) -> Self {
        Self(Settings::Columns(Columns { width }))
    }

    /// Cuts out repeats of at least `shortest` bytes, and at least 32. Few are missed that are
    /// twice as long.
    pub fn long_matches(shortest: usize) -> Self {
        Self(Settings::LongMatches(LongMatches::all(shortest)))
    }

    /// Whether it only takes blocks that it shortens so much that it needs no trial, and saves the
    /// sort more time than it takes.
    pub fn saves_time(self) -> bool {
        self.0 == Settings::Words(Words(Aim::Speed))
    }

    /// Which filter this is.
    pub fn kind(self) -> Kind {
        self.0.kind()
    }

    /// Filters `block`, which never grows. `None` means that it was left alone.
    pub fn apply(self, block: &mut Vec<u8>, pool: &Pool) -> Option<Applied> {
        let (length, mut fields) = (block.len(), Vec::new());
        if length > MAX_LEN {
            return None;
        }
        self.0.apply(block, &mut fields, pool)?;
        Some(Applied { kind: self.kind(), fields, length, filtered_len: block.len() })
    }
}

impl Survey<'_> {
    /// The filters of this `kind` that suit the surveyed block.
    pub fn proposals(&self, kind: Kind) -> Vec<Filter> {
        kind.propose(self).into_iter().map(Filter).collect()
    }
}
