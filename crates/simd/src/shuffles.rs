//! Operations for one shape of vector, most of which move values between lanes.

use crate::backend::register::{Backend, Line, Narrow, Register, Wide};
use crate::shapes::{Fits, Shape};
use crate::vector::{U8x16, U8x32, U8x64, U16x8, U16x16, U32x8, U32x16, U64x4, Vector};

/// These work on each 16 lanes separately.
impl<S: Backend, const N: usize> Vector<S, u8, N>
where
    [u8; N]: Shape,
{
    /// Lane `i` is lane `places[i]` of `self`. Paths differ on places above 15.
    #[inline(always)]
    pub fn shuffle(self, places: Self) -> Self {
        Self(self.0.shuffle(places.0))
    }

    /// The lanes of `self` and of `other` alternately: of the first eight, and of the last eight.
    #[inline(always)]
    pub fn interleave(self, other: Self) -> [Self; 2] {
        let [low, high] = self.0.interleave(other.0);
        [Self(low), Self(high)]
    }
}

impl<S: Backend> U8x16<S> {
    /// The last lane of `before`, then all but the last of `self`.
    #[inline(always)]
    pub fn shift_in(self, before: Self) -> Self {
        Self(self.0.shift_in(before.0))
    }

    /// All but the first lane of `self`, then the first of `after`.
    #[inline(always)]
    pub fn shift_out(self, after: Self) -> Self {
        Self(self.0.shift_out(after.0))
    }

    /// The index of a mask's first set lane. On ARM this is quicker than a bitmask.
    #[inline(always)]
    pub fn first_set(self) -> Option<usize> {
        self.0.first_set()
    }

    /// The first eight lanes, in 16 bits each.
    #[inline(always)]
    pub fn widen_low(self) -> U16x8<S> {
        Vector(self.0.widen_low())
    }
}

impl<S: Backend> U8x32<S> {
    /// The last lane of `before`, then all but the last of `self`.
    #[inline(always)]
    pub fn shift_in(self, before: Self) -> Self {
        Self(self.0.shift_in(self.0.join([before.0.halves()[1], self.0.halves()[0]])))
    }

    /// The lanes of `last` in place of the last 16.
    #[inline(always)]
    pub fn with_last_half(self, last: U8x16<S>) -> Self {
        Self(self.0.join([self.0.halves()[0], last.0]))
    }
}

impl<S: Backend> U8x64<S> {
    /// For a mask, bit `i` says whether lane `i` is set.
    #[inline(always)]
    pub fn long_bitmask(self) -> u64 {
        self.0.byte_mask()
    }
}

impl<S: Backend> U16x8<S> {
    /// The least lane.
    #[inline(always)]
    pub fn least(self) -> u16 {
        self.0.least_u16()
    }
}

impl<S: Backend, const N: usize> Vector<S, u16, N>
where
    [u16; N]: Shape,
{
    /// The high halves of the products.
    #[inline(always)]
    pub fn mul_high(self, other: Self) -> Self {
        Self(self.0.mul_high_u16(other.0))
    }

    /// The high halves of the products of the lanes as signed numbers.
    #[inline(always)]
    pub fn mul_high_signed(self, other: Self) -> Self {
        Self(self.0.mul_high_i16(other.0))
    }

    /// The products of the lanes as signed Q15 fractions, rounded to nearest with ties upwards.
    /// Paths differ where both lanes are -2^15.
    #[inline(always)]
    pub fn mul_fraction(self, other: Self) -> Self {
        Self(self.0.mul_fraction_i16(other.0))
    }

    /// The saturating sums of the lanes as signed numbers.
    #[inline(always)]
    pub fn saturating_add_signed(self, other: Self) -> Self {
        Self(self.0.saturating_add_i16(other.0))
    }

    /// A table look-up: a lane with `i` in both its bytes becomes one with `table[i]` in both.
    /// Paths differ on other lanes.
    #[inline(always)]
    pub fn look_up(self, simd: S, table: [u8; 16]) -> Self {
        let table = simd.narrow().load(table);
        Self(
            <[u16; N]>::assemble(
                simd,
                #[inline(always)]
                |_| table,
            )
            .shuffle(self.0),
        )
    }

    /// The even lanes and the odd lanes, in 32 bits each.
    #[inline(always)]
    pub fn widen<const H: usize>(self, simd: S) -> [Vector<S, u32, H>; 2]
    where
        [u32; H]: Shape,
    {
        let pairs: Vector<S, u32, H> = Vector(<[u32; H]>::zeros(simd).load(self.to_array()));
        let (low, high) = (pairs & Vector::<S, u32, H>(pairs.0.splat(0xffff_u32)), pairs >> 16);
        if cfg!(target_endian = "little") { [low, high] } else { [high, low] }
    }

    /// Interleaves the 32-bit masks of the even and the odd lanes into one 16-bit mask.
    #[inline(always)]
    pub fn narrow_masks<const H: usize>(simd: S, [even, odd]: [Vector<S, u32, H>; 2]) -> Self
    where
        [u32; H]: Shape,
    {
        let [low, high] = if cfg!(target_endian = "little") { [even, odd] } else { [odd, even] };
        Self(<[u16; N]>::zeros(simd).load(((low >> 16) | (high << 16)).to_array()))
    }
}

