//! The compressed bits that have been handed over and are still needed.
//!
//! Parsers work optimistically. They read as if the bits never ended, which padding makes harmless,
//! and then [`claim`](Input::claim) the bits that they used. If some of those have not arrived, the
//! parser halts with its state unchanged, and repeats the step later. Hot loops therefore never
//! test for the end, and a parser asks for more input only if the stream really continues.

use codec::{Error, Result};

use crate::field::{Field, Label};

/// The bytes that a parser may look at between claims: a word at any offset that fits a `u8`.
pub(super) const LOOKAHEAD: usize = 256 + 8;

/// The most bytes that are kept behind the position for a mark. No encoder writes a block nearly
/// this long, but the format has no bound.
const LONGEST_RETENTION: u64 = 4 << 20;

/// Why a parser cannot go on.
pub(super) enum Halt {
    /// Bits of this field have yet to arrive.
    Starved(Label),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A stretch of the input and a position in it. Positions count bits, and offsets bytes, from the
/// start of the input.
#[derive(Default)]
pub(crate) struct Input {
    /// `filled` bytes of input, followed by at least [`LOOKAHEAD`] bytes of padding unless it is
    /// empty.
    bytes: Vec<u8>,
    filled: usize,
    offset: u64,
    position: u64,
    /// Where the current item begins. Everything before it was valid, or has been abandoned.
    pub(super) mark: u64,
    retains_from_mark: bool,
    /// The fields that have been read, if they are wanted.
    pub(crate) log: Option<Vec<Field>>,
}

/// The bits from the position on, as far as a parser may look.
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

/// Bytes in and out.
impl Input {
    /// Keeps the bits from the mark on, so that [`seek`](Self::seek) can return to them.
    pub(crate) fn retain_from_mark(&mut self) {
        self.retains_from_mark = true;
    }

    /// Starts afresh with `bytes`, at `position` among them.
    pub(crate) fn replace(&mut self, bytes: &[u8], position: u64) {
        (self.filled, self.offset, self.position, self.mark) = (0, 0, 0, 0);
        self.append(bytes);
        self.position = position;
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        let current = self.position / 8;
        let behind = if self.retains_from_mark { current - self.mark / 8 } else { 0 };
        let spent = (current - behind.min(LONGEST_RETENTION)).saturating_sub(self.offset) as usize;
        // Waiting until half is spent moves each byte about once.
        if spent > self.filled / 2 {
            self.bytes.copy_within(spent..self.filled, 0);
            self.filled -= spent;
            self.offset += spent as u64;
        }
        self.bytes.truncate(self.filled);
        self.bytes.reserve(bytes.len() + LOOKAHEAD);
        self.bytes.extend_from_slice(bytes);
        self.filled = self.bytes.len();
        self.bytes.extend_from_slice(&[0; LOOKAHEAD]);
    }

    /// Forgets up to `most` of the bytes that lie wholly after `position`, and says how many.
    pub(super) fn give_back(&mut self, position: u64, most: usize) -> usize {
        let count = most.min((self.end().saturating_sub(position) / 8) as usize);
        self.filled -= count;
        count
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// The position after the last bit held.
    #[inline(always)]
    pub(crate) fn end(&self) -> u64 {
        (self.offset + self.filled as u64) * 8
    }

    /// Moves to `position`, or as near as the bits held allow.
    pub(super) fn seek(&mut self, position: u64) {
        self.position = position.clamp(self.offset * 8, self.end());
    }

    /// The bytes held, from the one with the bit at `position`.
    pub(super) fn bytes_from(&self, position: u64) -> &[u8] {
        &self.bytes[self.index_of(position)..self.filled]
    }

    #[inline(always)]
    fn index_of(&self, position: u64) -> usize {
        (position / 8 - self.offset) as usize
    }
}

/// Fields.
impl Input {
    /// The next bits. Some bytes must have been appended.
    #[inline(always)]
    pub(super) fn peek(&self) -> Bits<'_> {
        let bytes = self.bytes[self.index_of(self.position)..].first_chunk();
        Bits { bytes: bytes.expect("the input is padded"), start: self.position as usize % 8 }
    }

    /// Moves past `count` bits of the field `label`, if they have arrived.
    #[inline(always)]
    pub(super) fn claim(&mut self, count: usize, label: Label) -> Result<(), Halt> {
        let end = self.position + count as u64;
        if end > self.end() {
            return Err(Halt::Starved(label));
        }
        self.position = end;
        Ok(())
    }

    /// Reads a part of the field `label`. Given the next bits, `parse` returns a value and the
    /// number of bits that it used.
    #[inline(always)]
    pub(super) fn parse<T>(
        &mut self,
        label: Label,
        parse: impl FnOnce(u64) -> (T, u32),
    ) -> Result<T, Halt> {
        let bits = self.peek();
        let (value, count) = parse(bits.word(bits.start));
        self.claim(count as usize, label).map(|()| value)
    }

    /// Reads `count` bits, 1 to 56, of the field `label`.
    pub(super) fn bits(&mut self, count: u32, label: Label) -> Result<u64, Halt> {
        self.parse(label, |word| (word >> (64 - count), count))
    }

    /// Reads a whole field of `count` bits.
    pub(super) fn field(&mut self, count: u32, label: Label) -> Result<u64, Halt> {
        let value = self.bits(count, label)?;
        self.report(label, self.position - u64::from(count), value);
        Ok(value)
    }

    /// Logs a field that began at `start` and ends here.
    pub(super) fn report(&mut self, label: Label, start: u64, value: u64) {
        if let Some(log) = &mut self.log {
            log.push(Field { bit_offset: start, bit_length: self.position - start, label, value });
        }
    }

    /// An error about the bits just read, whose value was `value`.
    #[cold]
    pub(super) fn corrupt(&self, message: String, value: u64) -> Halt {
        Error::corrupt(message).with_value(value).at(self.position.saturating_sub(1) / 8).into()
    }
}

/// Compares checksums, except under a fuzzer, which could never guess one.
pub(super) fn check_crc(label: Label, stored: u32, computed: u32) -> Result<()> {
    if stored == computed || cfg!(fuzzing) {
        return Ok(());
    }
    let message = format!("{label} mismatch: stored {stored:08x}, computed {computed:08x}");
    Err(Error::corrupt(message).with_value(stored.into()))
}
