//! The transform (Burrows and Wheeler, 1994).
//!
//! A block is first rotated to its lexicographically least rotation, whose suffixes sort in the
//! same order as its rotations, so the text is never doubled. One of three methods then computes
//! the column: [`periodic`] for a block that is whole copies of a shorter string, [`direct`] for
//! nearly all others, and [`fallback`], which takes linear time on any block.
//!
//! Invariant: the column and the rows depend neither on the method nor on the number of threads.

use blocks::Pool;
use codec::Result;

use crate::limits::check_length;
use crate::marks::Marks;
use crate::rotations::{LeastRotation, least_rotation};
use crate::scratch::Scratch;
use crate::starts::{Row, Samples, Starts};
use crate::{direct, fallback, periodic, sharing};

/// Transforms blocks in linear time. It keeps scratch memory of four bytes and one bit per byte of
/// the largest block so far, plus a few MiB.
#[derive(Debug, Default)]
pub struct Forward {
    pool: Pool,
    scratch: Scratch,
}

impl Forward {
    /// A transformer that shares each block with the free threads of `pool`. The result is the same.
    pub fn new(pool: &Pool) -> Self {
        Self { pool: pool.clone(), scratch: Scratch::default() }
    }

    /// Replaces `block` with its last column and returns the row of the original: the lowest one,
    /// if several rotations equal it.
    ///
    /// # Errors
    /// If the block is longer than [`MAX_LEN`](crate::MAX_LEN), or there is no memory for the scratch.
    pub fn transform(&mut self, block: &mut [u8]) -> Result<Row> {
        let length = block.len();
        Ok(self.sort(block, |least| Marks::only(original(least, length)))?.1[0])
    }

    /// Replaces `block` with the same column, and returns the rows of evenly spaced positions, from
    /// which [`Inverse::invert_from`](crate::Inverse::invert_from) can run several walks at once.
    ///
    /// # Errors
    /// As for [`transform`](Self::transform).
    pub fn transform_with_starts(&mut self, block: &mut [u8]) -> Result<Starts> {
        let cuts = Marks { first: 0, spacing: Starts::spacing(block.len()) };
        let (origin, rows) = self.sort(block, |_| cuts)?;
        Ok(Starts { origin: origin as u32, rows: rows[1..].to_vec() })
    }

    /// Does what [`transform`](Self::transform) does, and also returns the rows of positions that
    /// lie `spacing` apart. A block of whole copies has none, since its rotations are not distinct.
    ///
    /// # Errors
    /// As for [`transform`](Self::transform).
    ///
    /// # Panics
    /// If `spacing` is not a power of two from 2^10 to 2^30.
    pub fn transform_with_samples(
        &mut self,
        block: &mut [u8],
        spacing: usize,
    ) -> Result<(Row, Option<Samples>)> {
        assert!(spacing.is_power_of_two() && (10..=30).contains(&spacing.ilog2()));
        let (length, mut marks_before) = (block.len(), None);
        let (_, mut rows) = self.sort(block, |least| {
            let original = original(least, length);
            if least.period < length {
                return Marks::only(original);
            }
            marks_before = Some(original / spacing);
            Marks { first: original % spacing, spacing }
        })?;
        let Some(marks_before) = marks_before else { return Ok((rows[0], None)) };
        let from_start = rows.split_off(marks_before);
        rows.reverse();
        Ok((from_start[0], Some(Samples { from_start, from_end: rows })))
    }

    /// Returns where the least rotation begins, and the rows of the marks. The marks' positions are
    /// counted from the start of the least rotation.
    fn sort(
        &mut self,
        block: &mut [u8],
        marks: impl FnOnce(LeastRotation) -> Marks,
    ) -> Result<(usize, Vec<Row>)> {
        let (pool, length) = (&self.pool, block.len());
        check_length(length)?;
        if length < 2 {
            return Ok((0, vec![Row(0)]));
        }
        let suits_direct = length <= direct::MAX_LEN;
        let space = if suits_direct { direct::space(length) } else { fallback::space(length) };
        let scratch = self.scratch.words(pool, space)?;
        let least = least_rotation(pool, block);
        rotate(pool, block, least.start, scratch);
        let marks = marks(least);
        let rows = if least.period < length {
            periodic::transform(block, least.period, marks, scratch)?
        } else if suits_direct && let Ok(rows) = direct::transform(pool, block, marks, scratch) {
            rows
        } else {
            fallback::transform(pool, block, marks, scratch)?
        };
        Ok((least.start, rows))
    }
}

/// Where the original block begins in its least rotation. A periodic block has several such
/// positions, and the last of them has the lowest row.
fn original(LeastRotation { start, period }: LeastRotation, length: usize) -> usize {
    length - period + (length - start) % period
}

/// Rotates `block` left by `start`.
fn rotate(pool: &Pool, block: &mut [u8], start: usize, scratch: &mut [u32]) {
    // Copying through the scratch moves each byte twice, so it takes more than two threads to gain
    // from it.
    if sharing::parts(pool, block.len()) <= 2 {
        return block.rotate_left(start);
    }
    let copy = &mut bytemuck::cast_slice_mut(scratch)[..block.len()];
    sharing::copy(pool, block, copy);
    let (front, back) = block.split_at_mut(block.len() - start);
    sharing::copy(pool, &copy[start..], front);
    sharing::copy(pool, &copy[..start], back);
}
