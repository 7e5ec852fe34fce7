//! WebAssembly's 128-bit SIMD. A module cannot ask for it at run time, so this path exists only
//! when building with `-C target-feature=+simd128`.

use std::arch::wasm32::*;

use bytemuck::cast;

use super::pair::{Half, Pair};
use super::register::{Backend, Narrow, Register};

static_token! {
    /// Proof of WebAssembly's SIMD.
    Simd128, V128 = V128(u8x16_splat(0))
}

#[derive(Clone, Copy)]
pub struct V128(v128);

impl Register for V128 {
    type Bits = v128;

    binary! {
        and<L>: _ v128_and;
        or<L>: _ v128_or;
        xor<L>: _ v128_xor;
        and_not<L>: _ v128_andnot;
        add<L>: 8 u8x16_add, 16 u16x8_add, 32 u32x4_add, _ u64x2_add;
        sub<L>: 8 u8x16_sub, 16 u16x8_sub, 32 u32x4_sub, _ u64x2_sub;
        mul<L>: 16 u16x8_mul, _ u32x4_mul;
        saturating_add<L>: 8 u8x16_add_sat, _ u16x8_add_sat;
        saturating_sub<L>: 8 u8x16_sub_sat, _ u16x8_sub_sat;
        min<L>: 8 u8x16_min, 16 u16x8_min, _ u32x4_min;
        max<L>: 8 u8x16_max, 16 u16x8_max, _ u32x4_max;
        equal<L>: 8 u8x16_eq, 16 u16x8_eq, 32 u32x4_eq, _ u64x2_eq;
        greater_signed<L>: 8 i8x16_gt, 16 i16x8_gt, _ i32x4_gt;
    }
    binary! {
        mul_fraction_i16: i16x8_q15mulr_sat;
        saturating_add_i16: i16x8_add_sat;
        add_f32: f32x4_add;
        sub_f32: f32x4_sub;
        mul_f32: f32x4_mul;
        div_f32: f32x4_div;
        min_f64: f64x2_pmin;
        max_f64: f64x2_pmax;
        greater_f64: f64x2_gt;
        unpack_low_u64: u64x2_shuffle::<0, 2>;
        unpack_high_u64: u64x2_shuffle::<1, 3>;
        shift_in: u8x16_shuffle::<31, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14>;
    }

    load_and_store!();

    intrinsics! {
        fn splat<L>(self, lane: L) -> Self {
            let lane: u64 = lane.into();
            Self(match L::BITS {
                8 => u8x16_splat(lane as u8),
                16 => u16x8_splat(lane as u16),
                32 => u32x4_splat(lane as u32),
                _ => u64x2_splat(lane),
            })
        }
        fn select<L>(self, set: Self, clear: Self) -> Self {
            Self(v128_bitselect(set.0, clear.0, self.0))
        }
        fn bitmask<L>(self) -> u32 {
            match L::BITS {
                8 => u8x16_bitmask(self.0).into(),
                32 => u32x4_bitmask(self.0).into(),
                _ => u64x2_bitmask(self.0).into(),
            }
        }
        fn shift_left<L>(self, bits: u32) -> Self {
            Self(match L::BITS {
                16 => u16x8_shl(self.0, bits),
                32 => u32x4_shl(self.0, bits),
                _ => u64x2_shl(self.0, bits),
            })
        }
        fn shift_right<L>(self, bits: u32) -> Self {
            Self(match L::BITS {
                16 => u16x8_shr(self.0, bits),
                32 => u32x4_shr(self.0, bits),
                _ => u64x2_shr(self.0, bits),
            })
        }
        fn mul_high_u16(self, other: Self) -> Self {
            let low = u32x4_extmul_low_u16x8(self.0, other.0);
            let high = u32x4_extmul_high_u16x8(self.0, other.0);
            Self(u16x8_shuffle::<1, 3, 5, 7, 9, 11, 13, 15>(low, high))
        }
        fn mul_high_i16(self, other: Self) -> Self {
            let low = i32x4_extmul_low_i16x8(self.0, other.0);
            let high = i32x4_extmul_high_i16x8(self.0, other.0);
            Self(u16x8_shuffle::<1, 3, 5, 7, 9, 11, 13, 15>(low, high))
        }
        // This gives its first operand unless the second wins.
        fn max_f32(self, other: Self) -> Self { Self(f32x4_pmax(other.0, self.0)) }
        fn i32_to_f32(self) -> Self { Self(f32x4_convert_i32x4(self.0)) }
        fn shuffle(self, places: Self) -> Self { Self(u8x16_swizzle(self.0, places.0)) }
        fn interleave(self, other: Self) -> [Self; 2] {
            let low = u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>;
            let high = u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>;
            [Self(low(self.0, other.0)), Self(high(self.0, other.0))]
        }
    }
}

impl Narrow for V128 {
    binary! {
        shift_out: u8x16_shuffle::<1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16>;
    }

    intrinsics! {
        fn widen_low(self) -> Self { Self(u16x8_extend_low_u8x16(self.0)) }
        fn least_u16(self) -> u16 {
            let four = u16x8_min(self.0, u64x2_shuffle::<1, 1>(self.0, self.0));
            let two = u16x8_min(four, u64x2_shr(four, 32));
            u16x8_extract_lane::<0>(u16x8_min(two, u32x4_shr(two, 16)))
        }
    }
}

impl Half for V128 {
    intrinsics! {
        fn count_clear_u16(self, high: Self) -> usize {
            u8x16_bitmask(i8x16_narrow_i16x8(self.0, high.0)).trailing_zeros() as usize
        }
    }
}
