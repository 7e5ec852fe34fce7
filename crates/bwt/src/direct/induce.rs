//! Derives the order of all rotations from that of the B*s (Itoh and Tanaka, 1999; Mori's
//! libdivsufsort).
//!
//! Rotations that begin with the same byte are in the order of the rotations that start one byte
//! later, and those of type A come first. So a scan from the last row to the first can place each B
//! when it meets the next rotation, and then a scan from the first row to the last can place each
//! A.
//!
//! Invariant: a scan reads only rows that are *ready*, which means already filled, and the rows
//! that it fills lie ahead of all of those.

use blocks::Pool;
use simd::Path;

use super::bstars::BStars;
use super::buckets::Bucket;
use super::format::Format;
use super::scan::Scan;
use crate::sharing::copy_up;

/// Fills `rows`. Those of the B*s are at the front, in order.
pub(super) fn fill_rows(
    pool: &Pool,
    path: Path,
    format: Format,
    text: &[u8],
    bstars: &BStars,
    buckets: &[Bucket],
    rows: &mut [u32],
) {
    place_type_b(pool, Scan::new(pool, path, format, text), bstars, buckets, rows);
    place_type_a(Scan::new(pool, path, format, text), bstars, rows);
}

fn place_type_b(
    pool: &Pool,
    mut scan: Scan<{ -1 }>,
    bstars: &BStars,
    buckets: &[Bucket],
    rows: &mut [u32],
) {
    let bounds = &bstars.row_bounds;
    // The B*s are parked in the lowest rows of their first byte, which the scan reaches last.
    let mut shifts = [0; 256];
    for alike in buckets.chunk_by(|a, b| a.first == b.first).rev() {
        let first = usize::from(alike[0].first);
        let listed = alike[0].range().start..alike[alike.len() - 1].range().end;
        shifts[first] = bounds[first] as usize - listed.start;
        copy_up(pool, rows, listed, bounds[first] as usize);
    }
    // The buckets with each second byte, as linked lists.
    let mut heads = [None; 256];
    let link = |(index, bucket): (u16, &Bucket)| heads[usize::from(bucket.second)].replace(index);
    let links: Vec<_> = (0..).zip(buckets).map(link).collect();

    scan.cursors = std::array::from_fn(|byte| bounds[byte + 1].wrapping_sub(1));
    for byte in bstars.alphabet().rev() {
        let mut end = bounds[byte + 1] as usize;
        while let start = scan.cursors[byte].wrapping_add(1) as usize
            && start < end
        {
            scan.advance(rows, start..end, 0..byte + 1);
            end = start;
        }
        // A B* is smaller than the other Bs with the same first two bytes.
        for index in std::iter::successors(heads[byte], |&index| links[usize::from(index)]) {
            let bucket = buckets[usize::from(index)];
            let (first, listed) = (usize::from(bucket.first), bucket.range());
            let cursor = &mut scan.cursors[first];
            *cursor = cursor.wrapping_sub(listed.len() as u32);
            let waiting = listed.start + shifts[first]..listed.end + shifts[first];
            copy_up(pool, rows, waiting, cursor.wrapping_add(1) as usize);
        }
    }
}

fn place_type_a(mut scan: Scan<1>, bstars: &BStars, rows: &mut [u32]) {
    let bounds = &bstars.row_bounds;
    scan.cursors = std::array::from_fn(|byte| bounds[byte]);
    for byte in bstars.alphabet() {
        let mut start = bounds[byte] as usize;
        while let end = scan.cursors[byte] as usize
            && start < end
        {
            scan.advance(rows, start..end, byte..256);
            start = end;
        }
        scan.advance(rows, start..bounds[byte + 1] as usize, byte + 1..256);
    }
}
