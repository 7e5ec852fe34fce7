//! The table, which says where in the expanded block the streams lie and what else was taken out.

use codec::{Error, Result, varint};

use crate::format::WINDOW;
use crate::wrappers::checks::Checks;
use crate::wrappers::chunks::{SEAM, Seam};
use crate::wrappers::directory::Directory;
use crate::wrappers::fonts::{BYTES_PER_FONT, Font};
use crate::wrappers::rows::{Geometry, Image};

const PART: &str = "the table of a block's deflate streams";

/// The most PNG images of a block that get a stream of their own.
pub(crate) const MOST_IMAGES: usize = 60;
/// Each group costs the decoder a new model.
const MOST_GROUPS: usize = 1 << 12;

/// Consecutive pieces of one deflate stream.
pub(crate) struct Span {
    /// The bytes since the span before, which are the same in the block and in the expanded block.
    pub(crate) gap: usize,
    /// The bytes of earlier content that come before its own, for its matches to copy.
    pub(crate) carried: usize,
    pub(crate) checks: Option<Checks>,
    /// The length of each piece's content.
    pub(crate) pieces: Vec<usize>,
}

/// Consecutive pieces whose corrections are coded together. One thread restores them.
pub(crate) struct Group {
    pub(crate) pieces: usize,
    /// The size of their corrections.
    pub(crate) corrections: usize,
    /// The bytes of the block that they stand for.
    pub(crate) size: usize,
}

#[derive(Default)]
pub(crate) struct Table {
    pub(crate) seams: Vec<Seam>,
    pub(crate) directories: Vec<Directory>,
    pub(crate) images: Vec<Image>,
    pub(crate) fonts: Vec<Font>,
    pub(crate) groups: Vec<Group>,
    pub(crate) spans: Vec<Span>,
}

impl Table {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        push_columns(&mut bytes, &self.seams, |seam| {
            [seam.gap, seam.differences[0] as usize, seam.differences[1] as usize]
        });
        push_columns(&mut bytes, &self.directories, |it| {
            [it.position, it.records, it.base as usize]
        });
        push_columns(&mut bytes, &self.images, |it| [it.gap, it.geometry.row, it.geometry.pixel]);
        self.images.iter().for_each(|image| varint::push_string(&mut bytes, &image.filters));
        push_columns(&mut bytes, &self.fonts, |font| [font.gap, font.length]);
        push_columns(&mut bytes, &self.groups, |it| [it.pieces, it.corrections, it.size]);
        push_columns(&mut bytes, &self.spans, |span| {
            [
                span.carried,
                span.checks.map_or(0, |checks| checks as usize),
                span.pieces.len(),
                span.gap,
            ]
        });
        let lengths = self.spans.iter().flat_map(|span| &span.pieces);
        lengths.for_each(|&length| varint::push(&mut bytes, length as u64));
        bytes
    }

    /// Reads the table of a block of `length` bytes, in memory that is in proportion to that length.
    pub(crate) fn read(mut input: &[u8], length: usize) -> Result<Self> {
        let (input, mut table) = (&mut input, Self::default());
        for [gap, crc, next] in take_columns(input, length / SEAM)? {
            table.seams.push(Seam { gap, differences: [crc as u32, next as u32] });
        }
        for [position, records, base] in take_columns(input, length / 64)? {
            table.directories.push(Directory { position, records, base: base as u32 });
        }
        for [gap, row, pixel] in take_columns(input, MOST_IMAGES)? {
            let geometry = Geometry::new(row, pixel).ok_or_else(damaged)?;
            let filters = varint::take_string(input, PART)?.to_vec();
            table.images.push(Image { gap, geometry, filters });
        }
        for [gap, length] in take_columns(input, length / BYTES_PER_FONT)? {
            table.fonts.push(Font { gap, length });
        }
        for [pieces, corrections, size] in take_columns(input, MOST_GROUPS)? {
            table.groups.push(Group { pieces, corrections, size });
        }
        for [carried, checks, count, gap] in take_columns(input, length / 16 + 1)? {
            let checks =
                checks.checked_sub(1).map(|index| Checks::ALL.get(index).ok_or_else(damaged));
            let pieces = (1..=count).map(|ordinal| {
                // A matcher reads the window before each piece, so short pieces would cost much time.
                let length = varint::take_at_most(input, 1 << 30, PART)?;
                if length >= WINDOW || ordinal == count { Ok(length) } else { Err(damaged()) }
            });
            let (checks, pieces) = (checks.transpose()?.copied(), pieces.collect::<Result<_>>()?);
            table.spans.push(Span { gap, carried, checks, pieces });
        }
        if input.is_empty() { Ok(table) } else { Err(damaged()) }
    }
}

fn damaged() -> Error {
    Error::corrupt("the table of a block's deflate streams is damaged")
}

/// Appends the number of `rows`, and then their fields column by column, so that similar values are
/// adjacent.
fn push_columns<T, const N: usize>(
    bytes: &mut Vec<u8>,
    rows: &[T],
    fields: impl Fn(&T) -> [usize; N],
) {
    varint::push(bytes, rows.len() as u64);
    for column in 0..N {
        rows.iter().for_each(|row| varint::push(bytes, fields(row)[column] as u64));
    }
}

/// Undoes [`push_columns`] for at most `most` rows. Every field fits in 32 bits.
fn take_columns<const N: usize>(input: &mut &[u8], most: usize) -> Result<Vec<[usize; N]>> {
    let mut rows = vec![[0; N]; varint::take_at_most(input, most.min(input.len() / N), PART)?];
    for column in 0..N {
        for row in &mut rows {
            row[column] = varint::take_at_most(input, u32::MAX as usize, PART)?;
        }
    }
    Ok(rows)
}
