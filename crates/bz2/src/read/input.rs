//! The compressed bits: a window that slides over the reader's bytes.
//!
//! Parsers work optimistically. They read from the window as if it never ended, which padding
//! makes harmless, and then [`claim`](Input::claim) the bits they used. If some of those had not
//! arrived, the window grows and they try again. So hot loops never test for the end, and nothing
//! is asked of the reader before it is needed.

use std::io::{self, Read};

use crate::trace::{Field, Label};
use crate::{Error, Result};

/// The bytes that a parser may look at between claims: a word at any offset that fits a `u8`.
pub(super) const LOOKAHEAD: usize = 256 + 8;

const SMALLEST_READ: usize = 4 << 10;
const LARGEST_READ: usize = 128 << 10;

/// How far behind the position a pin holds. No encoder writes a block nearly this long, but the
/// format has no bound.
const LONGEST_PIN: u64 = 4 << 20;

/// A stretch of the input and a position in it. Positions count bits, and offsets bytes, from the
/// start of the input.
pub(super) struct Window {
    /// `filled` bytes of input, then at least [`LOOKAHEAD`] of no meaning.
    bytes: Vec<u8>,
    filled: usize,
    offset: u64,
    position: u64,
    pin: Option<u64>,
    source: Source,
}

/// What the reader last said.
enum Source {
    Open,
    Ended,
    /// It failed while being read ahead, and nobody has needed those bytes yet.
    Failed(io::Error),
}

impl Default for Window {
    fn default() -> Self {
        let bytes = vec![0; LOOKAHEAD];
        Self { bytes, filled: 0, offset: 0, position: 0, pin: None, source: Source::Open }
    }
}

impl Window {
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    /// The position after the last bit held.
    pub(super) fn end(&self) -> u64 {
        (self.offset + self.filled as u64) * 8
    }

    /// Moves to `position`, or to the first bit held if that is later.
    pub(super) fn seek(&mut self, position: u64) {
        self.position = position.max(self.offset * 8);
    }

    /// Keeps the bits from here on, so that [`seek`](Self::seek) can return to them.
    pub(super) fn pin(&mut self) {
        self.pin = Some(self.position / 8);
    }

    /// The bytes held, from the one with the bit at `position`.
    pub(super) fn bytes_from(&self, position: u64) -> &[u8] {
        &self.bytes[self.index_of(position)..self.filled]
    }

    /// Becomes the part of `other` from position `start` to position `end`, with nothing to follow.
    pub(super) fn copy_from(&mut self, other: &Self, start: u64, end: u64) {
        self.bytes.clear();
        self.bytes.extend_from_slice(&other.bytes[other.index_of(start)..other.index_of(end + 7)]);
        self.filled = self.bytes.len();
        self.bytes.resize(self.filled + LOOKAHEAD, 0);
        (self.offset, self.position, self.source) = (start / 8, start, Source::Ended);
    }

    /// Reads more, and says whether there was any. A failure waits for [`Input::fill`].
    pub(super) fn read_ahead(&mut self, reader: &mut dyn Read) -> bool {
        while let Source::Open = self.source {
            match reader.read(self.make_room()) {
                Ok(0) => self.source = Source::Ended,
                Ok(count) => {
                    self.filled += count;
                    return true;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.source = Source::Failed(error),
            }
        }
        false
    }

    fn make_room(&mut self) -> &mut [u8] {
        let current = self.position / 8;
        let kept = self.pin.unwrap_or(current).max(current.saturating_sub(LONGEST_PIN));
        let spent = kept.saturating_sub(self.offset) as usize;
        // Waiting until half is spent moves each byte about once.
        if spent > self.filled / 2 {
            self.bytes.copy_within(spent..self.filled, 0);
            self.filled -= spent;
            self.offset = kept;
        }
        let room = (self.end() / 8).clamp(SMALLEST_READ as u64, LARGEST_READ as u64) as usize;
        if self.bytes.len() < self.filled + room + LOOKAHEAD {
            self.bytes.resize(self.filled + room + LOOKAHEAD, 0);
        }
        &mut self.bytes[self.filled..][..room]
    }

    #[inline(always)]
    fn index_of(&self, position: u64) -> usize {
        (position / 8 - self.offset) as usize
    }
}

/// The bits from the window's position on, as far as a parser may look.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    bytes: &'a [u8; LOOKAHEAD],
    /// The bits of the first byte that are behind the position.
    pub(super) start: usize,
}

