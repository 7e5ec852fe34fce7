//! Mistakes in the transform, its inverse and the circular suffix array.

use std::cmp::Reverse;

use crate::diagnose::mistakes::Mistake::*;
use crate::diagnose::mistakes::Mutation;
use crate::diagnose::task::spell_index;
use crate::rotations::{self, join, split};

/// In place of the transform.
pub const SORTING: &[Mutation] = &[
    (SignedBytes, |text| transform(text, &signed_order(text)?)),
    (SuffixSort, |text| transform(text, &suffix_order(text)?)),
    (NotSorted, |text| transform(text, &Vec::from_iter(0..text.len()))),
    (Descending, |text| transform(text, &descending_order(text)?)),
    (EqualRotationsLost, |text| bwt::encode(&text[..rotations::period(text)]).ok()),
    (WrongColumn, |text| column_at(text, 1)),
    (WrongColumn, |text| column_at(text, (2 * text.len()).checked_sub(2)?)),
    (FirstColumn, |text| column_at(text, 0)),
    (NoWrapAround, |text| with_own_row_ending(text, text.get(..1)?)),
    (NoWrapAround, |text| with_own_row_ending(text, b"")),
    (NoWrapAround, |text| with_own_row_ending(text, b"\0")),
    (NoWrapAround, |text| with_own_row_ending(text, b"$")),
    (Sentinel, |text| bwt::encode(&[text, b"$"].concat()).ok()),
    (Sentinel, |text| bwt::encode(&[text, b"\0"].concat()).ok()),
    // A `$` that sorts below every byte.
    (Sentinel, |text| {
        let encoded = transform(text, &suffix_order(text)?)?;
        let (first, column) = split(&encoded)?;
        let (above, below) = (&column[..first], &column[first + 1..]);
        Some(join(first + 1, &[&column[first..=first], above, b"$", below].concat()))
    }),
    // The same with the `$` left out of the column, as suffix-sorting libraries have it.
    (Sentinel, |text| {
        let mut encoded = transform(text, &suffix_order(text)?)?;
        let first = split(&encoded)?.0;
        encoded[4..][..=first].rotate_right(1);
        Some(join(first + 1, &encoded[4..]))
    }),
];

/// After the transform.
pub const ROW: &[Mutation] = &[
    (LittleEndianRow, |encoded| respell_row(encoded, |row| row.to_le_bytes().into())),
    (TextualRow, |encoded| respell_row(encoded, |row| format!("{row}\n").into())),
    (TextualRow, |encoded| respell_row(encoded, |row| format!("{row}\r\n").into())),
    (TextualRow, |encoded| respell_row(encoded, |row| format!("{row} ").into())),
    (TextualRow, |encoded| respell_row(encoded, |row| format!("{row}").into())),
    (RowWidth, |encoded| respell_row(encoded, |row| vec![row as u8])),
    (RowWidth, |encoded| respell_row(encoded, |row| (row as u16).to_be_bytes().into())),
    (RowWidth, |encoded| respell_row(encoded, |row| u64::from(row).to_be_bytes().into())),
    (RowWidth, |encoded| respell_row(encoded, |row| u64::from(row).to_le_bytes().into())),
    (RowMissing, |encoded| respell_row(encoded, |_| Vec::new())),
    (RowAfterColumn, |encoded| Some([encoded.get(4..)?, &encoded[..4]].concat())),
    // Written by the loop over the rows, when that comes to it.
    (RowAfterColumn, |encoded| {
        let (first, column) = split(encoded)?;
        Some([column.get(..first)?, &encoded[..4], &column[first..]].concat())
    }),
    (IndexForFirst, |encoded| {
        let ((first, column), text) = (split(encoded)?, invert(encoded, rotations::next)?);
        // A sort that breaks the input's tie in some way breaks the top row's tie in the same way.
        let (lowest, index) = rotations::sort(&text)?;
        Some(join(*index.get(first.checked_sub(lowest)?)?, column))
    }),
    (FirstOffByOne, |encoded| change_row(encoded, |row| row.wrapping_add(1))),
    (FirstOffByOne, |encoded| change_row(encoded, |row| row.wrapping_sub(1))),
    (FirstCutToAByte, |encoded| change_row(encoded, |row| row % 256)),
    (SearchInverted, |encoded| change_row(encoded, |row| (row == 0).into())),
    (FirstNeverFound, |encoded| change_row(encoded, |_| 0)),
    (FirstNeverFound, |encoded| change_row(encoded, |_| u32::MAX)),
];

