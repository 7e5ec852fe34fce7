//! Fixed-width records, written column by column so that each field's values stand together.
//! Bytes after the last whole record stay at the end.

use std::fmt;

use blocks::Pool;
use codec::Result;
use simd::machine::prefer_huge_pages;

use crate::fields::take_width;
use crate::filter::Filter;
use crate::survey::{Survey, pieces};

/// The transpose works in square tiles with this side, so that the source and destination of a tile
/// stay in the cache.
const TILE: usize = 64;

/// Reads the block as records of a fixed width, and writes it column by column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    /// The length of a record.
    pub width: u16,
}

impl Filter for Columns {
    type Record<'a> = Self;

    fn propose(survey: &Survey) -> Vec<Self> {
        let width = survey
            .lags()
            .and_then(|lags| lags.record_width().or_else(|| number_width(survey.block)));
        Vec::from_iter(width.map(|width| Self { width }))
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, _: &Pool) -> Option<()> {
        let width = usize::from(self.width);
        (width > 1).then(|| {
            *block = transpose(block, block.len() / width, width);
            fields.extend(self.width.to_le_bytes());
        })
    }

    fn read(input: &mut &[u8], length: usize) -> Result<(Self, usize)> {
        Ok((Self { width: take_width(input)? }, length))
    }

    fn undo(Self { width }: Self, block: &mut Vec<u8>, length: usize, _: &Pool) -> Result<()> {
        *block = transpose(block, width.into(), length / usize::from(width));
        Ok(())
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "columns of {}-byte records", self.width)
    }
}

/// Detects the width of the numbers in an array of uncorrelated values, such as a neural network's
/// weights. Only their highest bytes are alike, which is too little for the search for lags to
/// notice.
fn number_width(block: &[u8]) -> Option<u16> {
    const WIDEST: usize = 8;
    let mut counts = [[0_u32; 256]; WIDEST];
    for number in pieces(block, 32, 16 * WIDEST).flat_map(|piece| piece.as_chunks::<WIDEST>().0) {
        counts.iter_mut().zip(number).for_each(|(counts, &byte)| counts[usize::from(byte)] += 1);
    }
    // This is proportional to the probability that two bytes of one column are equal.
    let coincidence = |width: usize| {
        let pairs = |place: usize| {
            let count: u32 =
                counts[place / 256..].iter().step_by(width).map(|it| it[place % 256]).sum();
            count * count.saturating_sub(1)
        };
        width as u32 * (0..width * 256).map(pairs).sum::<u32>()
    };
    let apart = coincidence(WIDEST);
    if apart < 2 * coincidence(1) {
        return None;
    }
    let narrower = [2, 4].into_iter().find(|&width| coincidence(width) >= apart / 4 * 3);
    Some(narrower.unwrap_or(WIDEST) as u16)
}

fn transpose(source: &[u8], height: usize, width: usize) -> Vec<u8> {
    let mut turned = vec![0; source.len()];
    prefer_huge_pages(&mut turned);
    turned[height * width..].copy_from_slice(&source[height * width..]);
    for top in (0..height).step_by(TILE) {
        for left in (0..width).step_by(TILE) {
            let (rows, columns) = (top..height.min(top + TILE), left..width.min(left + TILE));
            // The longer side goes innermost, since the other may be only two bytes.
            if rows.len() >= columns.len() {
                for column in columns {
                    rows.clone().for_each(|row| {
                        turned[column * height + row] = source[row * width + column]
                    });
                }
            } else {
                for row in rows {
                    columns.clone().for_each(|column| {
                        turned[column * height + row] = source[row * width + column]
                    });
                }
            }
        }
    }
    turned
}
