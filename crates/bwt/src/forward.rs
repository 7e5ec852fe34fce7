//! The transform. A block is turned to its least rotation, whose suffixes sort as its rotations do,
//! so libsais's transform of it is the cyclic last column. That takes linear time whatever the
//! block. Most blocks go a faster way to the same result: [`direct`] or [`periodic`].

use crate::direct::{self, Marks};
use crate::rotations::{LeastRotation, count_smaller_rotations, least_rotation};
use crate::scratch::Scratch;
use crate::{MAX_LEN, Result, Row, Starts, check_length, periodic, sais};

/// Below this, the direct sort's tables cost more than it saves.
const SHORTEST_DIRECT: usize = 8 << 10;

/// Transforms blocks in linear time. Its scratch is four bytes per byte of the largest so far, and
/// a few MiB.
#[derive(Debug, Default)]
pub struct Forward {
    scratch: Scratch,
}

impl Forward {
    /// A transformer with no scratch memory yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces `block` with its last column and returns the row of the original: the lowest one,
    /// if several rotations equal it.
    pub fn transform(&mut self, block: &mut [u8]) -> Result<Row> {
        let length = block.len();
        let scratch = self.scratch_for(length)?;
        if length < 2 {
            return Ok(Row(0));
        }
        let LeastRotation { start, period } = least_rotation(block);
        block.rotate_left(start);
        // Of the rotations that equal the original, the last has the lowest row.
        let original = length - period + (length - start) % period;
        if period < length {
            return Ok(periodic::transform(block, period, [original].into_iter(), scratch)?[0]);
        }
        let marks = Marks { first: original, spacing: direct::MAX_LEN };
        if let Some(rows) = sort_directly(block, marks, scratch) {
            return Ok(rows[0]);
        }
        // libsais reports only the rows of multiples of a power of two.
        block.rotate_right(start);
        let row = count_smaller_rotations(block, scratch);
        block.rotate_left(start);
        sais::transform(block, length.next_power_of_two().min(1 << 30), scratch)?;
        Ok(Row(row as u32))
    }

    /// Replaces `block` with the same column, and returns evenly spaced rows from which
    /// [`Inverse::invert_from`](crate::Inverse::invert_from) can walk side by side.
    pub fn transform_with_starts(&mut self, block: &mut [u8]) -> Result<Starts> {
        let length = block.len();
        let scratch = self.scratch_for(length)?;
        if length < 2 {
            return Ok(Starts { origin: 0, rows: Vec::new() });
        }
        let LeastRotation { start, period } = least_rotation(block);
        block.rotate_left(start);
        let spacing = Starts::spacing(length);
        let rows = if period < length {
            periodic::transform(block, period, (0..length).step_by(spacing), scratch)?
        } else if let Some(rows) = sort_directly(block, Marks { first: 0, spacing }, scratch) {
            rows
        } else {
            sais::transform(block, spacing, scratch)?
        };
        Ok(Starts { origin: start as u32, rows: rows[1..].to_vec() })
    }

    fn scratch_for(&mut self, length: usize) -> Result<&mut [u32]> {
        check_length(length)?;
        let words = if suits_direct(length) {
            direct::scratch_len(length)
        } else {
            length + sais::SPARE_WORDS
        };
        self.scratch.words(words.min(MAX_LEN))
    }
}

fn suits_direct(length: usize) -> bool {
    (SHORTEST_DIRECT..=direct::MAX_LEN).contains(&length)
}

/// Transforms `block` and returns the rows of the marks, or leaves it as it is.
fn sort_directly(block: &mut [u8], marks: Marks, scratch: &mut [u32]) -> Option<Vec<Row>> {
    if suits_direct(block.len()) { direct::transform(block, marks, scratch).ok() } else { None }
}