impl<S: Backend> U16x16<S> {
    /// The number of lanes that are at most `value`. The lanes must ascend, and they and `value`
    /// be below 2^15.
    #[inline(always)]
    pub fn count_at_most(self, value: u16) -> usize {
        self.0.greater_signed::<u16>(self.0.splat(value)).count_clear_u16()
    }
}

impl<S: Backend> U32x8<S> {
    /// Stores the lanes whose bits are set in `chosen` at the front of `output`, in order. Paths
    /// differ on what the rest of it then holds.
    #[inline(always)]
    pub fn compress(self, chosen: u8, output: &mut [u32; 8]) {
        self.0.compress_u32(chosen, output);
    }
}

impl<S: Backend> U32x16<S> {
    /// As [`U32x8::compress`].
    #[inline(always)]
    pub fn compress(self, chosen: u16, output: &mut [u32; 16]) {
        self.0.compress_u32(chosen, output);
    }
}

/// Few processors order 64-bit integers quickly, but all order doubles. The `_as_float` operations
/// agree with the integers' order on lanes from 0 to the bits of `f64::INFINITY`; paths differ on
/// others. Subnormal numbers can be slow.
impl<S: Backend> U64x4<S> {
    /// The lesser and the greater of each pair.
    #[inline(always)]
    pub fn order_as_float(self, other: Self) -> (Self, Self) {
        (Self(self.0.min_f64(other.0)), Self(self.0.max_f64(other.0)))
    }

    /// The mask of the lanes that are greater.
    #[inline(always)]
    pub fn greater_as_float(self, other: Self) -> Self {
        Self(self.0.greater_f64(other.0))
    }

    /// Stores the lanes whose bits are set in `chosen` at the back of `picked`, and the rest at the
    /// front of `others`, each in order. Paths differ on what the remaining places then hold.
    #[inline(always)]
    pub fn partition(self, chosen: u32, others: &mut [u64; 4], picked: &mut [u64; 4]) {
        self.0.partition_u64(chosen as usize % 16, others, picked);
    }

    /// Lanes 1, 0, 3 and 2.
    #[inline(always)]
    pub fn swap_neighbours(self) -> Self {
        Self(self.0.unpack_high_u64(self.0).unpack_low_u64(self.0))
    }

    /// Lanes 3, 2, 1 and 0.
    #[inline(always)]
    pub fn reverse(self) -> Self {
        let [low, high] = self.0.halves();
        Self(self.0.join([high, low])).swap_neighbours()
    }

    /// Lanes 0 and 2 of `self`, and lanes 1 and 3 of `other`.
    #[inline(always)]
    pub fn with_odd_lanes(self, other: Self) -> Self {
        Self(self.0.unpack_low_u64(other.0.unpack_high_u64(other.0)))
    }

    /// Lanes 0 and 1 of `self`, and lanes 2 and 3 of `other`.
    #[inline(always)]
    pub fn with_upper_lanes(self, other: Self) -> Self {
        Self(self.0.join([self.0.halves()[0], other.0.halves()[1]]))
    }

    /// Transposes a matrix of 4 × 4 lanes.
    #[inline(always)]
    pub fn transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let (even_ab, odd_ab) =
            (a.0.unpack_low_u64(b.0).halves(), a.0.unpack_high_u64(b.0).halves());
        let (even_cd, odd_cd) =
            (c.0.unpack_low_u64(d.0).halves(), c.0.unpack_high_u64(d.0).halves());
        [
            Self(a.0.join([even_ab[0], even_cd[0]])),
            Self(a.0.join([odd_ab[0], odd_cd[0]])),
            Self(a.0.join([even_ab[1], even_cd[1]])),
            Self(a.0.join([odd_ab[1], odd_cd[1]])),
        ]
    }
}
