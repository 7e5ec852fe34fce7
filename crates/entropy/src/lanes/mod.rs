//! The few vector operations that the coders need, in portable form and for AVX2.
//!
//! The provided methods of [`Lanes`] define the results; a processor's version only overrides them.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod floats;

use std::array::from_fn;

use floats::PortableFloats;
pub(crate) use floats::{Eight, Floats, Four};

/// Sixteen 16-bit lanes: one AVX2 register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(32))]
pub(crate) struct Words(pub(crate) [u16; 16]);

impl Words {
    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u16, u16) -> u16) -> Self {
        Self(from_fn(|lane| combine(self.0[lane], other.0[lane])))
    }
}

/// A token for a set of instructions that this processor has.
pub(crate) trait Lanes: Copy {
    type Floats: Floats;

    fn load(self, numbers: Eight) -> Self::Floats;

    #[inline(always)]
    fn splat(self, number: f32) -> Self::Floats {
        self.load([number; 8])
    }

    /// The first pairs of the four, and their second pairs.
    #[inline(always)]
    fn unzip(self, [a, b, c, d]: [Four; 4]) -> [Self::Floats; 2] {
        [0, 2].map(|at| {
            self.load([a[at], a[at + 1], b[at], b[at + 1], c[at], c[at + 1], d[at], d[at + 1]])
        })
    }

    /// The high halves of the products.
    #[inline(always)]
    fn scale(self, a: Words, b: Words) -> Words {
        a.zip(b, |a, b| ((u32::from(a) * u32::from(b)) >> 16) as u16)
    }

    #[inline(always)]
    fn saturating_add(self, a: Words, b: Words) -> Words {
        a.zip(b, u16::saturating_add)
    }

    #[inline(always)]
    fn wrapping_sub(self, a: Words, b: Words) -> Words {
        a.zip(b, u16::wrapping_sub)
    }

    #[inline(always)]
    fn and(self, a: Words, b: Words) -> Words {
        a.zip(b, |a, b| a & b)
    }

    /// Lane 0 in every lane.
    #[inline(always)]
    fn spread_first(self, words: Words) -> Words {
        Words([words.0[0]; 16])
    }

    /// The number of lanes that are at most `value`. The lanes ascend, and all is below 2^15.
    #[inline(always)]
    fn count_at_most(self, words: Words, value: u16) -> usize {
        words.0.iter().map(|&word| u16::from(word as i16 <= value as i16)).sum::<u16>().into()
    }

    /// Bit `i` is set if `bytes[i]` differs from `bytes[i + 1]`.
    #[inline(always)]
    fn changes(self, bytes: &[u8; 65]) -> u64 {
        let differs: [u8; 64] = from_fn(|at| u8::from(bytes[at] != bytes[at + 1]));
        // The product gathers the low bits of eight bytes in its top byte.
        let gather =
            |bytes| (u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        u64::from_le_bytes(from_fn(|at| gather(differs.as_chunks().0[at])))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Lanes for Portable {
    type Floats = PortableFloats;

    #[inline(always)]
    fn load(self, numbers: Eight) -> PortableFloats {
        PortableFloats(numbers)
    }
}

/// Work that is compiled once for each set of instructions.
pub(crate) trait Kernel {
    type Output;

    /// Mark it `#[inline(always)]`, so that it takes on the caller's instruction set.
    fn run(self, lanes: impl Lanes) -> Self::Output;
}

/// Runs `kernel` with the best instructions at hand.
pub(crate) fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = avx2::Avx2::detect() {
        return avx2.run(kernel);
    }
    kernel.run(Portable)
}
