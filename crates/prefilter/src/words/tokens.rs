//! Finds the tokens of a text: words, runs of capitals, and characters of several bytes.
//!
//! Whether a token starts at a byte depends only on its neighbours. So a passage splits the same way
//! wherever it stands, and the starts can be found many at a time, with no branches.

use std::hint::select_unpredictable;

use simd::{Simd, U8x32};

/// A token with a code has at most this many bytes.
pub(super) const LONGEST: usize = 15;
/// This many bytes can be read from any position in a [`Tokens`].
pub(super) const PADDING: usize = 32;

/// A token of up to [`LONGEST`] bytes, packed in little-endian order, with its length in the
/// highest byte.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key([u64; 2]);

/// For each length, the bits that belong to the token.
static MASKS: [[u64; 2]; 16] = {
    let mut masks = [[0; 2]; 16];
    let mut length = 0;
    while length < 16 {
        let mask = (1u128 << (8 * length)) - 1;
        masks[length] = [mask as u64, (mask >> 64) as u64];
        length += 1;
    }
    masks
};

impl Key {
    /// The key of the first `length` of `bytes`. If the token is too long, this is the default key,
    /// which stands for no token.
    #[inline(always)]
    fn new(bytes: u128, length: usize) -> Self {
        let length = length % 16;
        let [low, high] = MASKS[length];
        Self([bytes as u64 & low, (bytes >> 64) as u64 & high | (length as u64) << 56])
    }

    pub(super) fn len(self) -> usize {
        (self.0[1] >> 56) as usize
    }

    pub(super) fn bytes(self) -> impl DoubleEndedIterator<Item = u8> {
        (0..self.len()).map(move |at| (self.0[at / 8] >> (at % 8 * 8)) as u8)
    }

    /// An index of `bits` bits.
    #[inline(always)]
    pub(super) fn hash(self, bits: u32) -> usize {
        let mixed = self.0[0] ^ self.0[1].rotate_left(29);
        ((mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize
    }
}

pub(super) struct Token {
    pub(super) start: usize,
    /// The token with its first letter in lowercase.
    pub(super) key: Key,
    pub(super) is_capitalised: bool,
}

pub(super) struct Tokens<'a> {
    text: &'a [u8],
    /// The text with the capitals that begin words changed to lowercase, followed by padding.
    pub(super) folded: Vec<u8>,
    /// A bit for each byte that belongs to the same token as the next.
    joined: Vec<u8>,
}

impl<'a> Tokens<'a> {
    #[inline(always)]
    pub(super) fn find(simd: impl Simd, text: &'a [u8]) -> Self {
        let length = text.len().next_multiple_of(64) + PADDING;
        let mut folded = Vec::with_capacity(length + 2);
        folded.extend_from_slice(text);
        folded.resize(length + 2, 0);
        let mut joined = vec![0; length / 8];
        for (at, bits) in (0..).step_by(32).zip(joined.as_chunks_mut().0) {
            let window: &mut [u8; 34] = folded[at..].first_chunk_mut().expect("there is padding");
            let byte = simd.load(*window[0..].first_chunk::<32>().expect("it fits"));
            let next = simd.load(*window[1..].first_chunk::<32>().expect("it fits"));
            let after = simd.load(*window[2..].first_chunk::<32>().expect("it fits"));
            let (is_capital, before_small) =
                (within(simd, byte, b'A', 26), within(simd, next, b'a', 26));
            let in_word = (is_capital | within(simd, byte, b'a', 26)) & before_small;
            let in_capitals =
                (is_capital & within(simd, next, b'A', 26)).and_not(within(simd, after, b'a', 26));
            let in_character = simd.splat(0).greater_signed(byte) & within(simd, next, 0x80, 64);
            *bits = (in_word | in_capitals | in_character).bitmask().to_le_bytes();
            window[..32]
                .copy_from_slice(&(byte | is_capital & before_small & simd.splat(0x20)).to_array());
        }
        Self { text, folded, joined }
    }

    /// Visits the tokens of two bytes or more, in order.
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(Token)) {
        let mut carry = 0;
        for (group, bits) in self.joined.as_chunks().0.iter().enumerate() {
            let bits = u64::from_le_bytes(*bits);
            let mut starts = bits & !(bits << 1 | std::mem::replace(&mut carry, bits >> 63));
            while starts != 0 {
                let start = 64 * group + starts.trailing_zeros() as usize;
                starts &= starts - 1;
                let ahead = u32::from_le_bytes(
                    *self.joined[start / 8..].first_chunk().expect("there is padding"),
                );
                let length = (!ahead >> (start % 8) | 1 << LONGEST).trailing_zeros() as usize + 1;
                let bytes = u128::from_le_bytes(
                    *self.folded[start..].first_chunk().expect("there is padding"),
                );
                // Letters next to a digit are part of a number or a hash. They get no code, because
                // it would obscure the positions of the characters.
                let is_digit = |at: usize| self.text.get(at).is_some_and(u8::is_ascii_digit);
                let is_word = !(is_digit(start.wrapping_sub(1)) | is_digit(start + length));
                visit(Token {
                    start,
                    key: Key::new(bytes, select_unpredictable(is_word, length, 0)),
                    is_capitalised: bytes as u8 != self.text[start],
                });
            }
        }
    }
}

/// The mask of the bytes whose values are in `first..first + count`.
#[inline(always)]
fn within<S: Simd>(simd: S, bytes: U8x32<S>, first: u8, count: u8) -> U8x32<S> {
    simd.splat(0x80 + count).greater_signed(bytes.wrapping_sub(simd.splat(first ^ 0x80)))
}
