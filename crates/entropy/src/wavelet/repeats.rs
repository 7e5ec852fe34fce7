//! Shortens long runs by leaving out the blocks that only repeat the byte before them.
//!
//! A byte costs the same time however predictable it is, so this keeps long runs cheap. Blocks of
//! 16 bytes gave smaller output than those of 8 or 32, or none.

use super::bits::Bits;

const BLOCK: usize = 16;

/// The number of whole blocks. The bytes after them are always kept.
pub(super) fn blocks_in(len: usize) -> usize {
    len / BLOCK
}

/// Copies what is kept of `segment`, and tells for each block whether it was left out. Also returns
/// the number of kept bytes.
#[inline(always)]
pub(super) fn remove(segment: &[u8], kept: &mut [u8]) -> (Bits, usize) {
    let (blocks, rest) = segment.as_chunks::<BLOCK>();
    let (mut repeats, mut last, mut len) = (Bits::zeros(blocks.len()), 0, 0);
    for (index, block) in blocks.iter().enumerate() {
        let is_repeat = *block == [last; BLOCK];
        repeats.set(index, is_repeat);
        kept[len..][..BLOCK].copy_from_slice(block);
        len += if is_repeat { 0 } else { BLOCK };
        last = block[BLOCK - 1];
    }
    kept[len..][..rest.len()].copy_from_slice(rest);
    (repeats, len + rest.len())
}

/// How many of a segment's `len` bytes are kept.
#[inline(always)]
pub(super) fn kept_len(repeats: &Bits, len: usize) -> usize {
    len - BLOCK * repeats.count_ones(0, repeats.len())
}

/// Undoes [`remove`]. `kept` has a block of slack.
#[inline(always)]
pub(super) fn restore(repeats: &Bits, mut kept: &[u8], segment: &mut [u8]) {
    let (blocks, rest) = segment.as_chunks_mut::<BLOCK>();
    let mut repeated = [0; BLOCK];
    for (index, block) in blocks.iter_mut().enumerate() {
        let (is_repeat, next) = (repeats.get(index), kept.first_chunk().expect("there is slack"));
        *block = *std::hint::select_unpredictable(is_repeat, &repeated, next);
        kept = &kept[if is_repeat { 0 } else { BLOCK }..];
        repeated = [block[BLOCK - 1]; BLOCK];
    }
    rest.copy_from_slice(&kept[..rest.len()]);
}
