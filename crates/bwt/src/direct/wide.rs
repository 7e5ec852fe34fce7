//! The entries of a block over 16 MiB, where a word cannot hold both a byte and a position.
//!
//! Induction needs a position only to read the bytes back to the previous B*. Usually there are at
//! most three, and then the entry is a *literal*: those bytes, with the nearest in the highest
//! byte. Shifting it gives the next entry, so the scans read little text, as in external-memory
//! induced sorting (Bingmann, Fischer and Osipov, 2013). Any other entry is a *reference*, which
//! holds the start of its rotation until a scan *resolves* it.
//!
//! Invariant: no literal stands for the rotation of a mark or induces it, so each mark is found
//! when its reference is resolved.

use simd::machine::prefetch;

use super::rows::LOW_MASK;
use crate::marks::Marks;
use crate::rotations::wrapped;

/// The low bits say what an entry is. They are clear in a literal.
pub(super) const TAG_BITS: u32 = 2;
pub(super) const TAG_MASK: u32 = (1 << TAG_BITS) - 1;

/// The row of a mark, whose number lies between the tag and the byte.
pub(super) const MARKED: u32 = 0b01;

/// The bit that all references have, and the tag of those whose rotation follows one of type B.
pub(super) const REFERENCE: u32 = 0b10;
const AFTER_B: u32 = 0b11;

const LITERAL_BYTES: u32 = 3;

/// Text is read for this many entries, which are then made by a loop that the compiler vectorizes.
const BATCH: usize = 64;

/// The bits that are set in the references which the scan for a type must resolve.
#[inline(always)]
pub(super) const fn due(is_b: bool) -> u32 {
    if is_b { AFTER_B } else { REFERENCE }
}

/// Replaces the starts of B*s with their entries.
#[inline(always)]
pub(super) fn to_entries(text: &[u8], marks: Marks, bstars: &mut [u32]) {
    let mut fours = [0; BATCH];
    for starts in bstars.chunks_mut(BATCH) {
        for (four, &start) in fours.iter_mut().zip(&*starts) {
            *four = four_up_to(text, start);
        }
        for (start, &four) in starts.iter_mut().zip(&fours) {
            *start = entry(four, marks, *start, true);
        }
    }
}

/// Turns a reference into its final entry, and returns the entry of the rotation a byte earlier,
/// whose type is given.
#[inline(always)]
pub(super) fn resolve(text: &[u8], marks: Marks, reference: &mut u32, is_b: bool) -> u32 {
    let (four, before) = read(text, marks, reference);
    entry(four, marks, before, is_b)
}

/// Resolves the `listed` entries of `rows`, and puts what follows from each at its index in `induced`.
#[inline(always)]
pub(super) fn resolve_all<const IS_B: bool>(
    text: &[u8],
    marks: Marks,
    listed: &[u32],
    rows: &mut [u32],
    induced: &mut [u32],
) {
    let fetch = |reference: u32| prefetch(text, ((reference >> TAG_BITS) as usize).wrapping_sub(2));
    listed.iter().take(BATCH).for_each(|&index| fetch(rows[index as usize]));
    let (mut fours, mut starts) = ([0; BATCH], [0; BATCH]);
    let mut batches = listed.chunks(BATCH).peekable();
    while let Some(batch) = batches.next() {
        let next = batches.peek().copied().unwrap_or_default();
        for (step, &index) in batch.iter().enumerate().take(BATCH) {
            if let Some(&later) = next.get(step) {
                fetch(rows[later as usize]);
            }
            (fours[step], starts[step]) = read(text, marks, &mut rows[index as usize]);
        }
        for (start, &four) in starts.iter_mut().zip(&fours) {
            *start = entry(four, marks, *start, IS_B);
        }
        batch.iter().zip(&starts).for_each(|(&index, &new)| induced[index as usize] = new);
    }
}

/// Makes a reference final. Returns the four bytes before its rotation, and where the last is.
#[inline(always)]
fn read(text: &[u8], marks: Marks, reference: &mut u32) -> (u32, u32) {
    let start = *reference >> TAG_BITS;
    let before = start.checked_sub(1).unwrap_or_else(|| text.len() as u32 - 1);
    let four = four_up_to(text, before);
    *reference = four & !LOW_MASK;
    if marks.distance(start) == 0 {
        std::hint::cold_path();
        *reference |= (start / marks.spacing as u32) << TAG_BITS | MARKED;
    }
    (four, before)
}

/// The entry that follows from a literal.
#[inline(always)]
pub(super) fn after_literal(literal: u32) -> u32 {
    literal << u8::BITS
}

/// The entry for the rotation at `start`, whose first byte is the highest of `four`.
#[inline(always)]
fn entry(four: u32, marks: Marks, start: u32, is_b: bool) -> u32 {
    let [third, second, first, own] =
        [0, 8, 16, 24].map(|shift| (four >> shift & 0xff).cast_signed());
    // Going backwards, the B* is at the first smaller byte after type A has begun.
    let reaches_bstar = if is_b {
        (first > own) & (second < first) | ((first > own) | (second > first)) & (third < second)
    } else {
        (first < own) | (second < first) | (third < second)
    };
    let is_clear = marks.distance(start).min(start) >= LITERAL_BYTES;
    let reference = start << TAG_BITS | REFERENCE | u32::from(is_b & (first <= own));
    std::hint::select_unpredictable(reaches_bstar & is_clear, four << u8::BITS, reference)
}

/// The byte at `last`, above the three before it.
#[inline(always)]
fn four_up_to(text: &[u8], last: u32) -> u32 {
    let last = last as usize;
    u32::from_le_bytes(
        match text.get(last.wrapping_sub(3)..last + 1).and_then(<[u8]>::first_chunk) {
            Some(&four) => four,
            None => wrapped(text, last + 3 * (text.len() - 1)),
        },
    )
}
