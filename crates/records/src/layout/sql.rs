//! Splits SQL's `INSERT` statements. A field's column is its table and its place in the tuple.

use std::ops::Range;

use memchr::{memchr, memchr2, memmem};

use crate::math::mix_bytes;
use crate::table::{Builder, MAX_COLUMNS};

pub(super) fn split(block: &[u8], builder: &mut Builder) {
    let (mut position, mut table, mut columns, mut fields) = (0, 0, Vec::new(), Vec::new());
    while let Some(distance) = memchr(b'(', &block[position..]) {
        let before = &block[position..position + distance];
        position += distance + 1;
        if let Some(name) = table_name(before).map(|name| mix_bytes(0, name))
            && name != table
        {
            table = name;
            columns.clear();
        }
        // Other brackets hold the names of columns, or belong to other statements.
        let before = before.trim_ascii_end();
        let last_word = &before[before.len().saturating_sub(6)..];
        if !last_word.eq_ignore_ascii_case(b"values") && !before.ends_with(b",") {
            continue;
        }
        if split_tuple(block, &mut position, &mut fields).is_some() {
            builder.row(table, &mut columns, &fields);
            builder.end_record(position);
        }
    }
}

/// The word after the last `INTO` in `text`.
fn table_name(text: &[u8]) -> Option<&[u8]> {
    if text.len() < 8 {
        return None;
    }
    let start =
        [b"INTO ", b"into ", b"Into "].iter().find_map(|word| memmem::rfind(text, *word))?;
    text[start + 5..].split(u8::is_ascii_whitespace).next()
}

/// Finds the values of the tuple whose bracket is just before `position`, and moves past what it read.
fn split_tuple(block: &[u8], position: &mut usize, fields: &mut Vec<Range<usize>>) -> Option<()> {
    fields.clear();
    let (mut start, mut depth) = (*position, 0usize);
    loop {
        let (end, byte) = (*position, *block.get(*position)?);
        *position += 1;
        match byte {
            b'\'' => skip_string(block, position)?,
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b',' | b')' if depth == 0 => {
                if fields.len() < MAX_COLUMNS {
                    fields.push(end - block[start..end].trim_ascii_start().len()..end);
                }
                start = *position;
                if byte == b')' {
                    return Some(());
                }
            }
            b';' => return None,
            _ => {}
        }
    }
}

/// Moves past the quote that closes a string. It fails if a word follows that quote, which shows
/// that the quote really opened a string.
fn skip_string(block: &[u8], position: &mut usize) -> Option<()> {
    loop {
        let rest = &block[*position..];
        *position += memchr2(b'\'', b'\\', rest).map_or(rest.len(), |distance| distance + 1);
        match block[*position - 1..] {
            // Only some dialects escape with a backslash. In the others it may end a string.
            [b'\\', b'\'', b',' | b')', ..] => {}
            [b'\\', _, ..] | [b'\'', b'\'', ..] => *position += 1,
            [b'\'', next, ..] if !next.is_ascii_alphanumeric() => return Some(()),
            _ => return None,
        }
    }
}
