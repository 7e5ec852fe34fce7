//! The list, and the checks that keep it to its alphabet.
//!
//! The list always holds all 256 bytes: the alphabet, then the rest. The coding loops thus need no
//! checks, since a byte is outside the alphabet exactly when its rank is at least the alphabet's
//! size.

use crate::{Error, Order, Result, STAGE, vector};

/// A move-to-front list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    order: Order,
    /// 1 to 256.
    alphabet_len: usize,
}

impl Default for List {
    fn default() -> Self {
        Self::new()
    }
}

impl List {
    /// The bytes 0 to 255, in order.
    pub fn new() -> Self {
        Self { order: std::array::from_fn(|byte| byte as u8), alphabet_len: 256 }
    }

    /// A list that starts as `alphabet`, which holds at least one byte and none twice.
    ///
    /// # Errors
    ///
    /// If `alphabet` is empty or repeats a byte.
    pub fn with_alphabet(alphabet: &[u8]) -> Result<Self> {
        if alphabet.is_empty() {
            return Err(Error::invalid_option("the alphabet is empty"));
        }
        let mut listed = [false; 256];
        for &byte in alphabet {
            if std::mem::replace(&mut listed[usize::from(byte)], true) {
                let message = format!("the alphabet holds {} twice", describe(byte));
                return Err(Error::invalid_option(message).with_value(byte.into()));
            }
        }
        let rest = (0..=u8::MAX).filter(|&byte| !listed[usize::from(byte)]);
        let mut order = [0; 256];
        for (place, byte) in order.iter_mut().zip(alphabet.iter().copied().chain(rest)) {
            *place = byte;
        }
        Ok(Self { order, alphabet_len: alphabet.len() })
    }

    /// The alphabet in its present order, front first.
    pub fn symbols(&self) -> &[u8] {
        &self.order[..self.alphabet_len]
    }

    /// Replaces each byte of `block` by its rank.
    ///
    /// # Errors
    ///
    /// On a byte outside the alphabet. The list and the block then stay as they were.
    pub fn encode(&mut self, block: &mut [u8]) -> Result<()> {
        let start = self.order;
        encode(&mut self.order, block);
        let Some(offset) = self.first_rank_outside(block) else { return Ok(()) };
        self.order = start;
        decode(&mut { start }, block);
        let byte = block[offset];
        let message = format!("{} is not in the alphabet", describe(byte));
        Err(Error::corrupt(message).with_value(byte.into()).at(offset as u64).in_stage(STAGE))
    }

    /// Replaces each rank in `block` by its byte.
    ///
    /// # Errors
    ///
    /// On a rank past the alphabet. The list and the block then stay as they were.
    pub fn decode(&mut self, block: &mut [u8]) -> Result<()> {
        let Some(offset) = self.first_rank_outside(block) else {
            decode(&mut self.order, block);
            return Ok(());
        };
        let (rank, size) = (block[offset], self.alphabet_len);
        let message = format!("rank {rank} is out of range for an alphabet of {size}");
        Err(Error::corrupt(message).with_value(rank.into()).at(offset as u64).in_stage(STAGE))
    }

    fn first_rank_outside(&self, ranks: &[u8]) -> Option<usize> {
        let size = u8::try_from(self.alphabet_len).ok()?;
        // The maximum vectorises, which a search does not.
        let highest = ranks.iter().copied().fold(0, u8::max);
        if highest < size { None } else { ranks.iter().position(|&rank| rank >= size) }
    }
}

fn describe(byte: u8) -> String {
    format!("byte 0x{byte:02x} ('{}')", byte.escape_ascii())
}

fn encode(order: &mut Order, block: &mut [u8]) {
    simd::dispatch!(|simd| vector::encode(simd, order, block));
}

fn decode(order: &mut Order, block: &mut [u8]) {
    simd::dispatch!(|simd| vector::decode(simd, order, block));
}
