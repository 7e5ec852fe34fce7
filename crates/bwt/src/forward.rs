//! The transform. A block is turned to its least rotation, whose suffixes sort as its rotations do,
//! so libsais's transform of it is the cyclic last column. That takes linear time whatever the
//! block; most blocks go the faster way of [`direct`], with the same result.

use std::io;

use libsais::BwtConstruction;
use libsais::bwt::AuxIndicesSamplingRate;

use crate::direct::{self, Marks};
use crate::rotations::{LeastRotation, count_smaller_rotations, least_rotation};
use crate::scratch::Scratch;
use crate::{MAX_LEN, Result, Row, Starts, check_length};

/// Spare words let libsais keep its buckets inside the suffix array, which is faster.
const SPARE_WORDS: usize = 8 << 10;

/// Below this, the direct sort's tables cost more than it saves.
const SHORTEST_DIRECT: usize = 8 << 10;

/// Transforms blocks in linear time, with about four bytes of scratch per byte of the largest so far.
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
        let suffixes = self.suffix_space(block.len())?;
        if block.len() < 2 {
            return Ok(Row(0));
        }
        let least = least_rotation(block);
        block.rotate_left(least.start);
        let original = (block.len() - least.start) % block.len();
        let marks = Marks { first: original, spacing: direct::MAX_LEN };
        if let Some(rows) = sort_directly(block, least, marks, suffixes) {
            return Ok(rows[0]);
        }
        block.rotate_right(least.start);
        let copies = block.len() / least.period;
        let row = copies * count_smaller_rotations(&block[..least.period], suffixes);
        block.rotate_left(least.start);
        sort(block, block.len().next_power_of_two().min(1 << 30), suffixes)?;
        Ok(Row(row as u32))
    }

    /// Replaces `block` with the same column, and returns evenly spaced rows from which
    /// [`Inverse::invert_from`](crate::Inverse::invert_from) can walk side by side.
    pub fn transform_with_starts(&mut self, block: &mut [u8]) -> Result<Starts> {
        let suffixes = self.suffix_space(block.len())?;
        if block.len() < 2 {
            return Ok(Starts { origin: 0, rows: Vec::new() });
        }
        let least = least_rotation(block);
        block.rotate_left(least.start);
        let spacing = Starts::spacing(block.len());
        let rows = match sort_directly(block, least, Marks { first: 0, spacing }, suffixes) {
            Some(rows) => rows,
            None => sort(block, spacing, suffixes)?,
        };
        Ok(Starts { origin: least.start as u32, rows: rows[1..].to_vec() })
    }

    fn suffix_space(&mut self, length: usize) -> Result<&mut [u32]> {
        check_length(length)?;
        let words =
            if suits_direct(length) { direct::scratch_len(length) } else { length + SPARE_WORDS };
        self.scratch.words(words.min(MAX_LEN))
    }
}

fn suits_direct(length: usize) -> bool {
    (SHORTEST_DIRECT..=direct::MAX_LEN).contains(&length)
}

/// Transforms a turned block and returns the rows of the marks, or leaves it for [`sort`].
fn sort_directly(
    block: &mut [u8],
    least: LeastRotation,
    marks: Marks,
    scratch: &mut [u32],
) -> Option<Vec<Row>> {
    if !suits_direct(block.len()) || least.period < block.len() {
        return None;
    }
    direct::transform(block, marks, scratch).ok()
}

/// Transforms `block` and returns the row of every `spacing`th suffix.
fn sort(block: &mut [u8], spacing: usize, suffixes: &mut [u32]) -> Result<Vec<Row>> {
    let sorted = BwtConstruction::replace_text(block)
        .with_borrowed_temporary_array_buffer(bytemuck::cast_slice_mut::<u32, i32>(suffixes))
        .single_threaded()
        .with_aux_indices(AuxIndicesSamplingRate::from(spacing as i32))
        .run()
        // The arguments are valid, so only libsais's own allocations can fail.
        .map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
    Ok(sorted.aux_indices().iter().map(|&rank| Row(rank as u32 - 1)).collect())
}
