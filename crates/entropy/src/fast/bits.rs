//! Reads a stream of Huffman codes or of plain bits, with no check between one symbol and the next.

use codec::{BitReader, Error, Result};

use crate::PART;

/// Its only state is a position, which leaves the registers to the decoder's loop. Bits past the end
/// read as zeros, so a decoder must stop by itself, and then call [`finish`](Self::finish).
pub(crate) struct Bits<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> Bits<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The next `count` bits, at most 56.
    #[inline(always)]
    pub(crate) fn peek(&self, count: u32) -> u64 {
        let start = (self.position / 8) as usize;
        let word = match self.bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => u64::from_be_bytes(*word),
            // A call here would make the decoder's loop keep its state in memory.
            None => {
                std::hint::cold_path();
                let rest = self.bytes.get(start..).unwrap_or_default();
                rest.iter().rfold(0, |word, &byte| word >> 8 | u64::from(byte) << 56)
            }
        };
        word << (self.position % 8) >> 1 >> (63 - count)
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: u32) {
        self.position += u64::from(count);
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, count: u32) -> u64 {
        (self.peek(count), self.skip(count)).0
    }

    /// Checks that the stream ends here, apart from the zeros that fill its last byte.
    #[inline(always)]
    pub(crate) fn finish(self) -> Result<()> {
        let rest = self.bytes.get((self.position / 8) as usize..);
        let mut reader = BitReader::new(rest.ok_or_else(|| Error::truncated(PART))?);
        reader.read((self.position % 8) as u32, PART)?;
        reader.expect_end()
    }
}