/// In place of the inverse.
pub const INVERTING: &[Mutation] = &[
    (SignedBytes, |encoded| invert(encoded, |column| sorted_rows(column, |_, byte| byte as i8))),
    (UnstableNext, |encoded| {
        invert(encoded, |column| sorted_rows(column, |row, byte| (byte, Reverse(row))))
    }),
    // Each search of t[] starts from the top again.
    (UnstableNext, |encoded| {
        invert(encoded, |column| {
            let next = rotations::next(column);
            let groups = next.chunk_by(|&a, &b| column[a] == column[b]);
            groups.flat_map(|rows| rows.iter().map(|_| rows[0])).collect()
        })
    }),
    (CountsNotAdvanced, |encoded| {
        invert(encoded, |column| {
            let next = rotations::next(column);
            let groups = next.chunk_by(|&a, &b| column[a] == column[b]);
            let entries = |rows: &[usize]| [vec![rows[rows.len() - 1]], vec![0; rows.len() - 1]];
            groups.flat_map(entries).flatten().collect()
        })
    }),
    // The positions that stay 0 are read as row 0 of either column, or are written as they are.
    (BackwardsFromFirst, |encoded| fill_from_first(encoded, *encoded.get(4)?)),
    (BackwardsFromFirst, |encoded| fill_from_first(encoded, *encoded.get(4..)?.iter().min()?)),
    (BackwardsFromFirst, |encoded| fill_from_first(encoded, 0)),
    (FirstIgnored, |encoded| invert(&join(0, split(encoded)?.1), rotations::next)),
    (StopsAtFirst, |encoded| {
        let text = invert(encoded, rotations::next)?;
        Some(text[..rotations::period(&text)].to_vec())
    }),
    // A step too many comes round to the first byte.
    (ExtraBytes, |encoded| {
        let text = invert(encoded, rotations::next)?;
        Some([&text, text.get(..1)?].concat())
    }),
    (NoWalk, |encoded| Some(split(encoded)?.1.to_vec())),
    (NoWalk, |encoded| {
        let mut column = split(encoded)?.1.to_vec();
        column.sort_unstable();
        Some(column)
    }),
];

/// In place of the circular suffix array.
pub const INDEXING: &[Mutation] = &[
    (SignedBytes, |text| Some(spell_index(&signed_order(text)?))),
    (SuffixSort, |text| Some(spell_index(&suffix_order(text)?))),
    (NotSorted, |text| Some(spell_index(&Vec::from_iter(0..text.len())))),
    (Descending, |text| Some(spell_index(&descending_order(text)?))),
    (RankForIndex, |text| {
        let index = rotations::sort(text)?.1;
        let mut rows = Vec::from_iter(0..text.len());
        rows.sort_by_key(|&row| index[row]);
        Some(spell_index(&rows))
    }),
];

fn signed_order(text: &[u8]) -> Option<Vec<usize>> {
    Some(rotations::sort(&Vec::from_iter(text.iter().map(|byte| byte ^ 0x80)))?.1)
}

fn descending_order(text: &[u8]) -> Option<Vec<usize>> {
    Some(rotations::sort(&Vec::from_iter(text.iter().map(|byte| !byte)))?.1)
}

/// It takes quadratic time at worst, so long texts are refused.
fn suffix_order(text: &[u8]) -> Option<Vec<usize>> {
    let mut index = Vec::from_iter(0..Some(text.len()).filter(|&length| length <= 32 << 10)?);
    index.sort_by_key(|&start| &text[start..]);
    Some(index)
}

fn transform(text: &[u8], index: &[usize]) -> Option<Vec<u8>> {
    let first = index.iter().position(|&start| start == 0)?;
    Some(join(first, &column(text, index, text.len() - 1)))
}

fn column(text: &[u8], index: &[usize], offset: usize) -> Vec<u8> {
    index.iter().map(|start| text[(start + offset) % text.len()]).collect()
}

fn column_at(text: &[u8], offset: usize) -> Option<Vec<u8>> {
    let (first, index) = rotations::sort(text)?;
    Some(join(first, &column(text, &index, offset)))
}

fn respell_row(encoded: &[u8], spell: fn(u32) -> Vec<u8>) -> Option<Vec<u8>> {
    let (first, column) = split(encoded)?;
    Some([&spell(first as u32), column].concat())
}

fn change_row(encoded: &[u8], change: fn(u32) -> u32) -> Option<Vec<u8>> {
    let (first, column) = split(encoded)?;
    Some(join(change(first as u32) as usize, column))
}

/// The transform, with `ending` in place of the last byte of the input's own row.
fn with_own_row_ending(text: &[u8], ending: &[u8]) -> Option<Vec<u8>> {
    let mut encoded = bwt::encode(text).ok().filter(|_| !text.is_empty())?;
    let at = 4 + split(&encoded)?.0;
    encoded.splice(at..=at, ending.iter().copied());
    Some(encoded)
}

/// The last `first` bytes of the text, and then `unfilled` for the rest of its length.
fn fill_from_first(encoded: &[u8], unfilled: u8) -> Option<Vec<u8>> {
    let (first, text) = (split(encoded)?.0, invert(encoded, rotations::next)?);
    let mut output = text[text.len().checked_sub(first)?..].to_vec();
    output.resize(text.len(), unfilled);
    Some(output)
}

fn sorted_rows<K: Ord>(column: &[u8], key: impl Fn(usize, u8) -> K) -> Vec<usize> {
    let mut rows = Vec::from_iter(0..column.len());
    rows.sort_by_key(|&row| key(row, column[row]));
    rows
}

fn invert(encoded: &[u8], build_next: fn(&[u8]) -> Vec<usize>) -> Option<Vec<u8>> {
    let (first, column) = split(encoded)?;
    let next = build_next(column);
    rotations::walk(first, &next).map(|row| Some(column[*next.get(row)?])).collect()
}
