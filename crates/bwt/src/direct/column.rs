//! Reads the last column, and the rows of the marks, off the finished rows. No suffix array is
//! ever made, as in the transform of Mori's libdivsufsort.
//!
//! Marks are rare, so the loop that copies bytes has no branch, and only notes whether it has
//! passed one. Invariant: an entry identifies itself as marked exactly if its row is that of a
//! mark.

use blocks::Pool;
use simd::machine::prefetch;
use simd::{Path, dispatch};

use super::format::Format;
use super::rows::{LOW_MASK, column_byte};
use super::wide;
use crate::marks::Marks;
use crate::sharing::CHUNK;
use crate::starts::Row;

/// Rows are copied in batches of this many, and a batch is searched only if it may hold a mark.
const SEARCHED: usize = 256;

pub(super) fn write(
    pool: &Pool,
    path: Path,
    format: Format,
    rows: &[u32],
    marks: Marks,
    column: &mut [u8],
) -> Vec<Row> {
    // A narrow entry holds the position before its rotation.
    let (sign, mask) = match format {
        Format::Narrow => {
            ((marks.first as u32).wrapping_sub(1), (marks.spacing as u32 - 1) & LOW_MASK)
        }
        Format::Wide(_) => (wide::MARKED, wide::TAG_MASK),
    };
    let mark_of = |entry: u32| match format {
        Format::Narrow => {
            let start = (entry & LOW_MASK) + 1;
            (marks.distance(start) == 0 && start as usize != rows.len())
                .then(|| start as usize / marks.spacing)
        }
        Format::Wide(_) => {
            (entry & mask == sign).then_some(((entry & LOW_MASK) >> wide::TAG_BITS) as usize)
        }
    };
    let found = pool.map(column.chunks_mut(CHUNK).enumerate(), |(chunk, column)| {
        let mut found = Vec::new();
        for (first, bytes) in (chunk * CHUNK..).step_by(SEARCHED).zip(column.chunks_mut(SEARCHED)) {
            let entries = &rows[first..first + bytes.len()];
            (0..SEARCHED).step_by(16).for_each(|at| prefetch(entries, 4 * SEARCHED + at));
            if dispatch!(path, |_simd| copy_bytes(entries, sign, mask, bytes)) {
                let numbered = (first as u32..).zip(entries);
                found
                    .extend(numbered.filter_map(|(row, &entry)| Some((mark_of(entry)?, Row(row)))));
            }
        }
        found
    });
    // The rotation at 0 need not be found: its row is 0.
    let mut marked = vec![Row(0); marks.positions(rows.len()).len()];
    found.into_iter().flatten().for_each(|(mark, row)| marked[mark] = row);
    marked
}

/// Returns whether any entry agrees with `sign` in the bits of `mask`.
#[inline(always)]
fn copy_bytes(entries: &[u32], sign: u32, mask: u32, bytes: &mut [u8]) -> bool {
    let mut nearest = u32::MAX;
    for (byte, &entry) in bytes.iter_mut().zip(entries) {
        *byte = column_byte(entry) as u8;
        nearest = nearest.min((entry ^ sign) & mask);
    }
    nearest == 0
}
