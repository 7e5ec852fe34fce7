//! [`Lanes`] in AVX2.
//!
//! The instructions here work on values, not pointers, so all they need is a processor that has
//! them. Only [`Avx2::detect`] makes an [`Avx2`], which is therefore the proof of that.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{Chunk, Costs, FRONT, Lanes, ROWS, Tail, WIDTH};

/// For each symbol, where each entry of the front comes from.
static SHUFFLES: [[u8; FRONT]; FRONT + 1] = {
    let mut shuffles = [[0; FRONT]; FRONT + 1];
    let mut index = 0;
    while index < FRONT * (FRONT + 1) {
        let (symbol, entry) = (index / FRONT, index % FRONT);
        let rank = symbol.saturating_sub(1);
        let source = if entry == 0 { rank } else { entry - (entry <= rank) as usize };
        shuffles[symbol][entry] = source as u8;
        index += 1;
    }
    shuffles
};

/// The place of each entry of a tail, less 128, since bytes compare as signed.
const PLACES: [Chunk; ROWS] = {
    let mut places = [[0; WIDTH]; ROWS];
    let mut place = 0;
    while place < ROWS * WIDTH {
        places[place % ROWS][place / ROWS] = place as u8 ^ 0x80;
        place += 1;
    }
    places
};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let is_present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        (is_present && codec::machine::vectors_allowed()).then_some(Self(()))
    }

    /// Calls `body`, compiled with these instructions at hand.
    #[inline(always)]
    pub(crate) fn run<T>(self, body: impl FnOnce(Self) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<T>(lanes: Avx2, body: impl FnOnce(Avx2) -> T) -> T {
            body(lanes)
        }
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe { enabled(self, body) }
    }
}

impl Lanes for Avx2 {
    type Front = __m128i;

    #[inline(always)]
    fn equal(self, a: &Chunk, b: &Chunk) -> u32 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(*a), cast(*b))) as u32 }
    }

    #[inline(always)]
    fn promote_near(self, front: __m128i, symbol: usize) -> __m128i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm_shuffle_epi8(front, cast(SHUFFLES[symbol])) }
    }

    #[inline(always)]
    fn promote_far(self, front: __m128i, tail: &mut Tail, place: u8) -> __m128i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let head = _mm_set1_epi8(tail.get(place) as i8);
            let place = _mm256_set1_epi8((place ^ 0x80) as i8);
            let last = cast(tail.0[ROWS - 1]);
            let before_last = _mm256_set_m128i(_mm256_castsi256_si128(last), front);
            let mut above = _mm256_alignr_epi8::<15>(last, before_last);
            for (row, places) in tail.0.iter_mut().zip(PLACES) {
                let stays = _mm256_cmpgt_epi8(cast(places), place);
                let moved = _mm256_blendv_epi8(above, cast(*row), stays);
                above = cast(std::mem::replace(row, cast(moved)));
            }
            _mm_alignr_epi8::<15>(front, head)
        }
    }

    #[inline(always)]
    fn spread(self, front: __m128i) -> Chunk {
        // SAFETY: `self` proves AVX2.
        cast(unsafe { _mm256_broadcastb_epi8(front) })
    }

    #[inline(always)]
    fn widen(self, bytes: [u8; 4]) -> [u16; 4] {
        // SAFETY: `self` proves AVX2.
        cast(unsafe { _mm_cvtsi128_si64(_mm_cvtepu8_epi16(_mm_cvtsi32_si128(cast(bytes)))) })
    }

    #[inline(always)]
    fn add(self, a: Costs, b: Costs) -> Costs {
        // SAFETY: `self` proves AVX2.
        cast(unsafe { _mm_add_epi16(cast(a), cast(b)) })
    }

    #[inline(always)]
    fn excess(self, costs: Costs, most: u16) -> Costs {
        // SAFETY: `self` proves AVX2.
        cast(unsafe {
            let least = _mm_broadcastw_epi16(_mm_minpos_epu16(cast(costs)));
            _mm_min_epu16(_mm_sub_epi16(cast(costs), least), _mm_set1_epi16(most as i16))
        })
    }
}
