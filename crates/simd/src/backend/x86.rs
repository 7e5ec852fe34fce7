//! Registers of 16 and 32 bytes on x86-64. One table serves both sizes, since their instructions
//! differ only in their prefixes.
#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;

use bytemuck::cast;

use super::pair::{Half, Pair};
use super::register::{Backend, EXPANSIONS, Narrow, Register, Wide, moves_to_back};

static U32_TO_BACK: [[u8; 8]; 256] = moves_to_back();
static U64_TO_BACK: [[u32; 8]; 16] = {
    let (narrow, mut wide, mut step) = (moves_to_back::<16, 8>(), [[0; 8]; 16], 0);
    while step < 16 * 8 {
        wide[step / 8][step % 8] = narrow[step / 8][step % 8] as u32;
        step += 1;
    }
    wide
};

/// Defines a token, which proves the features that are listed.
macro_rules! token {
    (
        $(#[$doc:meta])* $token:ident, $bits:literal bits, $($feature:tt),*;
        $wide:ty = $wide_zeros:expr;
        $line:ty = |$simd:ident| $line_zeros:expr;
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $token(());

        impl $token {
            pub(crate) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }
        }

        impl Backend for $token {
            type Narrow = Xmm;
            type Wide = $wide;
            type Line = $line;
            const BITS: u32 = $bits;

            intrinsics! {
                fn narrow(self) -> Xmm { Xmm(_mm_setzero_si128()) }
                fn wide(self) -> $wide { $wide_zeros }
                fn line(self) -> $line { let $simd = self; $line_zeros }
            }

            #[inline(always)]
            fn with_instructions<T>(self, body: impl FnOnce() -> T) -> T {
                #[inline]
                $(#[target_feature(enable = $feature)])*
                fn enabled<T>(body: impl FnOnce() -> T) -> T {
                    body()
                }
                // SAFETY: only `detect` makes a token, and it checks for the same features.
                unsafe { enabled(body) }
            }
        }
    };
}

pub(super) use token;

token! {
    /// Proof of SSE4.1 and POPCNT.
    Sse41, 128 bits, "sse4.1", "popcnt";
    Pair<Xmm> = Pair(Xmm(_mm_setzero_si128()), Xmm(_mm_setzero_si128()));
    Pair<Pair<Xmm>> = |simd| Pair(simd.wide(), simd.wide());
}

token! {
    /// Proof of AVX2, BMI1, BMI2, LZCNT and POPCNT.
    Avx2, 256 bits, "avx2", "bmi1", "bmi2", "lzcnt", "popcnt";
    Ymm<false> = Ymm(_mm256_setzero_si256());
    Pair<Ymm<false>> = |simd| Pair(simd.wide(), simd.wide());
}

#[derive(Clone, Copy)]
pub struct Xmm(pub(super) __m128i);

/// AVX-512 adds instructions for these registers, and sixteen more of them.
#[derive(Clone, Copy)]
pub struct Ymm<const HAS_AVX512: bool>(pub(super) __m256i);

/// Instructions in inline assembly. The compiler treats their intrinsics as plain arithmetic, and
/// turns a chain of them into 32-bit lanes and several times as many instructions.
macro_rules! verbatim {
    ($($sse:ident, $avx:ident, $avx512:ident;)*) => {$(
        #[inline(always)]
        fn $sse(mut a: __m128i, b: __m128i) -> __m128i {
            // SAFETY: all of x86-64 has the instruction, which touches only these registers.
            unsafe {
                asm!(
                    concat!(stringify!($sse), " {}, {}"), inout(xmm_reg) a, in(xmm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            a
        }

        #[inline]
        #[target_feature(enable = "avx2")]
        fn $avx(a: __m256i, b: __m256i) -> __m256i {
            let result;
            // SAFETY: AVX2 has the instruction, which touches only these registers.
            unsafe {
                asm!(
                    concat!(stringify!($avx), " {}, {}, {}"),
                    lateout(ymm_reg) result, in(ymm_reg) a, in(ymm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            result
        }

        #[inline]
        #[target_feature(enable = "avx512bw,avx512vl")]
        fn $avx512(a: __m256i, b: __m256i) -> __m256i {
            let result;
            // SAFETY: as above. Only the class `zmm_reg` has all 32 registers.
            unsafe {
                asm!(
                    concat!(stringify!($avx), " {:y}, {:y}, {:y}"),
                    lateout(zmm_reg) result, in(zmm_reg) a, in(zmm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            result
        }
    )*};
}

verbatim! {
    pmulhuw, vpmulhuw, any_vpmulhuw;
    pmulhw, vpmulhw, any_vpmulhw;
}

/// Each row names a method, and then its SSE and AVX2 instructions: one pair for all lanes, or one
/// for each width of lane. `$pick` keeps one of a pair, or a third that AVX-512 prefers.
macro_rules! register {
    ($register:ty, $bits:ty, $pick:ident) => {
        impl Register for $register {
            type Bits = $bits;

            register!(@by_width $pick
                and: _ _mm_and_si128 _mm256_and_si256;
                or: _ _mm_or_si128 _mm256_or_si256;
                xor: _ _mm_xor_si128 _mm256_xor_si256;
                add: 8 _mm_add_epi8 _mm256_add_epi8, 16 _mm_add_epi16 _mm256_add_epi16,
                    32 _mm_add_epi32 _mm256_add_epi32, _ _mm_add_epi64 _mm256_add_epi64;
                sub: 8 _mm_sub_epi8 _mm256_sub_epi8, 16 _mm_sub_epi16 _mm256_sub_epi16,
                    32 _mm_sub_epi32 _mm256_sub_epi32, _ _mm_sub_epi64 _mm256_sub_epi64;
                mul: 16 _mm_mullo_epi16 _mm256_mullo_epi16, _ _mm_mullo_epi32 _mm256_mullo_epi32;
                saturating_add: 8 _mm_adds_epu8 _mm256_adds_epu8, _ _mm_adds_epu16 _mm256_adds_epu16;
                saturating_sub: 8 _mm_subs_epu8 _mm256_subs_epu8, _ _mm_subs_epu16 _mm256_subs_epu16;
                min: 8 _mm_min_epu8 _mm256_min_epu8, 16 _mm_min_epu16 _mm256_min_epu16,
                    _ _mm_min_epu32 _mm256_min_epu32;
                max: 8 _mm_max_epu8 _mm256_max_epu8, 16 _mm_max_epu16 _mm256_max_epu16,
                    _ _mm_max_epu32 _mm256_max_epu32;
                equal: 8 _mm_cmpeq_epi8 _mm256_cmpeq_epi8, 16 _mm_cmpeq_epi16 _mm256_cmpeq_epi16,
                    32 _mm_cmpeq_epi32 _mm256_cmpeq_epi32, _ _mm_cmpeq_epi64 _mm256_cmpeq_epi64;
                greater_signed: 8 _mm_cmpgt_epi8 _mm256_cmpgt_epi8,
                    16 _mm_cmpgt_epi16 _mm256_cmpgt_epi16, _ _mm_cmpgt_epi32 _mm256_cmpgt_epi32;
            );
            register!(@plain $pick
                mul_high_u16: pmulhuw, vpmulhuw, any_vpmulhuw;
                mul_high_i16: pmulhw, vpmulhw, any_vpmulhw;
                mul_fraction_i16: _mm_mulhrs_epi16, _mm256_mulhrs_epi16;
                saturating_add_i16: _mm_adds_epi16, _mm256_adds_epi16;
                add_f32: _mm_add_ps, _mm256_add_ps;
                sub_f32: _mm_sub_ps, _mm256_sub_ps;
                mul_f32: _mm_mul_ps, _mm256_mul_ps;
                div_f32: _mm_div_ps, _mm256_div_ps;
                max_f32: _mm_max_ps, _mm256_max_ps;
                min_f64: _mm_min_pd, _mm256_min_pd, _mm256_min_epu64;
                max_f64: _mm_max_pd, _mm256_max_pd, _mm256_max_epu64;
                greater_f64: _mm_cmpgt_pd, _mm256_cmp_pd::<_CMP_GT_OQ>;
                unpack_low_u64: _mm_unpacklo_epi64, _mm256_unpacklo_epi64;
                unpack_high_u64: _mm_unpackhi_epi64, _mm256_unpackhi_epi64;
                shift_in: _mm_alignr_epi8::<15>, _mm256_alignr_epi8::<15>;
                shuffle: _mm_shuffle_epi8, _mm256_shuffle_epi8;
            );

            load_and_store!();

            intrinsics! {
                fn splat<L>(self, lane: L) -> Self {
                    let lane: u64 = lane.into();
                    Self(match L::BITS {
                        8 => $pick!(_mm_set1_epi8, _mm256_set1_epi8)(lane as i8),
                        16 => $pick!(_mm_set1_epi16, _mm256_set1_epi16)(lane as i16),
                        32 => $pick!(_mm_set1_epi32, _mm256_set1_epi32)(lane as i32),
                        _ => $pick!(_mm_set1_epi64x, _mm256_set1_epi64x)(lane as i64),
                    })
                }
                fn and_not<L>(self, other: Self) -> Self {
                    Self($pick!(_mm_andnot_si128, _mm256_andnot_si256)(other.0, self.0))
                }
                fn select<L>(self, set: Self, clear: Self) -> Self {
                    Self($pick!(_mm_blendv_epi8, _mm256_blendv_epi8)(clear.0, set.0, self.0))
                }
                fn bitmask<L>(self) -> u32 {
                    (match L::BITS {
                        8 => $pick!(_mm_movemask_epi8, _mm256_movemask_epi8)(self.0),
                        32 => $pick!(_mm_movemask_ps, _mm256_movemask_ps)(cast(self.0)),
                        _ => $pick!(_mm_movemask_pd, _mm256_movemask_pd)(cast(self.0)),
                    }) as u32
                }
                fn shift_left<L>(self, bits: u32) -> Self {
                    let bits = _mm_cvtsi32_si128(bits as i32);
                    Self(match L::BITS {
                        16 => $pick!(_mm_sll_epi16, _mm256_sll_epi16)(self.0, bits),
                        32 => $pick!(_mm_sll_epi32, _mm256_sll_epi32)(self.0, bits),
                        _ => $pick!(_mm_sll_epi64, _mm256_sll_epi64)(self.0, bits),
                    })
                }
                fn shift_right<L>(self, bits: u32) -> Self {
                    let bits = _mm_cvtsi32_si128(bits as i32);
                    Self(match L::BITS {
                        16 => $pick!(_mm_srl_epi16, _mm256_srl_epi16)(self.0, bits),
                        32 => $pick!(_mm_srl_epi32, _mm256_srl_epi32)(self.0, bits),
                        _ => $pick!(_mm_srl_epi64, _mm256_srl_epi64)(self.0, bits),
                    })
                }
                fn i32_to_f32(self) -> Self {
                    Self(cast($pick!(_mm_cvtepi32_ps, _mm256_cvtepi32_ps)(self.0)))
                }
                fn interleave(self, other: Self) -> [Self; 2] {
                    let low = $pick!(_mm_unpacklo_epi8, _mm256_unpacklo_epi8)(self.0, other.0);
                    let high = $pick!(_mm_unpackhi_epi8, _mm256_unpackhi_epi8)(self.0, other.0);
                    [Self(low), Self(high)]
                }
            }
        }
    };
    (@by_width $pick:ident $($name:ident: $($bits:tt $sse:ident $avx:ident),*;)*) => {
        intrinsics! {$(
            fn $name<L>(self, other: Self) -> Self {
                Self(match L::BITS { $($bits => $pick!($sse, $avx)(self.0, other.0)),* })
            }
        )*}
    };
    (@plain $pick:ident $($name:ident: $($instruction:expr),*;)*) => {
        intrinsics! {$(
            fn $name(self, other: Self) -> Self {
                Self(cast($pick!($($instruction),*)(cast(self.0), cast(other.0))))
            }
        )*}
    };
}

macro_rules! sse {
    ($sse:expr, $($others:expr),*) => {
        $sse
    };
}

macro_rules! avx {
    ($sse:expr, $avx:expr $(, $avx512:expr)?) => {
        $avx
    };
}

macro_rules! last {
    ($sse:expr, $avx:expr) => {
        $avx
    };
    ($sse:expr, $avx:expr, $avx512:expr) => {
        $avx512
    };
}

register!(Xmm, __m128i, sse);
register!(Ymm<false>, __m256i, avx);
register!(Ymm<true>, __m256i, last);

impl Narrow for Xmm {
    intrinsics! {
        fn shift_out(self, after: Self) -> Self { Self(_mm_alignr_epi8::<1>(after.0, self.0)) }
        fn widen_low(self) -> Self { Self(_mm_cvtepu8_epi16(self.0)) }
        fn least_u16(self) -> u16 { _mm_cvtsi128_si32(_mm_minpos_epu16(self.0)) as u16 }
    }
}

impl Half for Xmm {
    intrinsics! {
        fn count_clear_u16(self, high: Self) -> usize {
            let set = _mm_movemask_epi8(_mm_packs_epi16(self.0, high.0));
            (set | 1 << 16).trailing_zeros() as usize
        }
    }
}

impl<const HAS_AVX512: bool> Wide for Ymm<HAS_AVX512>
where
    Self: Register,
{
    type Half = Xmm;

    intrinsics! {
        fn halves(self) -> [Xmm; 2] {
            [Xmm(_mm256_castsi256_si128(self.0)), Xmm(_mm256_extracti128_si256::<1>(self.0))]
        }
        fn join(self, halves: [Xmm; 2]) -> Self { Self(_mm256_set_m128i(halves[1].0, halves[0].0)) }
        fn expand_u16(self, chosen: u8, words: [u8; 16]) -> Self {
            self.join([Xmm(cast(words)); 2]).shuffle(self.load(EXPANSIONS[usize::from(chosen)]))
        }
        fn count_clear_u16(self) -> usize {
            _mm256_movemask_epi8(self.0).trailing_zeros() as usize / 2
        }
        fn compress_u32(self, chosen: u8, output: &mut [u32; 8]) -> () {
            if HAS_AVX512 {
                *output = cast(_mm256_mask_compress_epi32(self.0, chosen, self.0));
                return;
            }
            let places = _mm_cvtsi64_si128(cast(U32_TO_BACK[usize::from(!chosen)]));
            *output = cast(_mm256_permutevar8x32_epi32(self.0, _mm256_cvtepu8_epi32(places)));
        }
        fn partition_u64(self, chosen: usize, others: &mut [u64; 4], picked: &mut [u64; 4]) -> () {
            let parted = cast(_mm256_permutevar8x32_epi32(self.0, cast(U64_TO_BACK[chosen])));
            (*others, *picked) = (parted, parted);
        }
    }
}
