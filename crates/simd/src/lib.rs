//! Vector code that is written once, and compiled for AVX-512, AVX2, SSE4.1, NEON, WebAssembly's
//! SIMD and plain Rust.
//!
//! A *kernel* is a function that is generic over [`Simd`], a token which proves that the processor
//! has a set of instructions. The token makes [`Vector`]s and [`F32x8`]s. [`dispatch!`] compiles a
//! kernel for each [`Path`] of the target and takes the best at run time. Every operation gives
//! the same bits on every path, and [`compare_paths`] tests that a kernel does.
//!
//! ```
//! use simd::Simd;
//!
//! #[inline(always)]
//! fn count(simd: impl Simd, chunks: &[[u8; 32]], byte: u8) -> u32 {
//!     let mut total = 0;
//!     for &chunk in chunks {
//!         total += simd.load(chunk).equal(simd.splat(byte)).bitmask().count_ones();
//!     }
//!     total
//! }
//!
//! let chunks = [*b"ABRACADABRA! ABRACADABRA! ABRACA"; 2];
//! let found = simd::compare_paths(|| simd::dispatch!(|simd| count(simd, &chunks, b'A')));
//! assert_eq!(found, 26);
//! ```
//!
//! A function is compiled with its caller's target features only if it is inlined. So mark a
//! kernel, and every function that it passes a vector to, `#[inline(always)]`, and prefer loops to
//! `map` and `fold`. A function that must not be inlined wraps its body in [`Simd::enable`].
//!
//! A vector has 16, 32 or 64 bytes, and takes several registers where those are narrower. The design
//! follows the `Vector` trait of the memchr crate, with tokens in place of its `unsafe` methods.

mod backend;
mod bytes;
mod floats;
mod lane;
pub mod machine;
mod path;
mod shapes;
mod shuffles;
mod token;
mod vector;

#[cfg(target_arch = "x86_64")]
pub use backend::avx512::Avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
pub use backend::neon::Neon;
pub use backend::portable::Portable;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub use backend::wasm::Simd128;
#[cfg(target_arch = "x86_64")]
pub use backend::x86::{Avx2, Sse41};
pub use bytes::{SPLIT_BYTES, Window};
pub use floats::F32x8;
pub use lane::Lane;
pub use path::{Path, Width, compare_paths, restrict};
pub use shapes::Shape;
pub use token::Simd;
pub use vector::{U8x16, U8x32, U8x64, U16x8, U16x16, U32x8, U32x16, U64x4, Vector};
