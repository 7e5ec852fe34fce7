//! Writes a text in the codes of a dictionary.

use std::hint::select_unpredictable;

use simd::Simd;

use super::choice::Dictionary;
use super::tokens::{Key, LONGEST, PADDING, Token, Tokens};

/// The text is encoded in chunks of this length, so that a chunk and its working copies stay in the
/// cache.
const CHUNK: usize = 32 << 10;

/// A code of up to two bytes, and its length.
#[derive(Clone, Copy, Default)]
struct Code([u8; 2], u8);

pub(super) struct Codes {
    /// The code of each byte value, or the escape code if it has none of its own.
    of_bytes: [u8; 256],
    capital: u8,
    escape: u8,
    /// A hash table of indices into `entries`. If two words collide, the second is spelt out.
    slots: Vec<u16>,
    /// The words and their codes. The first entry has no code, and is what empty slots point to.
    entries: Vec<(Key, Code)>,
}

impl Codes {
    pub(super) fn new(Dictionary { layout, words }: &Dictionary) -> Self {
        let mut of_bytes = [layout.escape() as u8; 256];
        (0..).zip(&layout.literals).for_each(|(code, &byte)| of_bytes[usize::from(byte)] = code);
        let of_word = |index: usize| match index.checked_sub(layout.shorts) {
            None => Code([(layout.first_short() + index) as u8, 0], 1),
            Some(long) => {
                let lead = layout.first_lead() + long % layout.leads;
                Code([lead as u8, (layout.first_trail() + long / layout.leads) as u8], 2)
            }
        };
        let mut entries = vec![Default::default()];
        entries.extend(words.iter().enumerate().map(|(index, &key)| (key, of_word(index))));
        let mut slots = vec![0; (entries.len() * 64).next_power_of_two().min(1 << 16)];
        for (index, (key, _)) in entries.iter().enumerate().skip(1).rev() {
            let slot = key.hash(slots.len().ilog2());
            slots[slot] = index as u16;
        }
        Self {
            of_bytes,
            capital: layout.capital() as u8,
            escape: layout.escape() as u8,
            slots,
            entries,
        }
    }

    /// Writes `bytes` as literals and escapes, and returns the length written.
    #[inline(never)]
    fn spell(&self, bytes: &[u8], output: &mut [u8]) -> usize {
        bytes.iter().fold(0, |length, &byte| {
            let code = self.of_bytes[usize::from(byte)];
            output[length..][..2].copy_from_slice(&[code, byte]);
            length + 1 + usize::from(code == self.escape)
        })
    }

    /// Encodes `text` and returns the length written. Each token takes the same few steps whether
    /// or not it has a code, because the bytes before it are copied from a version of the text that
    /// is already translated to literals.
    #[inline(always)]
    fn encode_chunk(&self, simd: impl Simd, text: &[u8], output: &mut [u8]) -> usize {
        let tokens = Tokens::find(simd, text);
        let folded = &tokens.folded[..];
        let mut spelt = folded.to_vec();
        simd.translate(&self.of_bytes, &mut spelt);
        let (mut read, mut written, bits) = (0, 0, self.slots.len().ilog2());
        tokens.for_each(
            #[inline(always)]
            |Token { start, key, is_capitalised }| {
                let (word, code) = self.entries[usize::from(self.slots[key.hash(bits)])];
                let has_code = word == key;
                let code_len = select_unpredictable(has_code, code.1.into(), 0);
                let coded_len = select_unpredictable(has_code, key.len(), 0);
                let gap = start - read;

                let ahead: [u8; PADDING] = *spelt[read..].first_chunk().expect("there is padding");
                let plain =
                    simd.load(ahead).equal(simd.splat(self.escape)).bitmask().trailing_zeros();
                if gap <= plain as usize {
                    output[written..][..PADDING].copy_from_slice(&ahead);
                    written += gap;
                } else {
                    written += self.spell(&folded[read..][..gap], &mut output[written..]);
                }
                output[written] = self.capital;
                written += usize::from(is_capitalised);
                output[written..][..2].copy_from_slice(&code.0);
                written += code_len;
                read = start + coded_len;
            },
        );
        written + self.spell(&folded[read..text.len()], &mut output[written..])
    }

    pub(super) fn encode(&self, text: &[u8]) -> Vec<u8> {
        let mut codes = Vec::with_capacity(text.len());
        // Each byte may need an escape, and a capital its flag too.
        let mut output = vec![0; 3 * text.len().min(CHUNK) + 2 * PADDING];
        for chunk in text.chunks(CHUNK) {
            let length = simd::dispatch!(|simd| self.encode_chunk(simd, chunk, &mut output));
            codes.extend_from_slice(&output[..length]);
        }
        codes
    }

    /// The dictionary as it is stored: each word is spelt out and terminated by the capital flag.
    pub(super) fn dictionary(&self) -> Vec<u8> {
        let mut dictionary = Vec::new();
        for (word, _) in &self.entries[1..] {
            let mut spelt = [0; 2 * LONGEST];
            let length = self.spell(&Vec::from_iter(word.bytes()), &mut spelt);
            dictionary.extend(spelt[..length].iter().chain([&self.capital]));
        }
        dictionary
    }
}
