//! Joins lines that were broken only to fit a width.
//!
//! Where a line ends depends on the column, which the block sort cannot see, and the line end
//! spoils the contexts around it. So the line end is replaced by a space in prose, and removed in a
//! DNA sequence. At each place where a line could have ended, one bit says whether it did
//! (Grabowski, "Text preprocessing for Burrows-Wheeler block-sorting compression", 1999). The bits
//! are coded with the column as context, and cost almost nothing if a program did the wrapping.

use std::collections::BTreeMap;
use std::fmt;

use blocks::Pool;
use codec::range::{Counter, Decoder, Encoder};
use codec::{Error, Result};
use memchr::memchr_iter;

use crate::fields::{take, take_variant, take_width};
use crate::filter::Filter;
use crate::segments::{self, Filtered, Segments, put};
use crate::survey::{Survey, pieces};

/// A line of prose may wrap in any of this many columns, starting at `first_column`.
const COLUMNS: usize = 48;
/// A longer word counts as this long.
const LONGEST_WORD: usize = 23;
const CONTEXTS: usize = (COLUMNS + LONGEST_WORD) * 3;

/// Most lines of wrapped prose end within this many columns of each other.
const RAGGEDNESS: usize = 12;
const NARROWEST: usize = 40;
const WIDEST: usize = 255;

/// What replaces a line end. The discriminants are stored in the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    Nothing = 0,
    Space = 1,
}

/// How one line leads to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Break {
    joint: Joint,
    has_return: bool,
    indent: u8,
}

/// Joins lines of prose or of a DNA sequence where they were only wrapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WrappedLines {
    style: Break,
    first_column: u16,
}

pub struct Record<'a> {
    wrapping: WrappedLines,
    segments: Segments<'a>,
}

impl Filter for WrappedLines {
    type Record<'a> = Record<'a>;

    fn propose(survey: &Survey) -> Vec<Self> {
        if !survey.is_text {
            return Vec::new();
        }
        let (mut widths, mut sampled) = (BTreeMap::new(), 0);
        for piece in pieces(survey.block, 16, 2 << 10) {
            sampled += piece.len();
            for (style, width) in breaks(piece) {
                widths.entry(style).or_insert([0; WIDEST + 1])[width] += width;
            }
        }
        let choices = widths.iter().flat_map(|(&style, bytes)| {
            let range = if style.joint == Joint::Space { RAGGEDNESS } else { 1 };
            (NARROWEST..=WIDEST - range).map(move |width| {
                let first_column = (width + 1 - range) as u16;
                (bytes[width..width + range].iter().sum::<usize>(), Self { style, first_column })
            })
        });
        let best =
            choices.max_by_key(|&(bytes, _)| bytes).filter(|&(bytes, _)| bytes > sampled / 4);
        Vec::from_iter(best.map(|(_, wrapping)| wrapping))
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, pool: &Pool) -> Option<()> {
        let Break { joint, has_return, indent } = self.style;
        fields.extend([joint as u8, has_return.into(), indent]);
        fields.extend(self.first_column.to_le_bytes());
        segments::apply(block, &[], fields, pool, |text| self.encode(text))
    }

    fn read<'a>(input: &mut &'a [u8], length: usize) -> Result<(Record<'a>, usize)> {
        let style = Break {
            joint: take_variant(input, &[Joint::Nothing, Joint::Space], "joint")?,
            has_return: take_variant(input, &[false, true], "line end")?,
            indent: u8::from_le_bytes(take(input)?),
        };
        let wrapping = Self { style, first_column: take_width(input)? };
        if u16::from(style.indent) >= wrapping.first_column {
            return Err(Error::corrupt("wrapped lines are indented by their whole width"));
        }
        let segments = Segments::read(input, length)?;
        let joined_len = segments.filtered_len();
        Ok((Record { wrapping, segments }, joined_len))
    }

    fn undo(record: Record, block: &mut Vec<u8>, length: usize, pool: &Pool) -> Result<()> {
        let Record { wrapping, segments } = record;
        segments.undo(block, length, pool, |joined, bits, text| wrapping.decode(joined, bits, text))
    }
}

impl Break {
    fn bytes(self) -> Vec<u8> {
        let mut bytes = b"\r\n"[usize::from(!self.has_return)..].to_vec();
        bytes.resize(bytes.len() + usize::from(self.indent), b' ');
        bytes
    }
}

/// The line ends in `text` that could be wraps, each with the width of its line.
fn breaks(text: &[u8]) -> impl Iterator<Item = (Break, usize)> {
    memchr_iter(b'\n', text).zip(memchr_iter(b'\n', text).skip(1)).filter_map(|(before, end)| {
        let line = &text[before + 1..end];
        let has_return = line.ends_with(b"\r");
        let width = line.len() - usize::from(has_return);
        let indent = text[end + 1..].iter().take(NARROWEST / 4).position(|&byte| byte != b' ')?;
        let has_words = line.trim_ascii().contains(&b' ');
        let joint = if has_words { Joint::Space } else { Joint::Nothing };
        let style = Break { joint, has_return, indent: indent as u8 };
        (width <= WIDEST && continues(text[end + 1 + indent])).then_some((style, width))
    })
}

/// Whether a line that starts with `byte` may continue the one before. `>` starts a name in FASTA
/// and a quotation in mail.
fn continues(byte: u8) -> bool {
    byte > b' ' && byte != b'>'
}

