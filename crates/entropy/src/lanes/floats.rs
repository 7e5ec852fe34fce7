//! Eight floating-point lanes. Each operation is one IEEE operation per lane, or a fixed sequence
//! of them, so every processor computes the same bits.

use std::ops::{Add, Div, Mul, Sub};

/// Eight numbers at rest.
pub(crate) type Eight = [f32; 8];

/// Two pairs of numbers, which [`Lanes::unzip`](super::Lanes::unzip) deals to two vectors.
pub(crate) type Four = [f32; 4];

/// Eight numbers in a register. [`Lanes::load`](super::Lanes::load) makes them.
pub(crate) trait Floats:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn store(self) -> Eight;

    /// The bits of each lane, read as an integer: a straight-line logarithm, scaled and shifted.
    fn bits_as_number(self) -> Self;

    /// The lanes without their signs.
    fn magnitude(self) -> Self;

    /// `((0 + 4) + (2 + 6)) + ((1 + 5) + (3 + 7))`, in that order.
    fn total(self) -> f32;

    /// Undoes [`Lanes::unzip`](super::Lanes::unzip).
    fn zip(self, second: Self) -> [Four; 4];
}

#[derive(Clone, Copy)]
pub(crate) struct PortableFloats(pub(super) Eight);

macro_rules! lane_wise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for PortableFloats {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..8 {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )*};
}

lane_wise!(Add add, Sub sub, Mul mul, Div div);

impl Floats for PortableFloats {
    #[inline(always)]
    fn store(self) -> Eight {
        self.0
    }

    #[inline(always)]
    fn bits_as_number(self) -> Self {
        Self(self.0.map(|lane| lane.to_bits() as i32 as f32))
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        Self(self.0.map(f32::abs))
    }

    #[inline(always)]
    fn total(self) -> f32 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    fn zip(self, second: Self) -> [Four; 4] {
        [0, 2, 4, 6].map(|at| [self.0[at], self.0[at + 1], second.0[at], second.0[at + 1]])
    }
}
