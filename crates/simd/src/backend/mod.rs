//! What a set of instructions must supply. The public vector types document the operations.
//!
//! Invariant: a register can only be made from a token or from another register, so holding one
//! proves that the processor has its instructions. That is the safety argument of every back end.
//! An operation is never asked for a lane width that its public form rules out.

/// Defines methods whose bodies are intrinsics.
#[allow(unused_macros, reason = "some targets have only the portable path")]
macro_rules! intrinsics {
    ($(fn $name:ident $(<$lane:ident>)? ($($parameter:tt)*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        #[allow(unsafe_code, unused_unsafe)]
        fn $name $(<$lane: $crate::lane::Lane>)? ($($parameter)*) -> $output {
            // SAFETY: `self` proves that the instructions exist, and none of them takes a pointer.
            unsafe { $body }
        }
    )*};
}

/// Defines `load` and `store` for a register that wraps its bits.
macro_rules! load_and_store {
    () => {
        #[inline(always)]
        fn load<A: bytemuck::Pod>(self, lanes: A) -> Self {
            Self(cast(lanes))
        }

        #[inline(always)]
        fn store<A: bytemuck::Pod>(self) -> A {
            cast(self.0)
        }
    };
}

/// Defines methods of two registers. Each row names a method and its instruction, or one for each
/// width of lane. An AVX-512 comparison also names the instruction that turns its mask into a vector.
#[allow(unused_macros, reason = "some targets have only the portable path")]
macro_rules! binary {
    ($($name:ident<L>: $($bits:tt $instruction:ident $(then $spread:ident)?),*;)*) => {
        intrinsics! {$(
            fn $name<L>(self, other: Self) -> Self {
                Self(match L::BITS {
                    $($bits => cast($($spread)?($instruction(cast(self.0), cast(other.0))))),*
                })
            }
        )*}
    };
    ($($name:ident: $instruction:expr;)*) => {
        intrinsics! {$(
            fn $name(self, other: Self) -> Self {
                Self(cast($instruction(cast(self.0), cast(other.0))))
            }
        )*}
    };
}

/// Defines the token of a 128-bit instruction set that is known at compile time to be present.
#[allow(unused_macros, reason = "only ARM and WebAssembly have such a token")]
macro_rules! static_token {
    ($(#[$doc:meta])* $token:ident, $register:ty = $zeros:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $token(pub(crate) ());

        impl Backend for $token {
            type Narrow = $register;
            type Wide = Pair<$register>;
            type Line = Pair<Self::Wide>;
            const BITS: u32 = 128;

            intrinsics! {
                fn narrow(self) -> Self::Narrow { $zeros }
                fn wide(self) -> Self::Wide { Pair(self.narrow(), self.narrow()) }
                fn line(self) -> Self::Line { Pair(self.wide(), self.wide()) }
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
pub mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
pub mod neon;
mod pair;
pub mod portable;
pub mod register;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub mod wasm;
#[cfg(target_arch = "x86_64")]
pub mod x86;
