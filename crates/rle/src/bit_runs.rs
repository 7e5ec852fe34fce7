//! What the two bit schemes share: finding a byte's runs, and turning runs back into bytes.

use std::io::Write;

use codec::BitWriter;

use crate::{Error, Limit, Result};

/// The bits of `byte` that differ from the bit before them, which for the first is the last bit of
/// `previous`. Each starts a run, so this indexes a table of a byte's runs.
#[inline]
pub(crate) fn edges(previous: u8, byte: u8) -> usize {
    usize::from(byte ^ (previous << 7 | byte >> 1))
}

/// The lengths into which `edges` cuts a byte. The first continues the run before the byte, and
/// the last stays open.
pub(crate) fn pieces(edges: usize) -> Vec<u8> {
    let mut lengths = vec![0];
    for bit in (0..8).rev() {
        if edges >> bit & 1 == 1 {
            lengths.push(0);
        }
        let last = lengths.len() - 1;
        lengths[last] += 1;
    }
    lengths
}

/// Writes alternating runs of bits, within a limit.
pub(crate) struct RunWriter<'a> {
    bits: BitWriter,
    /// The next run's bit, repeated in every bit of the word.
    fill: u64,
    drained: u64,
    output: &'a mut dyn Write,
    limit: Limit,
}

impl<'a> RunWriter<'a> {
    /// The most bits in one [`pattern`](Self::pattern).
    pub const MAX_PATTERN: u32 = BitWriter::MAX_BITS;
    const BUFFER_BITS: u64 = 8 << 16;

    pub fn new(first_bit: bool, output: &'a mut dyn Write, limit: Limit) -> Self {
        let fill = u64::from(first_bit).wrapping_neg();
        Self { bits: BitWriter::new(), fill, drained: 0, output, limit }
    }

    /// Writes several runs at once. `pattern` is their `length` bits if the first is of zeros.
    #[inline]
    pub fn pattern(&mut self, pattern: u64, length: u32, runs: u32) -> Result<()> {
        self.bits.write(pattern ^ self.fill & ((1 << length) - 1), length);
        self.fill ^= u64::from(runs % 2).wrapping_neg();
        if self.bits.bit_len() >= Self::BUFFER_BITS { self.drain() } else { Ok(()) }
    }

    /// Writes one run.
    #[inline]
    pub fn run(&mut self, mut length: u64) -> Result<()> {
        self.limit.check(self.drained.saturating_add(length / 8))?;
        while length > Self::MAX_PATTERN.into() {
            self.pattern(0, Self::MAX_PATTERN, 0)?;
            length -= u64::from(Self::MAX_PATTERN);
        }
        self.pattern(0, length as u32, 1)
    }

    /// Ends the output. Runs that stop inside a byte were cut, at input byte `offset`.
    pub fn finish(mut self, offset: u64) -> Result<()> {
        if !self.bits.bit_len().is_multiple_of(8) {
            return Err(Error::truncated("the last byte's list of runs").at(offset));
        }
        self.drain()
    }

    #[inline]
    fn drain(&mut self) -> Result<()> {
        self.drained += self.bits.bit_len() / 8;
        self.limit.check(self.drained)?;
        self.bits.drain(self.output)
    }
}
