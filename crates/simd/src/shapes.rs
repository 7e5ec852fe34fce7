//! Which register holds each array of lanes, and how it is made of pieces of 16 bytes.

use bytemuck::Pod;

use crate::backend::register::{Backend, Line, Register, Wide};

/// The arrays that make a vector: those of 16, 32 or 64 bytes.
pub trait Shape: Fits {}

/// Seals [`Shape`].
pub trait Fits: Pod {
    type Register<S: Backend>: Register;
    const PIECES: usize = size_of::<Self>() / 16;

    fn zeros<S: Backend>(simd: S) -> Self::Register<S>;
    fn piece<S: Backend>(register: Self::Register<S>, index: usize) -> S::Narrow;
    fn assemble<S: Backend>(simd: S, piece: impl Fn(usize) -> S::Narrow) -> Self::Register<S>;
}

macro_rules! shapes {
    (
        $register:ident by $zeros:ident: $($array:ty),*;
        |$whole:ident, $index:ident| $cut:expr;
        |$simd:ident, $piece:ident| $joined:expr;
    ) => {$(
        impl Shape for $array {}

        impl Fits for $array {
            type Register<S: Backend> = S::$register;

            #[inline(always)]
            fn zeros<S: Backend>(simd: S) -> S::$register {
                simd.$zeros()
            }

            #[inline(always)]
            fn piece<S: Backend>($whole: S::$register, $index: usize) -> S::Narrow {
                $cut
            }

            #[inline(always)]
            fn assemble<S: Backend>($simd: S, $piece: impl Fn(usize) -> S::Narrow) -> S::$register {
                $joined
            }
        }
    )*};
}

shapes! {
    Narrow by narrow: [u8; 16], [u16; 8], [u32; 4];
    |whole, _index| whole;
    |_simd, piece| piece(0);
}

shapes! {
    Wide by wide: [u8; 32], [u16; 16], [u32; 8], [u64; 4];
    |whole, index| whole.halves()[index];
    |simd, piece| simd.wide().join([piece(0), piece(1)]);
}

shapes! {
    Line by line: [u8; 64], [u16; 32], [u32; 16], [u64; 8];
    |whole, index| whole.halves()[index / 2].halves()[index % 2];
    |simd, piece| {
        let (low, high) = ([piece(0), piece(1)], [piece(2), piece(3)]);
        simd.line().join([simd.wide().join(low), simd.wide().join(high)])
    };
}
