//! AVX-512, as Intel's processors have it since Ice Lake and AMD's since Zen 4.
//!
//! Earlier processors with AVX-512 lack the byte permutes, and lower their clock speed when it is
//! used, so they get AVX2. A comparison gives a mask register here. We turn that into a vector as
//! on the other paths, and the compiler removes the conversion wherever the mask is used at once.
#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;

use bytemuck::cast;

use super::register::{Backend, Line, Register};
use super::x86::{Xmm, Ymm, token};

token! {
    /// Proof of AVX-512 with BW, DQ, VL, VBMI and VBMI2, and of all that AVX2's token proves.
    Avx512, 512 bits, "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi", "avx512vbmi2",
        "avx2", "bmi1", "bmi2", "lzcnt", "popcnt";
    Ymm<true> = Ymm(_mm256_setzero_si256());
    Zmm = |_simd| Zmm(_mm512_setzero_si512());
}

#[derive(Clone, Copy)]
pub struct Zmm(__m512i);

/// Instructions in inline assembly, because the compiler would turn their intrinsics into several
/// slower ones.
macro_rules! verbatim {
    ($($instruction:ident),*) => {$(
        #[inline]
        #[target_feature(enable = "avx512bw")]
        fn $instruction(a: __m512i, b: __m512i) -> __m512i {
            let result;
            // SAFETY: AVX-512 has the instruction, which touches only these registers.
            unsafe {
                asm!(
                    concat!(stringify!($instruction), " {}, {}, {}"),
                    lateout(zmm_reg) result, in(zmm_reg) a, in(zmm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            result
        }
    )*};
}

verbatim!(vpmulhuw, vpmulhw);

impl Register for Zmm {
    type Bits = __m512i;

    binary! {
        and<L>: _ _mm512_and_si512;
        or<L>: _ _mm512_or_si512;
        xor<L>: _ _mm512_xor_si512;
        add<L>: 8 _mm512_add_epi8, 16 _mm512_add_epi16, 32 _mm512_add_epi32, _ _mm512_add_epi64;
        sub<L>: 8 _mm512_sub_epi8, 16 _mm512_sub_epi16, 32 _mm512_sub_epi32, _ _mm512_sub_epi64;
        mul<L>: 16 _mm512_mullo_epi16, _ _mm512_mullo_epi32;
        saturating_add<L>: 8 _mm512_adds_epu8, _ _mm512_adds_epu16;
        saturating_sub<L>: 8 _mm512_subs_epu8, _ _mm512_subs_epu16;
        min<L>: 8 _mm512_min_epu8, 16 _mm512_min_epu16, _ _mm512_min_epu32;
        max<L>: 8 _mm512_max_epu8, 16 _mm512_max_epu16, _ _mm512_max_epu32;
        equal<L>: 8 _mm512_cmpeq_epi8_mask then _mm512_movm_epi8,
            16 _mm512_cmpeq_epi16_mask then _mm512_movm_epi16,
            32 _mm512_cmpeq_epi32_mask then _mm512_movm_epi32,
            _ _mm512_cmpeq_epi64_mask then _mm512_movm_epi64;
        greater_signed<L>: 8 _mm512_cmpgt_epi8_mask then _mm512_movm_epi8,
            16 _mm512_cmpgt_epi16_mask then _mm512_movm_epi16,
            _ _mm512_cmpgt_epi32_mask then _mm512_movm_epi32;
    }

    binary! {
        mul_high_u16: vpmulhuw;
        mul_high_i16: vpmulhw;
        mul_fraction_i16: _mm512_mulhrs_epi16;
        saturating_add_i16: _mm512_adds_epi16;
        add_f32: _mm512_add_ps;
        sub_f32: _mm512_sub_ps;
        mul_f32: _mm512_mul_ps;
        div_f32: _mm512_div_ps;
        max_f32: _mm512_max_ps;
        min_f64: _mm512_min_epu64;
        max_f64: _mm512_max_epu64;
        unpack_low_u64: _mm512_unpacklo_epi64;
        unpack_high_u64: _mm512_unpackhi_epi64;
        shift_in: _mm512_alignr_epi8::<15>;
        shuffle: _mm512_shuffle_epi8;
    }

    load_and_store!();

    intrinsics! {
        fn splat<L>(self, lane: L) -> Self {
            let lane: u64 = lane.into();
            Self(match L::BITS {
                8 => _mm512_set1_epi8(lane as i8),
                16 => _mm512_set1_epi16(lane as i16),
                32 => _mm512_set1_epi32(lane as i32),
                _ => _mm512_set1_epi64(lane as i64),
            })
        }
        fn and_not<L>(self, other: Self) -> Self { Self(_mm512_andnot_si512(other.0, self.0)) }
        fn select<L>(self, set: Self, clear: Self) -> Self {
            Self(match L::BITS {
                8 => _mm512_mask_blend_epi8(_mm512_movepi8_mask(self.0), clear.0, set.0),
                16 => _mm512_mask_blend_epi16(_mm512_movepi16_mask(self.0), clear.0, set.0),
                32 => _mm512_mask_blend_epi32(_mm512_movepi32_mask(self.0), clear.0, set.0),
                _ => _mm512_mask_blend_epi64(_mm512_movepi64_mask(self.0), clear.0, set.0),
            })
        }
        fn bitmask<L>(self) -> u32 {
            match L::BITS {
                32 => _mm512_movepi32_mask(self.0).into(),
                _ => _mm512_movepi64_mask(self.0).into(),
            }
        }
        fn shift_left<L>(self, bits: u32) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            Self(match L::BITS {
                16 => _mm512_sll_epi16(self.0, bits),
                32 => _mm512_sll_epi32(self.0, bits),
                _ => _mm512_sll_epi64(self.0, bits),
            })
        }
        fn shift_right<L>(self, bits: u32) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            Self(match L::BITS {
                16 => _mm512_srl_epi16(self.0, bits),
                32 => _mm512_srl_epi32(self.0, bits),
                _ => _mm512_srl_epi64(self.0, bits),
            })
        }
        fn greater_f64(self, other: Self) -> Self {
            Self(_mm512_movm_epi64(_mm512_cmpgt_epi64_mask(self.0, other.0)))
        }
        fn i32_to_f32(self) -> Self { Self(cast(_mm512_cvtepi32_ps(self.0))) }
        fn interleave(self, other: Self) -> [Self; 2] {
            [Self(_mm512_unpacklo_epi8(self.0, other.0)), Self(_mm512_unpackhi_epi8(self.0, other.0))]
        }
    }
}

impl Line for Zmm {
    type Half = Ymm<true>;

    intrinsics! {
        fn halves(self) -> [Ymm<true>; 2] {
            [Ymm(_mm512_castsi512_si256(self.0)), Ymm(_mm512_extracti64x4_epi64::<1>(self.0))]
        }
        fn join(self, halves: [Ymm<true>; 2]) -> Self {
            Self(_mm512_inserti64x4::<1>(_mm512_castsi256_si512(halves[0].0), halves[1].0))
        }
        fn byte_mask(self) -> u64 { _mm512_movepi8_mask(self.0) }
        // These compress into a register and store it whole. Zen 4 is very slow to compress into
        // memory, and the zeroing forms have a false dependency on their destination.
        fn compress_u32(self, chosen: u16, output: &mut [u32; 16]) -> () {
            *output = cast(_mm512_mask_compress_epi32(self.0, chosen, self.0));
        }
        fn compress_u8(self, chosen: u64) -> Option<Self> {
            Some(Self(_mm512_mask_compress_epi8(self.0, chosen, self.0)))
        }
        fn merge_u8(self, ones: Self, chosen: u64) -> Option<Self> {
            let zeros = _mm512_mask_expand_epi8(self.0, !chosen, self.0);
            Some(Self(_mm512_mask_expand_epi8(zeros, chosen, ones.0)))
        }
        fn translate_u8(self, table: &[u8; 256]) -> Option<Self> {
            let [a, b, c, d]: [__m512i; 4] = cast(*table);
            let low = Self(_mm512_permutex2var_epi8(a, self.0, b));
            Some(self.select::<u8>(Self(_mm512_permutex2var_epi8(c, self.0, d)), low))
        }
    }
}
