//! The transform (Burrows and Wheeler, 1994).
//!
//! A block is turned to its least rotation, whose suffixes sort as its rotations do, so the text is
//! never doubled. Three ways lead on to the same column: [`periodic`] for a block of whole copies,
//! [`direct`] for nearly all others, and [`fallback`], which takes linear time whatever the block.
//!
//! Invariant: the column and the rows do not depend on the way taken, or on the number of threads.

use blocks::Pool;
use codec::Result;

use crate::limits::check_length;
use crate::marks::Marks;
use crate::rotations::{LeastRotation, least_rotation};
use crate::scratch::Scratch;
use crate::starts::{Row, Samples, Starts};
use crate::{direct, fallback, periodic, sharing};

/// Transforms blocks in linear time. Its scratch is four bytes per byte of the largest so far, and a
/// bit per byte and a few MiB more.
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

    /// Replaces `block` with the same column, and returns evenly spaced rows from which
    /// [`Inverse::invert_from`](crate::Inverse::invert_from) can walk side by side.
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

    /// Returns where the least rotation begins, and the rows of the marks, which count from there.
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
        turn(pool, block, least.start, scratch);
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

/// Where the original begins in its least rotation. Of several such places, the last has the lowest
/// row.
fn original(LeastRotation { start, period }: LeastRotation, length: usize) -> usize {
    length - period + (length - start) % period
}

/// Rotates `block` left by `start`.
fn turn(pool: &Pool, block: &mut [u8], start: usize, scratch: &mut [u32]) {
    // Going by way of the scratch moves each byte twice.
    if sharing::parts(pool, block.len()) <= 2 {
        return block.rotate_left(start);
    }
    let copy = &mut bytemuck::cast_slice_mut(scratch)[..block.len()];
    sharing::copy(pool, block, copy);
    let (front, back) = block.split_at_mut(block.len() - start);
    sharing::copy(pool, &copy[start..], front);
    sharing::copy(pool, &copy[..start], back);
}
