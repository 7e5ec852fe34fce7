//! The loops between a [`Core`] and `std::io`, written once for every format and both directions.
//!
//! | Adapter | Is | Wraps | A decoder in it ends |
//! | --- | --- | --- | --- |
//! | [`Reader`] | `Read + BufRead` | a `Read` | with the input |
//! | [`BufReader`] | `Read + BufRead` | a `BufRead` | exactly at the end of the first stream |
//! | [`Writer`] | `Write` | a `Write` | with the input |
//!
//! They retry after `Interrupted`. After `WouldBlock` or `TimedOut`, call again: nothing was
//! consumed and nothing is lost. Any other error is permanent, and every later call returns it
//! again.
#![forbid(unsafe_code)]

mod read;
#[cfg(feature = "tokio")]
pub mod tokio;
mod transient;
mod write;

use codec::{Core, Result};
pub use read::{BufReader, Reader};
pub use write::Writer;

/// Runs `core` on all of `input`, and returns its output.
///
/// # Errors
/// Fails if the core does, or with an I/O error if memory runs out.
pub fn run_to_end(core: &mut impl Core, mut input: &[u8]) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    loop {
        let waiting = core.output();
        output.try_reserve(waiting.len()).map_err(std::io::Error::from)?;
        output.extend_from_slice(waiting);
        core.consume(waiting.len());
        if core.output().is_empty()
            && core.feed(&mut input, codec::Flush::Finish)? != codec::Status::HasOutput
        {
            return Ok(output);
        }
    }
}
