//! Delta coding for counters, timestamps and slowly changing measurements in text. Each number is
//! replaced by its difference from the previous number in its column.
//!
//! The block sort has no notion of "the line before", so such numbers look new to it every time,
//! whereas their differences repeat. A run of digits becomes another run of digits and nothing else
//! changes, so the encoder and the decoder see the same columns.

use std::fmt;

use blocks::Pool;
use codec::Result;

use crate::fields::{put_string, take_string, take_variant};
use crate::filter::Filter;
use crate::segments::{self, Filtered, Segments, put};
use crate::survey::{Survey, pieces};

/// Longer numbers are not delta-coded, so that values and their zigzag-coded differences fit in 64
/// bits.
const MOST_DIGITS: usize = 18;
/// This many bytes of the text before a number identify its column.
const LABEL: usize = 6;

/// How a number's column is identified. The discriminants are stored in the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    /// How many numbers come before in the line, as in CSV.
    Place = 0,
    /// The text just before, as in JSON.
    Label = 1,
}

/// Replaces counters and times in text with their difference from the number before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numbers {
    key: Key,
    /// A bit for each column that is replaced by differences.
    chosen: [u32; 8],
}

pub struct Record<'a> {
    numbers: Numbers,
    segments: Segments<'a>,
}

/// The last number of a column, and the width to which its numbers are padded with zeros.
#[derive(Clone, Copy, Default)]
struct Column {
    last: i64,
    width: usize,
}

impl Column {
    fn width_of(self, value: i64) -> usize {
        self.width.max(value.checked_ilog10().map_or(1, |top| top as usize + 1))
    }

    fn subtract(&mut self, digits: &[u8], output: &mut &mut [u8]) -> Option<()> {
        if let Some(difference) = self.difference(digits) {
            return put(output, print(difference, 1, &mut [0; _]));
        }
        // A leading zero marks a number that is written in full. That is unambiguous, because no
        // difference but 0 itself begins with a zero.
        self.restart(digits);
        put(output, b"0").and_then(|()| put(output, digits))
    }

    fn add(&mut self, digits: &[u8], output: &mut &mut [u8]) -> Option<()> {
        if let [b'0', in_full @ ..] = digits
            && !in_full.is_empty()
        {
            self.restart(in_full);
            return put(output, in_full);
        }
        let folded = parse(digits);
        self.last = self.last.wrapping_add((folded >> 1) as i64 ^ -(folded as i64 & 1));
        put(output, print(self.last as u64, self.width, &mut [0; _]))
    }

    /// The zigzag-coded difference from the last number, or `None` if `digits` could not be
    /// restored from it.
    fn difference(&mut self, digits: &[u8]) -> Option<u64> {
        let value = (digits.len() <= MOST_DIGITS).then(|| parse(digits) as i64)?;
        if self.width_of(value) != digits.len() {
            return None;
        }
        let difference = value - std::mem::replace(&mut self.last, value);
        Some((difference << 1 ^ difference >> 63) as u64)
    }

    /// Takes note of a number that is written out in full.
    fn restart(&mut self, digits: &[u8]) {
        if digits.len() <= MOST_DIGITS {
            let is_padded = digits[0] == b'0';
            *self = Self {
                last: parse(digits) as i64,
                width: if is_padded { digits.len() } else { 0 },
            };
        }
    }
}

fn parse(digits: &[u8]) -> u64 {
    digits
        .iter()
        .fold(0, |value: u64, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()))
}

/// `value` in decimal, padded with zeros to `width`, at the end of `buffer`.
fn print(mut value: u64, width: usize, buffer: &mut [u8; 20]) -> &[u8] {
    let mut start = buffer.len();
    while value > 0 || buffer.len() - start < width.max(1) {
        start -= 1;
        (buffer[start], value) = (b'0' + (value % 10) as u8, value / 10);
    }
    &buffer[start..]
}

/// Each run of digits in `text`, as its start, its digits and its column.
fn numbers(text: &[u8], key: Key) -> impl Iterator<Item = (usize, &[u8], usize)> {
    let (mut end, mut place) = (0, 0u64);
    std::iter::from_fn(move || {
        let mut label = 0u64;
        let gap = text[end..].iter().position(|&byte| {
            let is_digit = byte.is_ascii_digit();
            label = if is_digit { label } else { label << 8 | u64::from(byte) };
            place = if byte == b'\n' { 0 } else { place };
            is_digit
        })?;
        let start = end + gap;
        end = start + text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let column = match key {
            Key::Place => place.min(255),
            Key::Label => (label % (1 << (8 * LABEL))).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56,
        };
        place += 1;
        Some((start, &text[start..end], column as usize))
    })
}

