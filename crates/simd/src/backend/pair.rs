//! A vector as two registers of half its size, for the paths whose registers are too narrow.

use bytemuck::{Pod, cast};

use super::register::{EXPANSIONS, Line, Narrow, Register, Wide, moves_to_back};
use crate::lane::Lane;

static U32_TO_BACK: [[u8; 16]; 16] = moves_to_back();
static U64_TO_BACK: [[u8; 16]; 4] = moves_to_back();

#[derive(Clone, Copy)]
pub struct Pair<R>(pub R, pub R);

/// A register of 16 bytes that comes in pairs.
pub trait Half: Narrow {
    /// [`Wide::count_clear_u16`] of `self` and then `high`.
    fn count_clear_u16(self, high: Self) -> usize;
}

macro_rules! on_both {
    ($($name:ident $(<$lane:ident>)?),*) => {$(
        #[inline(always)]
        fn $name $(<$lane: Lane>)? (self, other: Self) -> Self {
            Self(self.0.$name $(::<$lane>)? (other.0), self.1.$name $(::<$lane>)? (other.1))
        }
    )*};
}

impl<R: Register> Register for Pair<R> {
    type Bits = [R::Bits; 2];

    on_both!(and<L>, or<L>, xor<L>, and_not<L>, add<L>, sub<L>, min<L>, max<L>, equal<L>);
    on_both!(saturating_add<L>, saturating_sub<L>, greater_signed<L>, mul_high_u16);
    on_both!(add_f32, sub_f32, mul_f32, div_f32, max_f32, min_f64, max_f64, greater_f64);
    on_both!(mul<L>, mul_high_i16, unpack_low_u64, unpack_high_u64, shift_in);
    on_both!(mul_fraction_i16, saturating_add_i16, shuffle);

    #[inline(always)]
    fn load<A: Pod>(self, lanes: A) -> Self {
        let [low, high]: [R::Bits; 2] = cast(lanes);
        Self(self.0.load(low), self.0.load(high))
    }

    #[inline(always)]
    fn store<A: Pod>(self) -> A {
        cast::<[R::Bits; 2], A>([self.0.store(), self.1.store()])
    }

    #[inline(always)]
    fn splat<L: Lane>(self, lane: L) -> Self {
        let half = self.0.splat(lane);
        Self(half, half)
    }

    #[inline(always)]
    fn select<L: Lane>(self, set: Self, clear: Self) -> Self {
        Self(self.0.select::<L>(set.0, clear.0), self.1.select::<L>(set.1, clear.1))
    }

    #[inline(always)]
    fn bitmask<L: Lane>(self) -> u32 {
        self.0.bitmask::<L>() | self.1.bitmask::<L>() << (size_of::<R::Bits>() / size_of::<L>())
    }

    #[inline(always)]
    fn shift_left<L: Lane>(self, bits: u32) -> Self {
        Self(self.0.shift_left::<L>(bits), self.1.shift_left::<L>(bits))
    }

    #[inline(always)]
    fn shift_right<L: Lane>(self, bits: u32) -> Self {
        Self(self.0.shift_right::<L>(bits), self.1.shift_right::<L>(bits))
    }

    #[inline(always)]
    fn i32_to_f32(self) -> Self {
        Self(self.0.i32_to_f32(), self.1.i32_to_f32())
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (first, second) = (self.0.interleave(other.0), self.1.interleave(other.1));
        [Self(first[0], second[0]), Self(first[1], second[1])]
    }
}

impl<R: Half> Wide for Pair<R> {
    type Half = R;

    #[inline(always)]
    fn halves(self) -> [R; 2] {
        [self.0, self.1]
    }

    #[inline(always)]
    fn join(self, [low, high]: [R; 2]) -> Self {
        Self(low, high)
    }

    #[inline(always)]
    fn count_clear_u16(self) -> usize {
        self.0.count_clear_u16(self.1)
    }

    #[inline(always)]
    fn expand_u16(self, chosen: u8, words: [u8; 16]) -> Self {
        self.join([self.0.load(words); 2]).shuffle(self.load(EXPANSIONS[usize::from(chosen)]))
    }

    #[inline(always)]
    fn compress_u32(self, chosen: u8, output: &mut [u32; 8]) {
        let (low, high) = (usize::from(!chosen & 15), usize::from(!chosen >> 4));
        let first: [u32; 4] = self.0.shuffle(self.0.load(U32_TO_BACK[low])).store();
        let second: [u32; 4] = self.1.shuffle(self.0.load(U32_TO_BACK[high])).store();
        output[..4].copy_from_slice(&first);
        output[(chosen & 15).count_ones() as usize..][..4].copy_from_slice(&second);
    }

    #[inline(always)]
    fn partition_u64(self, chosen: usize, others: &mut [u64; 4], picked: &mut [u64; 4]) {
        let (low, high) = (chosen & 3, chosen >> 2 & 3);
        let first: [u64; 2] = self.0.shuffle(self.0.load(U64_TO_BACK[low])).store();
        let second: [u64; 2] = self.1.shuffle(self.0.load(U64_TO_BACK[high])).store();
        // For two bits, half the value rounded up is the number of ones.
        others[..2].copy_from_slice(&first);
        others[2 - low.div_ceil(2)..][..2].copy_from_slice(&second);
        picked[2..].copy_from_slice(&second);
        picked[2 - high.div_ceil(2)..][..2].copy_from_slice(&first);
    }
}

impl<R: Wide> Line for Pair<R> {
    type Half = R;

    #[inline(always)]
    fn halves(self) -> [R; 2] {
        [self.0, self.1]
    }

    #[inline(always)]
    fn join(self, [low, high]: [R; 2]) -> Self {
        Self(low, high)
    }

    #[inline(always)]
    fn byte_mask(self) -> u64 {
        u64::from(self.0.bitmask::<u8>()) | u64::from(self.1.bitmask::<u8>()) << 32
    }

    #[inline(always)]
    fn compress_u32(self, chosen: u16, output: &mut [u32; 16]) {
        let [low, high] = chosen.to_le_bytes();
        self.0.compress_u32(low, place(output, 0));
        self.1.compress_u32(high, place(output, low.count_ones() as usize));
    }
}

/// The `N` lanes from `start` on.
#[inline(always)]
fn place<T, const N: usize>(lanes: &mut [T], start: usize) -> &mut [T; N] {
    lanes[start..].first_chunk_mut().expect("half a vector fits behind the other half")
}
