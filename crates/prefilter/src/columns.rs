//! Fixed-width records, written column by column so that each field's values stand together.
//! Bytes after the last whole record stay at the end.

use codec::machine::prefer_huge_pages;

/// A square this large keeps its source and destination lines in the cache.
const TILE: usize = 64;

pub(crate) fn by_columns(block: &[u8], width: usize) -> Vec<u8> {
    transpose(block, block.len() / width, width)
}

pub(crate) fn by_records(block: &[u8], width: usize) -> Vec<u8> {
    transpose(block, width, block.len() / width)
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
