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
