//! Vectors of integers, and their lane-wise operations.
//!
//! An operation that some processor lacks for a width of lane does not compile for that width.

use std::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

use crate::backend::register::{Backend, Register};
use crate::lane::Lane;
use crate::shapes::{Fits, Shape};

/// `N` lanes of type `L` in the registers of `S`. [`Simd::load`](crate::Simd::load) and
/// [`Simd::splat`](crate::Simd::splat) make one.
///
/// A *mask* is a vector whose lanes are each all ones or all zeros, as comparisons give.
#[derive(Clone, Copy)]
pub struct Vector<S: Backend, L: Lane, const N: usize>(pub(crate) <[L; N] as Fits>::Register<S>)
where
    [L; N]: Shape;

macro_rules! names {
    ($($name:ident = [$lane:ty; $count:literal],)*) => {$(
        #[doc = concat!($count, " lanes of `", stringify!($lane), "`.")]
        pub type $name<S> = Vector<S, $lane, $count>;
    )*};
}

names! {
    U8x16 = [u8; 16], U16x8 = [u16; 8],
    U8x32 = [u8; 32], U16x16 = [u16; 16], U32x8 = [u32; 8], U64x4 = [u64; 4],
    U8x64 = [u8; 64], U32x16 = [u32; 16],
}

macro_rules! binary {
    ($($(#[$doc:meta])* $name:ident = $operation:ident, up to $bits:literal;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self, other: Self) -> Self {
            const { assert!(L::BITS <= $bits, "the lanes are too wide for this operation") };
            Self(self.0.$operation::<L>(other.0))
        }
    )*};
}

impl<S: Backend, L: Lane, const N: usize> Vector<S, L, N>
where
    [L; N]: Shape,
{
    /// The lanes.
    #[inline(always)]
    pub fn to_array(self) -> [L; N] {
        self.0.store()
    }

    /// Lane 0.
    #[inline(always)]
    pub fn first(self) -> L {
        self.to_array()[0]
    }

    /// Lane 0 in every lane.
    #[inline(always)]
    pub fn splat_first(self) -> Self {
        Self(self.0.splat(self.first()))
    }

    /// The vector cut into `K` shorter ones. Undoes [`Simd::join`](crate::Simd::join).
    #[inline(always)]
    pub fn split<const K: usize, const M: usize>(self, simd: S) -> [Vector<S, L, M>; K]
    where
        [L; M]: Shape,
    {
        const { assert!(K * M == N, "the parts must make up the whole") };
        let mut parts = [Vector(<[L; M]>::zeros(simd)); K];
        for (index, part) in parts.iter_mut().enumerate() {
            let first = index * <[L; M]>::PIECES;
            part.0 = <[L; M]>::assemble(
                simd,
                #[inline(always)]
                |at| <[L; N]>::piece(self.0, first + at),
            );
        }
        parts
    }

    binary! {
        /// The sums, wrapped around.
        wrapping_add = add, up to 64;
        /// The differences, wrapped around.
        wrapping_sub = sub, up to 64;
        /// The saturating sums. For lanes of 8 or 16 bits.
        saturating_add = saturating_add, up to 16;
        /// The saturating differences. For lanes of 8 or 16 bits.
        saturating_sub = saturating_sub, up to 16;
        /// The lesser of each pair. For lanes of up to 32 bits.
        min = min, up to 32;
        /// The greater of each pair. For lanes of up to 32 bits.
        max = max, up to 32;
        /// `self & !other`.
        and_not = and_not, up to 64;
        /// The mask of the lanes that are equal.
        equal = equal, up to 64;
        /// The mask of the lanes that are greater as signed numbers, the only order in which x86
        /// compares. For lanes of up to 32 bits.
        greater_signed = greater_signed, up to 32;
    }

    /// The products, wrapped around. For lanes of 16 or 32 bits.
    #[inline(always)]
    pub fn wrapping_mul(self, other: Self) -> Self {
        const { assert!(L::BITS == 16 || L::BITS == 32, "these lanes do not multiply") };
        Self(self.0.mul::<L>(other.0))
    }

    /// With `self` as a mask, takes the lanes of `set` where it is set, and those of `clear`
    /// elsewhere.
    #[inline(always)]
    pub fn select(self, set: Self, clear: Self) -> Self {
        Self(self.0.select::<L>(set.0, clear.0))
    }

    /// For a mask, bit `i` says whether lane `i` is set. For up to 32 lanes that are not 16 bits
    /// wide.
    #[inline(always)]
    pub fn bitmask(self) -> u32 {
        const { assert!(L::BITS != 16 && N <= 32, "these lanes have no bitmask") };
        self.0.bitmask::<L>()
    }
}

macro_rules! operators {
    ($($operator:ident<$right:ty> $method:ident = |$a:ident, $b:ident| $result:expr;)*) => {$(
        impl<S: Backend, L: Lane, const N: usize> $operator<$right> for Vector<S, L, N>
        where
            [L; N]: Shape,
        {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $right) -> Self {
                let $a = self.0;
                Self($result)
            }
        }
    )*};
}

operators! {
    BitAnd<Self> bitand = |a, b| a.and::<L>(b.0);
    BitOr<Self> bitor = |a, b| a.or::<L>(b.0);
    BitXor<Self> bitxor = |a, b| a.xor::<L>(b.0);
    Shl<u32> shl = |a, bits| a.shift_left::<L>(shift_count::<L>(bits));
    Shr<u32> shr = |a, bits| a.shift_right::<L>(shift_count::<L>(bits));
}

/// Processors disagree on shift counts of the lane's width or more, so counts are reduced modulo
/// that width.
#[inline(always)]
fn shift_count<L: Lane>(bits: u32) -> u32 {
    const { assert!(L::BITS > 8, "lanes of 8 bits do not shift") };
    bits % L::BITS
}
