//! [`Lanes`] for x86-64 processors with AVX2.
//!
//! Safety: an [`Avx2`] exists only once the processor is known to have these instructions, and
//! only an [`Avx2`] makes [`Avx2Floats`]. Registers are made only from arrays of their exact size.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, Div, Mul, Sub};

use super::{Eight, Floats, Four, Kernel, Lanes, Words};

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let is_present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        (is_present && codec::machine::vectors_allowed()).then_some(Self(()))
    }

    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn compiled_for_avx2<K: Kernel>(lanes: Avx2, kernel: K) -> K::Output {
            kernel.run(lanes)
        }
        // SAFETY: see the module's note.
        unsafe { compiled_for_avx2(self, kernel) }
    }
}

#[inline(always)]
fn register(words: Words) -> __m256i {
    // SAFETY: both are 32 bytes, and any bits are valid.
    unsafe { transmute(words) }
}

#[inline(always)]
fn words(register: __m256i) -> Words {
    // SAFETY: both are 32 bytes, and any bits are valid.
    unsafe { transmute(register) }
}

macro_rules! lane_wise {
    ($($name:ident = $intrinsic:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: Words, b: Words) -> Words {
            // SAFETY: see the module's note.
            words(unsafe { $intrinsic(register(a), register(b)) })
        }
    )*};
}

impl Lanes for Avx2 {
    type Floats = Avx2Floats;

    #[inline(always)]
    fn load(self, numbers: Eight) -> Avx2Floats {
        // SAFETY: see the module's note.
        Avx2Floats(unsafe { _mm256_loadu_ps(numbers.as_ptr()) })
    }

    #[inline(always)]
    fn unzip(self, [a, b, c, d]: [Four; 4]) -> [Avx2Floats; 2] {
        // SAFETY: see the module's note.
        unsafe {
            let even = _mm256_loadu2_m128(c.as_ptr(), a.as_ptr());
            let odd = _mm256_loadu2_m128(d.as_ptr(), b.as_ptr());
            [
                Avx2Floats(_mm256_shuffle_ps::<0x44>(even, odd)),
                Avx2Floats(_mm256_shuffle_ps::<0xee>(even, odd)),
            ]
        }
    }

    lane_wise!(
        scale = _mm256_mulhi_epu16,
        saturating_add = _mm256_adds_epu16,
        wrapping_sub = _mm256_sub_epi16,
        and = _mm256_and_si256
    );

    #[inline(always)]
    fn spread_first(self, lanes: Words) -> Words {
        // SAFETY: see the module's note.
        words(unsafe { _mm256_broadcastw_epi16(_mm256_castsi256_si128(register(lanes))) })
    }

    #[inline(always)]
    fn count_at_most(self, lanes: Words, value: u16) -> usize {
        // SAFETY: see the module's note.
        let above = unsafe {
            _mm256_movemask_epi8(_mm256_cmpgt_epi16(
                register(lanes),
                _mm256_set1_epi16(value as i16),
            ))
        };
        above.trailing_zeros() as usize / 2
    }

    #[inline(always)]
    fn changes(self, bytes: &[u8; 65]) -> u64 {
        let mut equal = 0;
        for at in [0, 32] {
            // SAFETY: see the module's note. The furthest load ends with byte 64.
            let half = unsafe {
                let here = _mm256_loadu_si256(bytes.as_ptr().add(at).cast());
                let next = _mm256_loadu_si256(bytes.as_ptr().add(at + 1).cast());
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(here, next))
            };
            equal |= u64::from(half as u32) << at;
        }
        !equal
    }
}

#[derive(Clone, Copy)]
pub(super) struct Avx2Floats(__m256);

macro_rules! operators {
    ($($operator:ident $method:ident = $intrinsic:ident),*) => {$(
        impl $operator for Avx2Floats {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: see the module's note.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}

operators!(
    Add add = _mm256_add_ps,
    Sub sub = _mm256_sub_ps,
    Mul mul = _mm256_mul_ps,
    Div div = _mm256_div_ps
);

impl Floats for Avx2Floats {
    #[inline(always)]
    fn store(self) -> Eight {
        // SAFETY: see the module's note.
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn bits_as_number(self) -> Self {
        // SAFETY: see the module's note.
        Self(unsafe { _mm256_cvtepi32_ps(_mm256_castps_si256(self.0)) })
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        // SAFETY: see the module's note.
        Self(unsafe { _mm256_andnot_ps(_mm256_set1_ps(-0.0), self.0) })
    }

    #[inline(always)]
    fn total(self) -> f32 {
        // SAFETY: see the module's note.
        unsafe {
            let four =
                _mm_add_ps(_mm256_castps256_ps128(self.0), _mm256_extractf128_ps::<1>(self.0));
            let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
        }
    }

    #[inline(always)]
    fn zip(self, second: Self) -> [Four; 4] {
        // SAFETY: see the module's note.
        let ([a, c], [b, d]) = unsafe {
            let even = _mm256_shuffle_ps::<0x44>(self.0, second.0);
            let odd = _mm256_shuffle_ps::<0xee>(self.0, second.0);
            (transmute::<__m256, [Four; 2]>(even), transmute::<__m256, [Four; 2]>(odd))
        };
        [a, b, c, d]
    }
}