impl Bits<'_> {
    /// At least 57 bits from bit `at` of the first byte on, the first of them highest.
    #[inline(always)]
    pub(super) fn word(self, at: usize) -> u64 {
        let bytes = self.bytes[usize::from((at / 8) as u8)..].first_chunk();
        u64::from_be_bytes(*bytes.expect("the lookahead covers any such word")) << (at % 8)
    }
}

/// A window, the reader that fills it, and perhaps somebody who watches the fields go by.
pub(super) struct Input<'a> {
    pub(super) window: &'a mut Window,
    reader: &'a mut dyn Read,
    watcher: Option<&'a mut dyn FnMut(Field)>,
}

impl<'a> Input<'a> {
    pub(super) fn new(window: &'a mut Window, reader: &'a mut dyn Read) -> Self {
        Self { window, reader, watcher: None }
    }

    pub(super) fn watched_by(self, watcher: &'a mut dyn FnMut(Field)) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    pub(super) fn position(&self) -> u64 {
        self.window.position
    }

    /// Reads more; false at the end of the input.
    pub(super) fn fill(&mut self) -> Result<bool> {
        if self.read_ahead() {
            return Ok(true);
        }
        match std::mem::replace(&mut self.window.source, Source::Ended) {
            Source::Failed(error) => Err(error.into()),
            _ => Ok(false),
        }
    }

    pub(super) fn read_ahead(&mut self) -> bool {
        self.window.read_ahead(self.reader)
    }

    pub(super) fn is_at_end(&mut self) -> Result<bool> {
        Ok(self.position() == self.window.end() && !self.fill()?)
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Bits<'_> {
        let bytes = self.window.bytes[self.window.index_of(self.position())..].first_chunk();
        Bits { bytes: bytes.expect("the window is padded"), start: self.position() as usize % 8 }
    }

    /// Moves past `count` bits of the field `label` if they have arrived. If not, reads more and
    /// returns false.
    #[inline(always)]
    pub(super) fn claim(&mut self, count: usize, label: Label) -> Result<bool> {
        let end = self.position() + count as u64;
        if end > self.window.end() {
            return self.fill_for(label).map(|()| false);
        }
        self.window.position = end;
        Ok(true)
    }

    #[cold]
    fn fill_for(&mut self, label: Label) -> Result<()> {
        if self.fill()? {
            return Ok(());
        }
        Err(Error::truncated(&format!("the {label}")).at(self.window.end() / 8))
    }

    /// Reads a part of the field `label`. Given the next bits, `parse` returns a value and how
    /// many of them it rests on.
    #[inline(always)]
    pub(super) fn parse<T>(&mut self, label: Label, parse: impl Fn(u64) -> (T, u32)) -> Result<T> {
        loop {
            let bits = self.peek();
            let (value, count) = parse(bits.word(bits.start));
            if self.claim(count as usize, label)? {
                return Ok(value);
            }
        }
    }

    /// Reads `count` bits, 1 to 56, of the field `label`.
    pub(super) fn bits(&mut self, count: u32, label: Label) -> Result<u64> {
        self.parse(label, |word| (word >> (64 - count), count))
    }

    /// Reads a whole field of `count` bits.
    pub(super) fn field(&mut self, count: u32, label: Label) -> Result<u64> {
        let start = self.position();
        let value = self.bits(count, label)?;
        self.report(label, start, value);
        Ok(value)
    }

    /// Shows the watcher a field that began at `start` and ends here.
    pub(super) fn report(&mut self, label: Label, start: u64, value: u64) {
        let bit_length = self.position() - start;
        if let Some(watcher) = &mut self.watcher {
            watcher(Field { bit_offset: start, bit_length, label, value });
        }
    }

    /// An error about the bits just read, whose value was `value`.
    #[cold]
    pub(super) fn corrupt(&self, message: String, value: u64) -> Error {
        Error::corrupt(message).with_value(value).at(self.position().saturating_sub(1) / 8)
    }
}