impl WrappedLines {
    fn columns(self) -> std::ops::Range<usize> {
        let first = usize::from(self.first_column);
        first..first + if self.style.joint == Joint::Space { COLUMNS } else { 1 }
    }

    fn encode(self, text: &[u8]) -> Option<Filtered> {
        let (joined, joints) = self.join(text);
        let mut joints = joints.into_iter().peekable();
        joints.peek()?;
        let mut side = Vec::new();
        let (mut coder, mut counters) = (Encoder::new(&mut side), [Counter::EVEN; CONTEXTS]);
        self.walk(&joined, |at, context| {
            counters[context].code(&mut coder, joints.next_if_eq(&(at as u32)).is_some())
        });
        coder.finish();
        // The decoder supplies zeros past the end.
        side.truncate(side.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        Some(Filtered { bytes: joined, side })
    }

    fn decode(self, joined: &[u8], bits: &[u8], mut text: &mut [u8]) -> Option<()> {
        let (line_end, mut copied, mut fits) = (self.style.bytes(), 0, Some(()));
        let (mut coder, mut counters) = (Decoder::new(bits), [Counter::EVEN; CONTEXTS]);
        self.walk(joined, |at, context| {
            let is_break = counters[context].code(&mut coder, false);
            if is_break {
                fits = fits.and(put(&mut text, &joined[copied..at])).and(put(&mut text, &line_end));
                copied = at + self.style.joint as usize;
            }
            is_break
        });
        fits.and(put(&mut text, &joined[copied..])).filter(|()| text.is_empty())
    }

    /// `text` with its wrapped lines joined, and the places of the joints in that.
    fn join(self, text: &[u8]) -> (Vec<u8>, Vec<u32>) {
        let (mut joined, mut joints) = (Vec::with_capacity(text.len()), Vec::new());
        let (line_end, mut line, mut copied) = (self.style.bytes(), 0, 0);
        for newline in memchr_iter(b'\n', text) {
            let end = newline.saturating_sub(self.style.has_return.into());
            if self.columns().contains(&end.saturating_sub(line))
                && text.get(end + line_end.len()).is_some_and(|&byte| continues(byte))
                && text[end..].iter().zip(&line_end).all(|(found, wanted)| found == wanted)
            {
                joined.extend_from_slice(&text[copied..end]);
                joints.push(joined.len() as u32);
                joined.extend((self.style.joint == Joint::Space).then_some(b' '));
                copied = end + line_end.len();
            }
            line = newline + 1;
        }
        joined.extend_from_slice(&text[copied..]);
        (joined, joints)
    }

    /// Calls `is_break` for each position in the `joined` text where a line could have ended, with
    /// that position and the context for coding its bit.
    fn walk(self, joined: &[u8], mut is_break: impl FnMut(usize, usize) -> bool) {
        let columns = self.columns();
        // `start` is the line's first byte in `joined`, and `indent` its column.
        let (mut start, mut indent) = (0, 0);
        let mut newlines = memchr_iter(b'\n', joined).chain([joined.len()]);
        let mut line_end = newlines.next();
        while let Some(end) = line_end {
            let first = start + columns.start - indent;
            let joint = match self.style.joint {
                _ if first >= end => None,
                Joint::Nothing => is_break(first, 0).then_some(first),
                Joint::Space => spaces(&joined[first..], COLUMNS.min(end - first))
                    .find(|&(column, context)| is_break(first + column, context))
                    .map(|(column, _)| first + column + 1),
            };
            match joint {
                Some(next) => (start, indent) = (next, self.style.indent.into()),
                None => (start, indent, line_end) = (end + 1, 0, newlines.next()),
            }
        }
    }
}

/// The column of each space in the first `width` bytes of `text`, and its context: how far the line
/// would reach with the next word on it, and roughly how long that word is.
#[inline(always)]
fn spaces(text: &[u8], width: usize) -> impl Iterator<Item = (usize, usize)> {
    const WINDOW: usize = (COLUMNS + LONGEST_WORD).next_multiple_of(8);
    let window = text.first_chunk().copied().unwrap_or_else(|| {
        std::array::from_fn::<_, WINDOW, _>(|at| text.get(at).copied().unwrap_or(0))
    });
    // A bit for each byte that is a space or below, eight bytes at a time.
    let mut blanks = window.as_chunks().0.iter().rfold(0u128, |blanks, &bytes| {
        const ONES: u64 = u64::MAX / 255;
        let word = u64::from_le_bytes(bytes);
        let tops = !(((word & (0x7f * ONES)) + (0x7f - 0x20) * ONES) | word) & (0x80 * ONES);
        blanks << 8 | u128::from(tops.wrapping_mul(0x0002_0408_1020_4081) >> 56)
    });
    std::iter::from_fn(move || {
        loop {
            let column = Some(blanks.trailing_zeros() as usize).filter(|&column| column < width)?;
            blanks &= blanks - 1;
            let word = (blanks.trailing_zeros() as usize - column - 1).min(LONGEST_WORD);
            if text[column] == b' ' {
                return Some((
                    column,
                    3 * (column + word) + usize::from(word > 0) + usize::from(word > 5),
                ));
            }
        }
    })
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let WrappedLines { style, first_column } = self.wrapping;
        match style.joint {
            Joint::Nothing => write!(f, "wrapped lines of {first_column} bytes"),
            Joint::Space => write!(f, "wrapped lines of prose, from column {first_column}"),
        }
    }
}
