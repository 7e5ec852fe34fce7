//! The traits that a back end implements.

use bytemuck::Pod;

use crate::lane::Lane;

/// A token, and the register types whose instructions it proves to exist.
pub trait Backend: Copy + Send + Sync + 'static {
    type Narrow: Narrow;
    type Wide: Wide<Half = Self::Narrow>;
    type Line: Line<Half = Self::Wide>;
    const BITS: u32;

    /// Zeroed registers of each size, from which all other registers are made.
    fn narrow(self) -> Self::Narrow;
    fn wide(self) -> Self::Wide;
    fn line(self) -> Self::Line;

    #[inline(always)]
    fn with_instructions<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }
}

/// Operations on each lane, or within each 16 bytes.
pub trait Register: Copy {
    /// The bare register.
    type Bits: Pod;

    /// Another register, which holds `lanes`.
    fn load<A: Pod>(self, lanes: A) -> Self;
    fn store<A: Pod>(self) -> A;
    fn splat<L: Lane>(self, lane: L) -> Self;

    // Bitwise operations are told the lane so that the portable path keeps to one type of number,
    // which lets the compiler vectorise it.
    fn and<L: Lane>(self, other: Self) -> Self;
    fn or<L: Lane>(self, other: Self) -> Self;
    fn xor<L: Lane>(self, other: Self) -> Self;
    fn and_not<L: Lane>(self, other: Self) -> Self;
    fn select<L: Lane>(self, set: Self, clear: Self) -> Self;
    fn bitmask<L: Lane>(self) -> u32;

    fn add<L: Lane>(self, other: Self) -> Self;
    fn sub<L: Lane>(self, other: Self) -> Self;
    fn saturating_add<L: Lane>(self, other: Self) -> Self;
    fn saturating_sub<L: Lane>(self, other: Self) -> Self;
    fn min<L: Lane>(self, other: Self) -> Self;
    fn max<L: Lane>(self, other: Self) -> Self;
    fn equal<L: Lane>(self, other: Self) -> Self;
    fn greater_signed<L: Lane>(self, other: Self) -> Self;
    fn shift_left<L: Lane>(self, bits: u32) -> Self;
    fn shift_right<L: Lane>(self, bits: u32) -> Self;
    fn mul<L: Lane>(self, other: Self) -> Self;
    fn mul_high_u16(self, other: Self) -> Self;
    fn mul_high_i16(self, other: Self) -> Self;
    fn mul_fraction_i16(self, other: Self) -> Self;
    fn saturating_add_i16(self, other: Self) -> Self;

    fn add_f32(self, other: Self) -> Self;
    fn sub_f32(self, other: Self) -> Self;
    fn mul_f32(self, other: Self) -> Self;
    fn div_f32(self, other: Self) -> Self;
    /// `self` where it is greater, or else `other`.
    fn max_f32(self, other: Self) -> Self;
    fn i32_to_f32(self) -> Self;
    fn min_f64(self, other: Self) -> Self;
    fn max_f64(self, other: Self) -> Self;
    fn greater_f64(self, other: Self) -> Self;

    /// In each 16 bytes: the first eight of `self`, then the first eight of `other`.
    fn unpack_low_u64(self, other: Self) -> Self;
    /// The same with the last eight.
    fn unpack_high_u64(self, other: Self) -> Self;
    /// In each 16 bytes: the last of `before`, then the first 15 of `self`.
    fn shift_in(self, before: Self) -> Self;
    /// In each 16 bytes: the bytes of `self` that `places` names.
    fn shuffle(self, places: Self) -> Self;
    /// In each 16 bytes: those of `self` and `other` alternately, from the first eight and the last.
    fn interleave(self, other: Self) -> [Self; 2];
}

/// 16 bytes.
pub trait Narrow: Register {
    fn shift_out(self, after: Self) -> Self;
    fn widen_low(self) -> Self;
    fn least_u16(self) -> u16;

    #[inline(always)]
    fn first_set(self) -> Option<usize> {
        let bits = self.bitmask::<u8>();
        (bits != 0).then_some(bits.trailing_zeros() as usize)
    }
}

/// 32 bytes.
pub trait Wide: Register {
    type Half: Narrow;

    fn halves(self) -> [Self::Half; 2];
    /// Another register, which holds `halves`.
    fn join(self, halves: [Self::Half; 2]) -> Self;
    /// How many 16-bit lanes of a mask are clear. Those come first.
    fn count_clear_u16(self) -> usize;
    /// Another register, whose chosen 32-bit lanes hold the first little-endian words of `words`.
    fn expand_u16(self, chosen: u8, words: [u8; 16]) -> Self;
    fn compress_u32(self, chosen: u8, output: &mut [u32; 8]);
    /// `chosen` is below 16.
    fn partition_u64(self, chosen: usize, others: &mut [u64; 4], picked: &mut [u64; 4]);
}

/// 64 bytes, the size of a cache line.
pub trait Line: Register {
    type Half: Wide;

    fn halves(self) -> [Self::Half; 2];
    /// Another register, which holds `halves`.
    fn join(self, halves: [Self::Half; 2]) -> Self;
    fn byte_mask(self) -> u64;
    fn compress_u32(self, chosen: u16, output: &mut [u32; 16]);

    // These move bytes across the whole register. Only AVX-512 can, so the others give `None`, and
    // the caller works in smaller pieces.

    /// The chosen bytes, packed at the front.
    #[inline(always)]
    fn compress_u8(self, _chosen: u64) -> Option<Self> {
        None
    }

    /// The first bytes of `ones` in the chosen places, and those of `self` in the others.
    #[inline(always)]
    fn merge_u8(self, _ones: Self, _chosen: u64) -> Option<Self> {
        None
    }

    /// The entry of `table` for each byte.
    #[inline(always)]
    fn translate_u8(self, _table: &[u8; 256]) -> Option<Self> {
        None
    }
}

/// The shuffles of [`Wide::expand_u16`]. An index of 128 gives zero on every processor.
pub static EXPANSIONS: [[u8; 32]; 256] = {
    let (mut shuffles, mut step) = ([[128; 32]; 256], 0);
    while step < 256 * 8 {
        let (set, lane): (usize, usize) = (step / 8, step % 8);
        if set >> lane & 1 == 1 {
            let place = 2 * (set % (1 << lane)).count_ones() as u8;
            (shuffles[set][4 * lane], shuffles[set][4 * lane + 1]) = (place, place + 1);
        }
        step += 1;
    }
    shuffles
};

/// For each set of `log2(SETS)` lanes, a shuffle of `PARTS` equal parts that moves those lanes
/// behind the others, and otherwise keeps the order.
pub const fn moves_to_back<const SETS: usize, const PARTS: usize>() -> [[u8; PARTS]; SETS] {
    let lanes = SETS.ilog2() as usize;
    let parts_per_lane = PARTS / lanes;
    let mut shuffles = [[0; PARTS]; SETS];
    let mut step = 0;
    while step < SETS * PARTS {
        let (set, part) = (step / PARTS, step % PARTS);
        let lane = part / parts_per_lane;
        let earlier = (set % (1 << lane)).count_ones() as usize;
        let front = lanes - set.count_ones() as usize;
        let place = if set >> lane & 1 == 1 { front + earlier } else { lane - earlier };
        shuffles[set][place * parts_per_lane + part % parts_per_lane] = part as u8;
        step += 1;
    }
    shuffles
}
