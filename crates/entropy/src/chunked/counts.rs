//! Codes lists of byte counts. A count is coded as its width in bits and then the bits below its
//! highest. The context is the width of the same byte's count in the previous entry, which is
//! usually close.

use codec::{Error, Result};

use super::codebook::Decoder;
use super::tokens::{Draft, DraftBuilder, RUN_CONTEXTS};
use crate::fast::symbol::Symbol;

/// How often each byte occurs in a part of a column. Each count is below 2^31.
pub type Counts = [u32; 256];

fn width(count: u32) -> u32 {
    u32::BITS - count.leading_zeros()
}

impl Draft {
    /// The draft of a list, in which only the bytes of `alphabet` occur.
    pub fn of_counts(list: &[Counts], alphabet: &[u8]) -> Self {
        let (mut builder, mut last) = (DraftBuilder::default(), &[0; 256]);
        for counts in list {
            for byte in alphabet.iter().map(|&byte| usize::from(byte)) {
                let (count, context) = (counts[byte], RUN_CONTEXTS + width(last[byte]) as usize);
                builder.push(context, Symbol(width(count) as u8));
                if let Some(top) = count.checked_ilog2() {
                    builder.plain.write((count - (1 << top)).into(), top);
                }
            }
            last = counts;
        }
        builder.finish()
    }
}

impl Decoder {
    /// Decodes a list of `entries` counts, which was drafted with the same `alphabet`.
    ///
    /// # Errors
    /// If `coded` is damaged.
    pub fn counts(&self, coded: &[u8], entries: usize, alphabet: &[u8]) -> Result<Vec<Counts>> {
        let (mut tokens, mut list, mut counts) = (self.tokens(coded)?, Vec::new(), [0; 256]);
        for _ in 0..entries {
            for &byte in alphabet {
                let count = &mut counts[usize::from(byte)];
                let width = u32::from(tokens.symbol(RUN_CONTEXTS + width(*count) as usize)?.0);
                if width >= u32::BITS {
                    return Err(Error::corrupt("a count of bytes has more than 31 bits"));
                }
                *count = 1 << width >> 1 | tokens.plain_bits(width.saturating_sub(1)) as u32;
            }
            list.push(counts);
        }
        tokens.finish().map(|()| list)
    }
}
