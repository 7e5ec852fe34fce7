//! Packs bits, most significant first.

use std::io::Write;

use crate::Result;

/// Collects bits in memory. A streaming encoder calls [`drain`](Self::drain) now and then.
#[derive(Clone, Debug, Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    /// The low `pending` bits have not been moved to `bytes` yet. Higher bits are left over from
    /// earlier writes.
    register: u64,
    /// It is always below 8 between calls.
    pending: u32,
}

impl BitWriter {
    /// The most bits that one [`write`](Self::write) takes.
    pub const MAX_BITS: u32 = 56;

    /// An empty writer.
    pub fn new() -> Self {
        Self::default()
    }

    /// A writer that appends to `bytes`.
    pub fn appending_to(bytes: Vec<u8>) -> Self {
        Self { bytes, ..Self::default() }
    }

    /// Appends `value` as `count` bits. It must fit, and `count` is at most [`Self::MAX_BITS`].
    #[inline]
    pub fn write(&mut self, value: u64, count: u32) {
        debug_assert!(count <= Self::MAX_BITS && value >> count == 0);
        self.register = self.register << count | value;
        self.pending += count;
        // Storing all eight bytes and keeping the whole ones avoids a branch on the count.
        let whole = self.bytes.len() + (self.pending / 8) as usize;
        self.bytes.extend_from_slice(&self.register.rotate_right(self.pending).to_be_bytes());
        self.bytes.truncate(whole);
        self.pending %= 8;
    }

    /// The number of bits held: all that were written, less those drained.
    #[inline]
    pub fn bit_len(&self) -> u64 {
        self.bytes.len() as u64 * 8 + u64::from(self.pending)
    }

    /// Moves the whole bytes to `output`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn drain(&mut self, output: &mut dyn Write) -> Result<()> {
        output.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }

    /// Pads the last byte with zeros and returns the bytes not yet drained.
    pub fn finish(mut self) -> Vec<u8> {
        self.write(0, (8 - self.pending) % 8);
        self.bytes
    }
}
