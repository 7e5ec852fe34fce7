//! The rows of a few evenly spaced positions. A walk back through the text from any row soon meets
//! one of them, and so learns its own position and line number.

use codec::{BitReader, BitWriter, Result, varint};

use crate::outline::count_lines;
use crate::section::{self, PART, inconsistent};

/// The spacing at which the transform is asked for rows. Fewer may be stored.
pub(crate) const FINEST_SPACING: usize = 4 << 10;

/// With one sample for this many runs or more, the samples take about 0.5 % of a payload.
const RUNS_PER_SAMPLE: usize = 1 << 10;

/// The bits of the filter that spares most steps of a walk the search for their row.
const FILTER_BITS: usize = 1 << 16;

/// The line feeds before each position that may become a sample. They have to be counted before the
/// transform says which of them will.
pub(crate) struct LineCounts {
    length: usize,
    from_start: Vec<usize>,
    from_end: Vec<usize>,
}

impl LineCounts {
    pub(crate) fn of(block: &[u8]) -> Self {
        let (mut lines, mut from_start, mut from_end) = (0, Vec::new(), Vec::new());
        for stretch in block.chunks(FINEST_SPACING) {
            from_start.push(lines);
            lines += count_lines(stretch);
        }
        for stretch in block.rchunks(FINEST_SPACING) {
            lines -= count_lines(stretch);
            from_end.push(lines);
        }
        Self { length: block.len(), from_start, from_end }
    }

    /// The section of the samples, for a column of about `runs` runs.
    pub(crate) fn write(&self, rows: &bwt::Samples, runs: usize) -> Vec<u8> {
        let wanted = (runs / RUNS_PER_SAMPLE).max(1);
        let step = (self.length / FINEST_SPACING).div_ceil(wanted).next_power_of_two();
        let from_start = rows.from_start.iter().zip(&self.from_start).step_by(step);
        let from_end = rows.from_end.iter().zip(&self.from_end).skip(step - 1).step_by(step);
        let mut content = Vec::new();
        for number in [FINEST_SPACING * step, from_start.len(), from_end.len()] {
            varint::push(&mut content, number as u64);
        }
        let (mut writer, mut last) = (BitWriter::new(), 0);
        for (row, &lines) in from_start.chain(from_end.rev()) {
            varint::push(&mut content, (lines - last) as u64);
            writer.write(row.0.into(), row_width(self.length));
            last = lines;
        }
        content.extend(writer.finish());
        section::seal(content)
    }
}

fn row_width(length: usize) -> u32 {
    length.next_power_of_two().ilog2()
}

#[derive(Clone, Copy)]
pub(crate) struct Sample {
    row: u32,
    pub(crate) position: usize,
    pub(crate) lines_before: usize,
}

pub(crate) struct Samples {
    pub(crate) spacing: usize,
    /// In the order of their rows.
    list: Vec<Sample>,
    filter: Vec<u64>,
}

impl Samples {
    pub(crate) fn parse(mut fields: &[u8], length: usize) -> Result<Self> {
        let spacing = varint::take_at_most(&mut fields, i32::MAX as usize, PART)?;
        if spacing < FINEST_SPACING {
            return Err(inconsistent());
        }
        let from_start = varint::take_at_most(&mut fields, length.div_ceil(spacing), PART)?;
        let from_end = varint::take_at_most(&mut fields, length / spacing, PART)?;
        let positions = (0..from_start).map(|count| count * spacing);
        let positions = positions.chain((1..=from_end).rev().map(|count| length - count * spacing));
        let (mut list, mut lines_before) = (Vec::new(), 0);
        for position in positions {
            lines_before += varint::take_at_most(&mut fields, length - lines_before, PART)?;
            list.push(Sample { row: 0, position, lines_before });
        }
        let (mut rows, mut filter) = (BitReader::new(fields), vec![0; FILTER_BITS / 64]);
        for Sample { row, .. } in &mut list {
            *row = rows.read(row_width(length), PART)? as u32;
            filter[*row as usize % FILTER_BITS / 64] |= 1 << (*row % 64);
        }
        list.sort_unstable_by_key(|sample| sample.row);
        rows.expect_end().map(|()| Self { spacing, list, filter })
    }

    #[inline]
    pub(crate) fn at(&self, row: u32) -> Option<Sample> {
        if self.filter[row as usize % FILTER_BITS / 64] >> (row % 64) & 1 == 0 {
            return None;
        }
        let found = self.list.binary_search_by_key(&row, |sample| sample.row);
        found.ok().map(|place| self.list[place])
    }
}
