//! The token that kernels are generic over.

use crate::backend::register::{Backend, Register, Wide};
use crate::bytes::{self, Window};
use crate::floats::F32x8;
use crate::lane::Lane;
use crate::shapes::{Fits, Shape};
use crate::vector::{U32x8, Vector};

/// Proof that the processor has a set of instructions, and the source of its vectors.
pub trait Simd: Backend {
    /// Whether vectors are emulated. If so, a kernel that relies on shuffles is faster as scalar
    /// code.
    const IS_PORTABLE: bool = Self::BITS == 0;

    /// Whether 32 bytes fit one register.
    const IS_WIDE: bool = Self::BITS >= 256;

    /// Whether 64 bytes fit one register.
    const IS_WIDEST: bool = Self::BITS >= 512;

    /// Calls `body`, an `#[inline(always)]` closure, with this token's target features enabled.
    #[inline(always)]
    fn enable<T>(self, body: impl FnOnce() -> T) -> T {
        self.with_instructions(body)
    }

    /// A vector of `lanes`.
    #[inline(always)]
    fn load<L: Lane, const N: usize>(self, lanes: [L; N]) -> Vector<Self, L, N>
    where
        [L; N]: Shape,
    {
        Vector(<[L; N]>::zeros(self).load(lanes))
    }

    /// A vector with `lane` in every lane.
    #[inline(always)]
    fn splat<L: Lane, const N: usize>(self, lane: L) -> Vector<Self, L, N>
    where
        [L; N]: Shape,
    {
        Vector(<[L; N]>::zeros(self).splat(lane))
    }

    /// The lanes of all `parts` in one vector.
    #[inline(always)]
    fn join<L: Lane, const K: usize, const M: usize, const N: usize>(
        self,
        parts: [Vector<Self, L, M>; K],
    ) -> Vector<Self, L, N>
    where
        [L; M]: Shape,
        [L; N]: Shape,
    {
        const { assert!(K * M == N, "the parts must make up the whole") };
        let each = <[L; M]>::PIECES;
        Vector(<[L; N]>::assemble(
            self,
            #[inline(always)]
            |at| <[L; M]>::piece(parts[at / each].0, at % each),
        ))
    }

    /// A vector of `numbers`.
    #[inline(always)]
    fn floats(self, numbers: [f32; 8]) -> F32x8<Self> {
        F32x8(self.wide().load(numbers))
    }

    /// A vector with `number` in every lane.
    #[inline(always)]
    fn splat_float(self, number: f32) -> F32x8<Self> {
        F32x8(self.wide().splat(number.to_bits()))
    }

    /// The first two numbers of each row, and the last two of each.
    #[inline(always)]
    fn unzip(self, [a, b, c, d]: [[f32; 4]; 4]) -> [F32x8<Self>; 2] {
        if Self::IS_PORTABLE {
            return [
                self.floats([a[0], a[1], b[0], b[1], c[0], c[1], d[0], d[1]]),
                self.floats([a[2], a[3], b[2], b[3], c[2], c[3], d[2], d[3]]),
            ];
        }
        let even = self.wide().join([self.narrow().load(a), self.narrow().load(c)]);
        let odd = self.wide().join([self.narrow().load(b), self.narrow().load(d)]);
        [F32x8(even.unpack_low_u64(odd)), F32x8(even.unpack_high_u64(odd))]
    }

    /// 257 times each of `bytes`, which is the byte in both halves of its lane.
    #[inline(always)]
    fn double<const N: usize>(self, bytes: Vector<Self, u8, N>) -> Vector<Self, u16, N>
    where
        [u8; N]: Shape,
        [u16; N]: Shape,
    {
        Vector(<[u16; N]>::assemble(
            self,
            #[inline(always)]
            |at| {
                let piece = <[u8; N]>::piece(bytes.0, at / 2);
                piece.interleave(piece)[at % 2]
            },
        ))
    }

    /// Spreads the first little-endian 16-bit words of `words`, in order, over the lanes whose bits
    /// are set in `chosen`. The other lanes are zero.
    #[inline(always)]
    fn expand(self, chosen: u8, words: [u8; 16]) -> U32x8<Self> {
        Vector(self.wide().expand_u16(chosen, words))
    }

    /// Bit `i` says whether `bytes[i]` differs from `bytes[i + 1]`.
    #[inline(always)]
    fn changes(self, bytes: &[u8; 65]) -> u64 {
        let from = |at: usize| *bytes[at..].first_chunk::<64>().expect("1 + 64 bytes fit");
        !self.load(from(0)).equal(self.load(from(1))).long_bitmask()
    }

    /// Writes `first` plus the place of each set bit to the front of `list`, in ascending order, and
    /// returns their number. Paths differ on what the rest of `list` then holds.
    #[inline(always)]
    fn list_ones(self, bits: u64, first: u32, list: &mut [u32; 64]) -> usize {
        bytes::list_ones(self, bits, first, list)
    }

    /// Replaces each of `bytes` with its entry in `table`.
    #[inline(always)]
    fn translate(self, table: &[u8; 256], bytes: &mut [u8]) {
        bytes::translate(self, table, bytes);
    }

    /// A stable partition of the first [`SPLIT_BYTES`](crate::SPLIT_BYTES) of `bytes`. Those whose
    /// bit in `bits` is 0 go to the front of the first side, and the others to that of the second.
    /// Paths differ on what follows them there.
    #[inline(always)]
    fn split_bytes(self, bits: u64, bytes: &Window, sides: [&mut Window; 2]) {
        bytes::split(self, bits, bytes, sides);
    }

    /// Undoes [`split_bytes`](Self::split_bytes). Paths differ on what the rest of `bytes` then holds.
    #[inline(always)]
    fn merge_bytes(self, bits: u64, sides: [&Window; 2], bytes: &mut Window) {
        bytes::merge(self, bits, sides, bytes);
    }
}

impl<S: Backend> Simd for S {}
