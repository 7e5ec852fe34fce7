//! Saves what can be saved of a damaged file, in one pass.
//!
//! A record that fails its check is first mended, from the parity or from its checksums. If that
//! fails, the next record is found by trying each byte: every header has a check of its own, and says
//! where its block belongs.

mod gaps;
mod ledger;
mod mender;
mod report;
mod resync;
mod salvage;
mod survey;

pub use report::{Loss, Recovery};
pub use salvage::recover;