impl Numbers {
    fn has(&self, column: usize) -> bool {
        self.chosen[column / 32] >> (column % 32) & 1 == 1
    }

    fn choose(&mut self, column: usize) {
        self.chosen[column / 32] |= 1 << (column % 32);
    }

    /// Chooses the columns whose differences are far shorter than their numbers. Also returns an
    /// estimate of the bits saved.
    fn promising(sample: &[&[u8]], key: Key) -> (usize, Self) {
        #[derive(Clone, Copy, Default)]
        struct Tally {
            numbers: usize,
            changes: usize,
            bits: usize,
            difference_bits: usize,
        }
        let bits = |value: u64| (u64::BITS - value.leading_zeros()) as usize;
        let mut tallies = [Tally::default(); 256];
        for piece in sample {
            let mut lasts = [None; 256];
            for (_, digits, column) in numbers(piece, key) {
                let value = parse(digits);
                if let Some(last) = lasts[column].replace(value) {
                    let tally = &mut tallies[column];
                    tally.numbers += 1;
                    tally.changes += usize::from(value != last);
                    tally.bits += bits(value);
                    tally.difference_bits += bits(value.abs_diff(last));
                }
            }
        }
        let (mut saved, mut numbers) = (0, Self { key, chosen: [0; 8] });
        for (column, tally) in tallies.iter().enumerate() {
            let is_long = tally.numbers >= 16 && tally.bits >= 7 * tally.numbers;
            if is_long
                && tally.changes * 32 >= tally.numbers
                && tally.difference_bits * 2 < tally.bits
            {
                // Each time a number changes, it has about 8 bits that the block sort cannot
                // predict.
                saved += 8 * tally.changes;
                numbers.choose(column);
            }
        }
        (saved, numbers)
    }

    /// Copies `text` to `output`, with the numbers of the chosen columns passed through `convert`.
    /// Returns how much room is left, if there was enough.
    fn rewrite(
        self,
        text: &[u8],
        mut output: &mut [u8],
        convert: impl Fn(&mut Column, &[u8], &mut &mut [u8]) -> Option<()>,
    ) -> Option<usize> {
        let (mut columns, mut copied) = ([Column::default(); 256], 0);
        for (start, digits, column) in numbers(text, self.key).filter(|number| self.has(number.2)) {
            put(&mut output, &text[copied..start])?;
            convert(&mut columns[column], digits, &mut output)?;
            copied = start + digits.len();
        }
        put(&mut output, &text[copied..]).map(|()| output.len())
    }
}

impl Filter for Numbers {
    type Record<'a> = Record<'a>;

    fn propose(survey: &Survey) -> Vec<Self> {
        if !survey.is_text {
            return Vec::new();
        }
        let sample: Vec<_> = pieces(survey.block, 4, 4 << 10).collect();
        let least = sample.iter().map(|piece| piece.len()).sum::<usize>() / 32;
        let choices = [Key::Label, Key::Place].map(|key| Self::promising(&sample, key));
        let best =
            choices.into_iter().filter(|choice| choice.0 > least).max_by_key(|choice| choice.0);
        Vec::from_iter(best.map(|(_, numbers)| numbers))
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, pool: &Pool) -> Option<()> {
        fields.push(self.key as u8);
        put_string(fields, &Vec::from_iter((0..=255).filter(|&column| self.has(column.into()))));
        segments::apply(block, &[], fields, pool, |text| {
            let mut bytes = vec![0; text.len()];
            let spare = self.rewrite(text, &mut bytes, Column::subtract)?;
            bytes.truncate(text.len() - spare);
            Some(Filtered { bytes, side: Vec::new() })
        })
    }

    fn read<'a>(input: &mut &'a [u8], length: usize) -> Result<(Record<'a>, usize)> {
        let key = take_variant(input, &[Key::Place, Key::Label], "kind of column")?;
        let mut numbers = Self { key, chosen: [0; 8] };
        take_string(input)?.iter().for_each(|&column| numbers.choose(column.into()));
        let segments = Segments::read(input, length)?;
        let filtered_len = segments.filtered_len();
        Ok((Record { numbers, segments }, filtered_len))
    }

    fn undo(record: Record, block: &mut Vec<u8>, length: usize, pool: &Pool) -> Result<()> {
        record.segments.undo(block, length, pool, |differences, _, text| {
            (record.numbers.rewrite(differences, text, Column::add)? == 0).then_some(())
        })
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count: u32 = self.numbers.chosen.iter().map(|bits| bits.count_ones()).sum();
        write!(f, "numbers, as differences in {count} of their columns")
    }
}
