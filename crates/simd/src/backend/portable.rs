//! The portable implementation, in plain Rust, one lane at a time. It is the reference that the
//! other paths must match.

use std::array::from_fn;

use bytemuck::{Pod, bytes_of, cast, pod_read_unaligned};

use super::pair::Pair;
use super::register::{Backend, Narrow, Register, Wide};
use crate::lane::Lane;

/// The token of the path that every processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Portable;

impl Backend for Portable {
    type Narrow = Bytes<16>;
    type Wide = Bytes<32>;
    type Line = Pair<Bytes<32>>;
    const BITS: u32 = 0;

    #[inline(always)]
    fn narrow(self) -> Bytes<16> {
        Bytes([0; 16])
    }

    #[inline(always)]
    fn wide(self) -> Bytes<32> {
        Bytes([0; 32])
    }

    #[inline(always)]
    fn line(self) -> Self::Line {
        Pair(self.wide(), self.wide())
    }
}

/// Lanes in the processor's own byte order.
#[derive(Clone, Copy)]
pub struct Bytes<const N: usize>([u8; N]);

impl<const N: usize> Bytes<N> {
    #[inline(always)]
    fn lane<T: Pod>(&self, index: usize) -> T {
        pod_read_unaligned(&self.0[index * size_of::<T>()..][..size_of::<T>()])
    }

    #[inline(always)]
    fn of_lanes<T: Pod>(lane: impl Fn(usize) -> T) -> Self {
        let mut bytes = [0; N];
        for index in 0..N / size_of::<T>() {
            bytes[index * size_of::<T>()..][..size_of::<T>()]
                .copy_from_slice(bytes_of(&lane(index)));
        }
        Self(bytes)
    }
}

#[inline(always)]
fn mask<L: Lane>(is_set: bool) -> L {
    if is_set { !L::ZERO } else { L::ZERO }
}

macro_rules! lane_wise {
    ($($name:ident $(<$generic:ident>)? = |$a:ident, $b:ident: $lane:ty| $result:expr;)*) => {$(
        #[inline(always)]
        fn $name $(<$generic: Lane>)? (self, other: Self) -> Self {
            Self::of_lanes(#[inline(always)] |index| {
                let ($a, $b): ($lane, $lane) = (self.lane(index), other.lane(index));
                $result
            })
        }
    )*};
}

