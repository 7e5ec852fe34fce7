//! Reversible filters that make a block easier to sort and cheaper to code.
//!
//! Any [`Filter`] can be undone on any bytes. It changes the block in place and returns a short
//! record, which a format stores beside the block.
//!
//! ```
//! use prefilter::{Columns, Filter, Pool};
//!
//! let (mut block, pool) = (b"a1b2c3".to_vec(), Pool::serial());
//! let record = Columns { width: 2 }.encode(&mut block, &pool).expect("it has an effect");
//! assert_eq!(block, b"abc123");
//!
//! Columns::decode(&record, &mut block, 6, &pool)?;
//! assert_eq!(block, b"a1b2c3");
//! # Ok::<(), prefilter::Error>(())
//! ```
#![forbid(unsafe_code)]

pub mod anchors;
mod branch_targets;
mod columns;
mod fastq;
mod fields;
mod filter;
mod golomb;
mod lags;
mod linear_prediction;
mod lz_mixing;
mod matches;
mod numbers;
mod recurrences;
mod samples;
mod segments;
mod survey;
mod words;
mod wrapped;
mod x86;

pub use blocks::Pool;
pub use branch_targets::BranchTargets;
pub use codec::{Error, Result};
pub use columns::Columns;
pub use fastq::Fastq;
pub use filter::Filter;
pub use linear_prediction::LinearPrediction;
pub use lz_mixing::LzMixing;
pub use matches::{LongMatches, SHORT};
pub use numbers::Numbers;
pub use samples::Samples;
pub use survey::{Aim, Survey, pieces};
pub use words::Words;
pub use wrapped::WrappedLines;
pub use x86::X86;
