//! Computes the last column of any block from its suffix array, in linear time (Burrows and
//! Wheeler, 1994).
//!
//! Invariant: the block is smaller than its other rotations, so its suffixes sort in the same order
//! as its rotations.

use blocks::Pool;
use codec::Result;
use simd::machine::prefetch;

use crate::limits::MAX_LEN;
use crate::marks::Marks;
use crate::scratch::Space;
use crate::sharing::CHUNK;
use crate::starts::Row;
use crate::suffixes;

/// How many rows ahead to prefetch text.
const LOOKAHEAD: usize = 64;

/// The scratch that [`transform`] needs for `length` bytes.
pub(crate) fn space(length: usize) -> Space {
    // Spare words let a suffix sorter keep its buckets there. libsais needs the total to fit in 31
    // bits.
    Space { words: length, spare: (MAX_LEN - length).min(8 << 10) }
}

/// Replaces `block`, which is smaller than its other rotations, with its last column. Returns the
/// rows of the marks.
pub(crate) fn transform(
    pool: &Pool,
    block: &mut [u8],
    marks: Marks,
    scratch: &mut [u32],
) -> Result<Vec<Row>> {
    suffixes::sort_bytes(block, scratch)?;
    let array = &mut scratch[..block.len()];
    let marked = pool.map(array.chunks_mut(CHUNK).enumerate(), |(chunk, words)| {
        let mut marked = Vec::new();
        for index in 0..words.len() {
            prefetch(block, words.get(index + LOOKAHEAD).map_or(0, |&start| start as usize));
            let start = words[index] as usize;
            if marks.distance(start as u32) == 0 {
                marked.push((start, Row((chunk * CHUNK + index) as u32)));
            }
            words[index] = block[start.checked_sub(1).unwrap_or(block.len() - 1)].into();
        }
        marked
    });
    pool.for_each(block.chunks_mut(CHUNK).zip(array.chunks(CHUNK)), |_, (bytes, words)| {
        bytes.iter_mut().zip(words).for_each(|(byte, &word)| *byte = word as u8);
    });
    let mut marked = marked.concat();
    marked.sort_unstable();
    Ok(marked.into_iter().map(|(_, row)| row).collect())
}