impl<const N: usize> Register for Bytes<N>
where
    [u8; N]: Pod,
{
    type Bits = [u8; N];

    lane_wise! {
        and<L> = |a, b: L| a & b;
        or<L> = |a, b: L| a | b;
        xor<L> = |a, b: L| a ^ b;
        and_not<L> = |a, b: L| a & !b;
        add<L> = |a, b: L| a.wrapping_add(b);
        sub<L> = |a, b: L| a.wrapping_sub(b);
        saturating_add<L> = |a, b: L| a.saturating_add(b);
        saturating_sub<L> = |a, b: L| a.saturating_sub(b);
        min<L> = |a, b: L| a.min(b);
        max<L> = |a, b: L| a.max(b);
        equal<L> = |a, b: L| mask::<L>(a == b);
        greater_signed<L> = |a, b: L| mask::<L>(a.greater_signed(b));
        mul_high_u16 = |a, b: u16| ((u32::from(a) * u32::from(b)) >> 16) as u16;
        mul<L> = |a, b: L| a.wrapping_mul(b);
        mul_high_i16 = |a, b: i16| ((i32::from(a) * i32::from(b)) >> 16) as i16;
        // This works on 16-bit halves of the product, which compilers can vectorise.
        mul_fraction_i16 = |a, b: i16| {
            let high = ((i32::from(a) * i32::from(b)) >> 16) as u16;
            (high << 1).wrapping_add(((a.wrapping_mul(b) as u16 >> 14) + 1) >> 1) as i16
        };
        saturating_add_i16 = |a, b: i16| a.saturating_add(b);
        add_f32 = |a, b: f32| a + b;
        sub_f32 = |a, b: f32| a - b;
        mul_f32 = |a, b: f32| a * b;
        div_f32 = |a, b: f32| a / b;
        max_f32 = |a, b: f32| if a > b { a } else { b };
        min_f64 = |a, b: u64| a.min(b);
        max_f64 = |a, b: u64| a.max(b);
        greater_f64 = |a, b: u64| mask::<u64>(a > b);
    }

    load_and_store!();

    #[inline(always)]
    fn splat<L: Lane>(self, lane: L) -> Self {
        Self::of_lanes(|_| lane)
    }

    #[inline(always)]
    fn select<L: Lane>(self, set: Self, clear: Self) -> Self {
        set.and::<L>(self).or::<L>(clear.and_not::<L>(self))
    }

    #[inline(always)]
    fn bitmask<L: Lane>(self) -> u32 {
        if L::BITS > 8 {
            let lanes = (0..N / size_of::<L>()).rev();
            return lanes.fold(0, |bits, at| bits << 1 | u32::from(self.lane::<L>(at) != L::ZERO));
        }
        // Each of eight bytes keeps its own bit, and the product sums them in its top byte.
        (0..N / 8).rev().fold(0, |bits, at| {
            let own_bits = u64::from_le_bytes(self.lane(at)) & 0x8040_2010_0804_0201;
            bits << 8 | (own_bits.wrapping_mul(u64::MAX / 0xff) >> 56) as u32
        })
    }

    #[inline(always)]
    fn shift_left<L: Lane>(self, bits: u32) -> Self {
        Self::of_lanes(|index| self.lane::<L>(index) << bits)
    }

    #[inline(always)]
    fn shift_right<L: Lane>(self, bits: u32) -> Self {
        Self::of_lanes(|index| self.lane::<L>(index) >> bits)
    }

    #[inline(always)]
    fn i32_to_f32(self) -> Self {
        Self::of_lanes(|index| self.lane::<i32>(index) as f32)
    }

    #[inline(always)]
    fn unpack_low_u64(self, other: Self) -> Self {
        Self::of_lanes::<u64>(|at| if at % 2 == 0 { self.lane(at) } else { other.lane(at - 1) })
    }

    #[inline(always)]
    fn unpack_high_u64(self, other: Self) -> Self {
        Self::of_lanes::<u64>(|at| if at % 2 == 0 { self.lane(at + 1) } else { other.lane(at) })
    }

    #[inline(always)]
    fn shift_in(self, before: Self) -> Self {
        let number = |bytes: &Self, at| u128::from_le_bytes(bytes.lane(at));
        Self::of_lanes(|at| (number(&self, at) << 8 | number(&before, at) >> 120).to_le_bytes())
    }

    #[inline(always)]
    fn shuffle(self, places: Self) -> Self {
        Self(from_fn(|at| self.0[at / 16 * 16 + usize::from(places.0[at]) % 16]))
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let byte =
            |first: usize, at: usize| [&self, &other][at % 2].0[at / 16 * 16 + first + at % 16 / 2];
        [Self(from_fn(|at| byte(0, at))), Self(from_fn(|at| byte(8, at)))]
    }
}

impl Narrow for Bytes<16> {
    #[inline(always)]
    fn shift_out(self, after: Self) -> Self {
        Self((u128::from_le_bytes(self.0) >> 8 | u128::from(after.0[0]) << 120).to_le_bytes())
    }

    #[inline(always)]
    fn widen_low(self) -> Self {
        Self::of_lanes(|index| u16::from(self.0[index]))
    }

    #[inline(always)]
    fn least_u16(self) -> u16 {
        self.store::<[u16; 8]>().into_iter().fold(u16::MAX, u16::min)
    }
}

impl Wide for Bytes<32> {
    type Half = Bytes<16>;

    #[inline(always)]
    fn halves(self) -> [Bytes<16>; 2] {
        [Bytes(self.lane(0)), Bytes(self.lane(1))]
    }

    #[inline(always)]
    fn join(self, [low, high]: [Bytes<16>; 2]) -> Self {
        Self(cast([low.0, high.0]))
    }

    #[inline(always)]
    fn count_clear_u16(self) -> usize {
        self.store::<[u16; 16]>().into_iter().fold(16, u16::wrapping_add).into()
    }

    #[inline(always)]
    fn expand_u16(self, mut chosen: u8, words: [u8; 16]) -> Self {
        let mut lanes = [0_u32; 8];
        for &word in words.as_chunks().0 {
            if chosen == 0 {
                break;
            }
            lanes[chosen.trailing_zeros() as usize] = u16::from_le_bytes(word).into();
            chosen &= chosen - 1;
        }
        self.load(lanes)
    }

    #[inline(always)]
    fn compress_u32(self, chosen: u8, output: &mut [u32; 8]) {
        let mut count = 0;
        for index in 0..8 {
            output[count] = self.lane(index);
            count += usize::from(chosen >> index & 1);
        }
    }

    #[inline(always)]
    fn partition_u64(self, chosen: usize, others: &mut [u64; 4], picked: &mut [u64; 4]) {
        let (mut front, mut back) = (0, 4);
        for index in 0..4 {
            (others[front], picked[back - 1]) = (self.lane(index), self.lane(3 - index));
            front += !chosen >> index & 1;
            back -= chosen >> (3 - index) & 1;
        }
    }
}
