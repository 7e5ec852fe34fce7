//! Splits free-form lines. The fields are times, quoted strings, and tokens with a digit or a slash.
//!
//! The words that remain are the line's template. A field's column is named by the words just before
//! it, so that messages which say `from ADDRESS port NUMBER` share their columns.

use memchr::memchr2;

use crate::math::{mix, mix_bytes};
use crate::table::Builder;
use crate::types::time_length;

const LETTER: u8 = 1;
const DIGIT: u8 = 2;
const SLASH: u8 = 4;
/// Punctuation that joins the parts of a token.
const JOINER: u8 = 8;

/// The class of each byte, or 0 if it separates tokens.
static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | 0x80.. => LETTER,
            b'0'..=b'9' => DIGIT,
            b'/' | b'\\' => SLASH,
            b'.' | b'-' | b'_' | b'+' | b'%' | b'$' | b'~' | b'?' | b'&' => JOINER,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

/// Within one line, up to this many fields that follow the same words get separate columns.
const REPEATS: u64 = 4;

pub(super) fn split(block: &[u8], builder: &mut Builder) {
    // The hash of the last field's column, and those of the last words since that field.
    let (mut position, mut column_key, mut words) = (0, 0, [0; 2]);
    while let Some(&byte) = block.get(position) {
        let start = position;
        let (end, classes) = match byte {
            b'\n' => {
                position += 1;
                builder.end_record(position);
                (column_key, words) = (0, [0; _]);
                continue;
            }
            b'"' if let Some(end) = quoted_end(block, start) => (end, SLASH | LETTER),
            _ if CLASSES[usize::from(byte)] == 0 => {
                position += 1;
                continue;
            }
            _ => token(block, start),
        };
        position = end;
        if classes & (DIGIT | SLASH) == 0 {
            words = [mix_bytes(0, &block[start..end]), words[0]];
            continue;
        }
        let label = if words[0] == 0 { column_key } else { mix(words[1], words[0]) };
        let before = start.checked_sub(1).map_or(b'\n', |before| block[before]);
        column_key = mix(label, u64::from(before) << 8 | u64::from(classes & LETTER));
        words = [0; _];
        let mut column = builder.column(column_key);
        for repeat in 1..REPEATS {
            if column.is_some_and(|column| builder.is_taken(column)) {
                column_key = mix(column_key, repeat);
                column = builder.column(column_key);
            }
        }
        if let Some(column) = column {
            builder.field(column, start..end);
        }
    }
}

/// The end of the token at `start`, and the classes of its bytes.
#[inline(always)]
fn token(block: &[u8], start: usize) -> (usize, u8) {
    let (mut end, mut classes) = (start, 0);
    while let Some(&byte) = block.get(end) {
        let class = CLASSES[usize::from(byte)];
        if class == 0 && !(byte == b':' && block[end..].starts_with(b"://")) {
            break;
        }
        (end, classes) = (end + 1, classes | class);
    }
    // A time goes on past colons and spaces, and may start with the name of a month.
    let may_be_time = match block[start] {
        b'0'..=b'9' => classes != DIGIT || matches!(block.get(end), Some(b':' | b' ')),
        first => first.is_ascii_uppercase() && end - start == 3,
    };
    if may_be_time
        && let Some(length) = time_length(&block[start..])
        && start + length > end
    {
        return (start + length, DIGIT);
    }
    (end - usize::from(end - start > 1 && block[end - 1] == b'.'), classes)
}

/// The place after the quote that closes the one at `start`, unless the string is a key.
fn quoted_end(block: &[u8], start: usize) -> Option<usize> {
    let end = start + 2 + memchr2(b'"', b'\n', &block[start + 1..])?;
    let opens = start == 0 || CLASSES[usize::from(block[start - 1])] == 0;
    (opens && block[end - 1] == b'"' && block.get(end) != Some(&b':')).then_some(end)
}
