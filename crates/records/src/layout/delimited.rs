//! Splits CSV and its relatives. A field's column is its place in the line.

use std::ops::Range;

use memchr::memchr;

use crate::table::{Builder, MAX_COLUMNS};

/// A header is looked for among this many lines at the start of a table.
const HEADER_LINES: usize = 16;

pub(super) fn split(block: &[u8], separator: u8, builder: &mut Builder) {
    let (mut position, mut fields) = (0, Vec::new());
    let (mut columns, mut table, mut lines, mut widest) = (Vec::new(), 0, 0, 0);
    while position < block.len() {
        let start = position;
        position = split_line(block, start, separator, &mut fields);
        if starts_table(&block[start..position]) {
            (table, lines, widest) = (table + 1, 0, 0);
            columns.clear();
            widest = if block[start..].starts_with(b"COPY ") { MAX_COLUMNS } else { widest };
        }
        // A line with more fields than any before it may be a header. It is kept out of the
        // columns, whose types it would spoil.
        let may_be_header = lines < HEADER_LINES && fields.len() > widest;
        (lines, widest) = (lines + 1, widest.max(fields.len()));
        let is_comment = block[start] == b'#' && lines <= HEADER_LINES;
        if fields.len() > 1 && !may_be_header && !is_comment {
            builder.row(table, &mut columns, &fields);
        }
        builder.end_record(position);
    }
}

/// Whether the line opens the data of an SQL table, or holds the header of a file in a tar archive.
fn starts_table(line: &[u8]) -> bool {
    line.starts_with(b"COPY ")
        || line.len() > 512 && memchr::memmem::find(line, b"\0ustar").is_some()
}

/// Finds the fields of the line at `start`, and returns the start of the next line.
fn split_line(
    block: &[u8],
    mut start: usize,
    separator: u8,
    fields: &mut Vec<Range<usize>>,
) -> usize {
    fields.clear();
    loop {
        let end = field_end(block, start, separator);
        let is_last = block.get(end) != Some(&separator);
        if fields.len() < MAX_COLUMNS {
            fields.push(start..end - usize::from(is_last && block[start..end].ends_with(b"\r")));
        }
        start = end + 1;
        if is_last {
            return start.min(block.len());
        }
    }
}

/// The place of the separator or line feed that ends the field at `start`, or else the block's end.
#[inline(always)]
pub(crate) fn field_end(block: &[u8], start: usize, separator: u8) -> usize {
    let is_quoted = block.get(start) == Some(&b'"');
    let closed = if is_quoted { closing_quote(block, start + 1, separator) } else { None };
    let mut position = closed.unwrap_or(start);
    // Most fields are too short for a call of memchr to pay, so eight bytes are tested in a word.
    while let Some(&word) = block[position..].first_chunk() {
        let word = u64::from_le_bytes(word);
        let found = first_equal(word, separator) | first_equal(word, b'\n');
        if found != 0 {
            return position + found.trailing_zeros() as usize / 8;
        }
        position += 8;
    }
    let is_inside = |&&byte: &&u8| byte != separator && byte != b'\n';
    position + block[position..].iter().take_while(is_inside).count()
}

/// A word whose lowest set bit lies in the first byte of `word` that equals `byte`.
#[inline(always)]
fn first_equal(word: u64, byte: u8) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    let difference = word ^ (ONES * u64::from(byte));
    difference.wrapping_sub(ONES) & !difference & ONES << 7
}

/// The place after the quote that closes a field, if the field ends there. Doubled quotes are skipped.
fn closing_quote(block: &[u8], mut position: usize, separator: u8) -> Option<usize> {
    loop {
        position += memchr(b'"', &block[position..])? + 1;
        match block.get(position) {
            Some(b'"') => position += 1,
            None | Some(b'\r' | b'\n') => return Some(position),
            Some(&byte) if byte == separator => return Some(position),
            Some(_) if block[position - 2] == b'\\' => {}
            Some(_) => return None,
        }
    }
}
