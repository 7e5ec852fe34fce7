//! Splits JSON. A field is a string, a number or a literal, and its column is its path.
//!
//! Keys, punctuation and indentation stay in the templates. Nothing is validated, and a block may
//! start anywhere in a document.

use memchr::memchr3;

use crate::math::{mix, mix_bytes};
use crate::table::Builder;

/// The first elements of an array each have a column, as coordinates need. Later ones share one.
const NUMBERED_ELEMENTS: u64 = 4;
/// Deeper levels are treated as part of the last.
const MAX_DEPTH: usize = 64;

/// An object or an array that is open.
#[derive(Clone, Copy, Default)]
struct Level {
    path: u64,
    /// The path of the latest key, in an object.
    member: Option<u64>,
    /// The number of values so far.
    elements: u64,
}

pub(super) fn split(block: &[u8], builder: &mut Builder) {
    let (mut level, mut outer, mut position) = (Level::default(), Vec::new(), 0);
    while let Some(&byte) = block.get(position) {
        let start = position;
        position += 1;
        match byte {
            b'{' | b'[' => {
                // A document that starts on a new line resets the depth, which may be wrong after a
                // truncated line.
                if byte == b'{' && block[..start].ends_with(b"}\n") {
                    level = Level { elements: 1, ..Level::default() };
                    outer.clear();
                }
                if level.member.is_none() && level.elements > 0 {
                    builder.end_record(start);
                }
                level.elements += 1;
                // The elements of the outermost array have the paths that they would have as lines,
                // or in a block that starts among them.
                let path = level.member.unwrap_or(level.path);
                if outer.len() < MAX_DEPTH {
                    outer.push(level);
                }
                level = Level { path, member: None, elements: 0 };
            }
            b'}' | b']' => level = outer.pop().unwrap_or(Level { elements: 1, ..Level::default() }),
            b'"' => {
                let Some(end) = string_end(block, position) else { continue };
                match block[end..].iter().find(|byte| !byte.is_ascii_whitespace()) {
                    Some(b':') => level.member = Some(mix_bytes(level.path, &block[position..end])),
                    Some(b',' | b'}' | b']') | None => add(builder, &mut level, start..end),
                    // The quote closed a string whose start was not seen.
                    Some(_) => continue,
                }
                position = end;
            }
            b'-' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
                let is_part = |&&byte: &&u8| {
                    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+')
                };
                position += block[position..].iter().take_while(is_part).count();
                add(builder, &mut level, start..position);
            }
            _ => {}
        }
    }
}

#[inline(always)]
fn add(builder: &mut Builder, level: &mut Level, field: std::ops::Range<usize>) {
    let path =
        level.member.unwrap_or_else(|| mix(level.path, level.elements.min(NUMBERED_ELEMENTS)));
    level.elements += 1;
    if let Some(column) = builder.column(path) {
        builder.field(column, field);
    }
}

/// The place after the quote that closes a string, if there is one on the same line.
#[inline(always)]
fn string_end(block: &[u8], mut position: usize) -> Option<usize> {
    // A quote after a backslash opens no string. Skipping it here keeps the time linear.
    if position >= 2 && block[position - 2] == b'\\' {
        return None;
    }
    loop {
        position += memchr3(b'"', b'\\', b'\n', block.get(position..)?)? + 1;
        match block[position - 1] {
            b'"' => return Some(position),
            b'\\' => position += 1,
            _ => return None,
        }
    }
}
