//! The transform of a block that is several copies of a shorter string, its *root*. The block's
//! column is the root's column with each byte repeated once per copy.
//!
//! Invariant: there are at least two copies, so the scratch has two words for each byte of the
//! root.

use codec::Result;

use crate::marks::Marks;
use crate::starts::Row;
use crate::suffixes;

/// Replaces `block`, which is at its least rotation, with its column, and returns the rows of the
/// marks. Equal rotations are ordered as their suffixes are, so the one that starts last comes
/// first.
pub(crate) fn transform(
    block: &mut [u8],
    period: usize,
    marks: Marks,
    scratch: &mut [u32],
) -> Result<Vec<Row>> {
    let copies = block.len() / period;
    suffixes::sort_bytes(&block[..period], scratch)?;
    let (suffixes, ranks) = scratch.split_at_mut(period);
    for (rank, suffix) in suffixes.iter_mut().enumerate() {
        ranks[*suffix as usize] = rank as u32;
        *suffix = block[*suffix as usize + period - 1].into();
    }
    for (run, &byte) in block.chunks_mut(copies).zip(&*suffixes) {
        run.fill(byte as u8);
    }
    let row = |at: usize| (ranks[at % period] as usize + 1) * copies - 1 - at / period;
    Ok(marks.positions(block.len()).map(|position| Row(row(position) as u32)).collect())
}
