//! Cuts a bucket that would hold up the other threads into pieces: one round of sample sort (Frazer
//! and McKellar, 1970) on the eight bytes after the bucket's two.
//!
//! Invariant: B*s that agree in those bytes stay together, so the pieces sort as buckets do.

use blocks::Pool;
use simd::machine::prefetch;

use super::item::Layout;
use super::rows::share;
use crate::rotations::{prefix, wrap};

/// The pieces that a bucket is split into, whose numbers fit above any position.
const PIECES: usize = 16;
const PIECE_SHIFT: u32 = Layout::WIDE.position_mask.count_ones();
const SAMPLES_PER_PIECE: usize = 16;

/// The B*s that a thread takes at a time: some tens of microseconds of work.
const SHARE: usize = 8 << 10;

/// How many B*s ahead to prefetch text.
const LOOKAHEAD: usize = 32;

/// Splits the buckets longer than `longest`, and returns the lengths of all. `free` is at
/// least as long as the list.
pub(super) fn long_buckets(
    pool: &Pool,
    text: &[u8],
    mut list: &mut [u32],
    lengths: &[usize],
    longest: usize,
    mut free: &mut [u32],
) -> Vec<usize> {
    let long = lengths.iter().filter_map(|&length| {
        let bucket = list.split_off_mut(..length).filter(|_| length > longest)?;
        Some((bucket, free.split_off_mut(..length)?))
    });
    let mut pieces = pool.map(long, |(bucket, spare)| split(pool, text, bucket, spare)).into_iter();
    let mut all = Vec::with_capacity(lengths.len());
    for &length in lengths {
        if length > longest {
            all.extend(pieces.next().into_iter().flatten().filter(|&piece| piece > 0));
        } else {
            all.push(length);
        }
    }
    all
}

/// Distributes a bucket, which is longer than the sample, into pieces, and returns their lengths.
fn split(pool: &Pool, text: &[u8], bucket: &mut [u32], spare: &mut [u32]) -> [usize; PIECES] {
    let key = |position: u32| prefix(text, wrap(text, position as usize + 2));
    let mut samples = [0; PIECES * SAMPLES_PER_PIECE];
    let spacing = bucket.len() / samples.len();
    samples.iter_mut().zip(bucket.iter().step_by(spacing)).for_each(|(to, &from)| *to = key(from));
    samples.sort_unstable();
    let splitters: [u64; PIECES - 1] =
        std::array::from_fn(|at| samples[(at + 1) * SAMPLES_PER_PIECE]);

    let mut counts = pool.map(bucket.chunks(SHARE).zip(spare.chunks_mut(SHARE)), |(own, spare)| {
        for (index, (tagged, &position)) in spare.iter_mut().zip(own).enumerate() {
            prefetch(text, own.get(index + LOOKAHEAD).map_or(0, |&later| later as usize + 2));
            let key = key(position);
            let piece = splitters.partition_point(|&splitter| splitter < key) as u32;
            *tagged = piece << PIECE_SHIFT | position;
        }
        let mut counts = [0; PIECES];
        spare.iter().for_each(|tagged| counts[(tagged >> PIECE_SHIFT) as usize] += 1);
        counts
    });
    let mut end = 0;
    let lengths = std::array::from_fn(|piece| {
        let start = end;
        counts.iter_mut().for_each(|counts| end += std::mem::replace(&mut counts[piece], end));
        end - start
    });
    let bucket = share(bucket);
    pool.for_each(spare.chunks(SHARE).zip(counts), |_, (spare, mut cursors)| {
        for &tagged in spare {
            let cursor = &mut cursors[(tagged >> PIECE_SHIFT) as usize];
            bucket.set(std::mem::replace(cursor, *cursor + 1), tagged % (1 << PIECE_SHIFT));
        }
    });
    lengths
}
