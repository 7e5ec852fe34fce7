//! A bit vector, least significant bit first. It is padded so that whole words and whole tiles can
//! be read at its end.

/// How many valid bits [`Bits::word`] returns at least: seven whole bytes.
pub(super) const WORD: usize = simd::SPLIT_BYTES;

#[derive(Default)]
pub(super) struct Bits {
    bytes: Vec<u8>,
    len: usize,
}

impl Bits {
    /// Bits are stored and coded in tiles of this many: sixteen for each of sixteen lanes.
    pub(super) const TILE: usize = 256;

    pub(super) fn zeros(len: usize) -> Self {
        Self { bytes: vec![0; len.next_multiple_of(Self::TILE) / 8 + 8], len }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The bits from `start` on.
    #[inline(always)]
    pub(super) fn word(&self, start: usize) -> u64 {
        let bytes = self.bytes[start / 8..].first_chunk().expect("a word follows the bits");
        u64::from_le_bytes(*bytes) >> (start % 8)
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> bool {
        self.bytes[index / 8] >> (index % 8) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, bit: bool) {
        self.bytes[index / 8] |= u8::from(bit) << (index % 8);
    }

    /// The bits in little-endian pieces of `N` bytes, padding included.
    #[inline(always)]
    pub(super) fn pieces<const N: usize>(&mut self) -> &mut [[u8; N]] {
        self.bytes.as_chunks_mut().0
    }

    /// The ones among `len` bits from `start`.
    #[inline(always)]
    pub(super) fn count_ones(&self, start: usize, len: usize) -> usize {
        let mut ones = 0;
        for done in (0..len).step_by(WORD) {
            ones += ones_in(self.word(start + done), WORD.min(len - done));
        }
        ones
    }

    /// For each bit, whether it differs from the one before. The first is compared with 0, and the
    /// padding of the result is zero.
    pub(super) fn changes(&self) -> Self {
        let (mut changes, mut last) = (Self::zeros(self.len), 0);
        let words = self.bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        for ((change, word), done) in
            changes.pieces().iter_mut().zip(words).zip((0..self.len).step_by(64))
        {
            let wanted = u64::MAX >> 64_usize.saturating_sub(self.len - done);
            *change = ((word ^ (word << 1 | last)) & wanted).to_le_bytes();
            last = word >> 63;
        }
        changes
    }

    /// Undoes [`changes`](Self::changes).
    pub(super) fn accumulate(mut self) -> Self {
        let mut last = 0;
        for piece in self.pieces() {
            let shifts = [1, 2, 4, 8, 16, 32].into_iter();
            let word = shifts.fold(u64::from_le_bytes(*piece), |word, by| word ^ word << by) ^ last;
            *piece = word.to_le_bytes();
            last = (word.cast_signed() >> 63).cast_unsigned();
        }
        self
    }
}

/// The ones among the first `len` bits of `word`, fewer than 64.
#[inline(always)]
pub(super) fn ones_in(word: u64, len: usize) -> usize {
    (word & ((1 << len) - 1)).count_ones() as usize
}
