//! Sorts the B*s of a block that [`names`] can reduce, by sorting the rotations of the reduced
//! text. This is the reduction of SA-IS (Nong, Zhang and Chan, 2009).
//!
//! Such blocks, like the Fibonacci word or many versions of one text, are the worst case for a
//! comparison sort. Invariant: there are at most half as many names as bytes, so the recursion
//! takes linear time.

use blocks::Pool;
use simd::Path;
use simd::machine::prefetch;

use super::bstars::BStars;
use super::budget::GaveUp;
use super::format::Format;
use super::rows::LOW_MASK;
use super::{buckets, induce, names};
use crate::rotations::least_rotation;
use crate::sharing::CHUNK;
use crate::suffixes;

/// Up to this many distinct names fit in bytes, so the reduced text can be sorted like any block.
pub(super) const BYTE_NAMES: usize = 256;

/// Shorter reduced texts are not worth reducing again.
const SHORTEST: usize = 4 << 10;

/// How many B*s ahead to prefetch.
const LOOKAHEAD: usize = 32;

/// Puts the B*s' entries at the front of `rows`, in order. Fails if there are more than `max_names`
/// distinct names.
pub(super) fn sort_bstars(
    pool: &Pool,
    path: Path,
    format: Format,
    text: &[u8],
    bstars: &BStars,
    max_names: usize,
    rows: &mut [u32],
) -> Result<(), GaveUp> {
    let count = bstars.count();
    let (names, space) = rows.split_at_mut(count);
    let alphabet = names::assign(text, bstars, max_names, names).ok_or(GaveUp)?;
    let rotation;
    let order = if alphabet <= BYTE_NAMES {
        let (space, bytes) = space.split_at_mut(space.len() - count.div_ceil(4));
        let bytes = &mut bytemuck::cast_slice_mut(bytes)[..count];
        bytes.iter_mut().zip(names).for_each(|(byte, name)| *byte = *name as u8);
        rotation = least_rotation(pool, bytes).start;
        bytes.rotate_left(rotation);
        let space = space.len() + count;
        let (space, bytes) = rows.split_at_mut(space);
        sort_rotations(pool, path, &bytemuck::cast_slice(bytes)[..count], space)?;
        0..count
    } else {
        // The last name's substring runs into the text's least rotation, so the suffixes of the
        // names already sort as their rotations do.
        rotation = 0;
        suffixes::sort_names(names, alphabet as u32, space).map_err(|_| GaveUp)?;
        count..2 * count
    };
    rows.copy_within(order, 0);

    let (list, free) = rows.split_at_mut(count);
    let positions = &mut free[..count];
    let mut unfilled = &mut *positions;
    bstars.for_each_batch(0, 1, |batch| {
        unfilled.split_off_mut(..batch.len()).unwrap_or_default().copy_from_slice(batch);
    });
    positions.rotate_left(rotation);
    pool.for_each(list.chunks_mut(CHUNK), |_, list| {
        let length = list.len();
        let later =
            |words: &[u32], index| words.get(index + LOOKAHEAD).map_or(0, |&word| word as usize);
        for index in 0..list.len() {
            prefetch(positions, later(list, index));
            list[index] = positions[list[index] as usize];
        }
        for start in (0..list.len()).step_by(LOOKAHEAD) {
            let (batch, rest) = list[start..].split_at_mut(LOOKAHEAD.min(length - start));
            rest.iter().take(LOOKAHEAD).for_each(|&later| prefetch(text, later as usize));
            format.to_entries(text, batch);
        }
    });
    Ok(())
}

/// Puts the starts of the rotations of `text`, which is the least of them, at the front of `space`.
fn sort_rotations(pool: &Pool, path: Path, text: &[u8], space: &mut [u32]) -> Result<(), GaveUp> {
    let (rows, bitmap) = space.split_at_mut(space.len() - BStars::words(text.len()));
    if (SHORTEST..=LOW_MASK as usize).contains(&text.len())
        && let bstars = BStars::find(pool, path, text, bitmap)
        && sort_bstars(pool, path, Format::Narrow, text, &bstars, BYTE_NAMES, rows).is_ok()
    {
        let buckets = buckets::count(pool, text, &bstars, &mut rows[bstars.count()..]);
        let rows = &mut rows[..text.len()];
        induce::fill_rows(pool, path, Format::Narrow, text, &bstars, &buckets, rows);
        // An entry holds the position before its rotation, which for the first is the last.
        rows.iter_mut().for_each(|entry| *entry = (*entry & LOW_MASK) + 1);
        rows[0] = 0;
        return Ok(());
    }
    suffixes::sort_bytes(text, rows).map_err(|_| GaveUp)
}
