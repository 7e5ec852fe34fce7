//! Vectors of floating-point numbers.

use std::ops::{Add, Div, Mul, Sub};

use crate::backend::register::{Backend, Register, Wide};
use crate::vector::{U32x8, Vector};

/// Eight lanes of `f32`. [`Simd::floats`](crate::Simd::floats) makes them.
///
/// Each operation is one IEEE 754 operation a lane, or a fixed sequence of them, and none is ever
/// fused. So every processor computes the same bits, unless the result is a NaN.
#[derive(Clone, Copy)]
pub struct F32x8<S: Backend>(pub(crate) S::Wide);

macro_rules! operators {
    ($($operator:ident $method:ident = $operation:ident),*) => {$(
        impl<S: Backend> $operator for F32x8<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$operation(other.0))
            }
        }
    )*};
}

operators!(Add add = add_f32, Sub sub = sub_f32, Mul mul = mul_f32, Div div = div_f32);

impl<S: Backend> F32x8<S> {
    /// The lanes.
    #[inline(always)]
    pub fn to_array(self) -> [f32; 8] {
        self.0.store()
    }

    /// The bits of each lane.
    #[inline(always)]
    pub fn to_bits(self) -> U32x8<S> {
        Vector(self.0)
    }

    /// The numbers that have these bits.
    #[inline(always)]
    pub fn from_bits(bits: U32x8<S>) -> Self {
        Self(bits.0)
    }

    /// The nearest numbers to the lanes, which are read as `i32`.
    #[inline(always)]
    pub fn from_signed(integers: U32x8<S>) -> Self {
        Self(integers.0.i32_to_f32())
    }

    /// The lanes without their signs.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.and::<u32>(self.0.splat(u32::MAX >> 1)))
    }

    /// `self` where it is greater, and `other` elsewhere.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max_f32(other.0))
    }

    /// The sum of the lanes: `((0 + 4) + (2 + 6)) + ((1 + 5) + (3 + 7))`, in that order.
    #[inline(always)]
    pub fn total(self) -> f32 {
        if S::BITS == 0 {
            let [a, b, c, d, e, f, g, h] = self.to_array();
            return ((a + e) + (c + g)) + ((b + f) + (d + h));
        }
        let [low, high] = self.0.halves();
        let four = low.add_f32(high);
        let two: [f32; 4] = four.add_f32(four.unpack_high_u64(four)).store();
        two[0] + two[1]
    }

    /// Undoes [`Simd::unzip`](crate::Simd::unzip).
    #[inline(always)]
    pub fn zip(self, second: Self) -> [[f32; 4]; 4] {
        if S::BITS == 0 {
            let (a, b) = (self.to_array(), second.to_array());
            return [0, 2, 4, 6].map(|at| [a[at], a[at + 1], b[at], b[at + 1]]);
        }
        let [a, c] = self.0.unpack_low_u64(second.0).halves();
        let [b, d] = self.0.unpack_high_u64(second.0).halves();
        [a.store(), b.store(), c.store(), d.store()]
    }
}
