//! NEON, which is known at compile time to be there.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::pair::{Half, Pair};
use super::register::{Backend, Narrow, Register};

static_token! {
    /// Proof of NEON.
    Neon, Quad = Quad(vdupq_n_u8(0))
}

#[derive(Clone, Copy)]
pub struct Quad(uint8x16_t);

impl Quad {
    intrinsics! {
        fn shift<L>(self, leftwards: i32) -> Self {
            Self(match L::BITS {
                16 => cast(vshlq_u16(cast(self.0), vdupq_n_s16(leftwards as i16))),
                32 => cast(vshlq_u32(cast(self.0), vdupq_n_s32(leftwards))),
                _ => cast(vshlq_u64(cast(self.0), vdupq_n_s64(leftwards.into()))),
            })
        }
    }
}

impl Register for Quad {
    type Bits = uint8x16_t;

    binary! {
        and<L>: _ vandq_u8;
        or<L>: _ vorrq_u8;
        xor<L>: _ veorq_u8;
        and_not<L>: _ vbicq_u8;
        add<L>: 8 vaddq_u8, 16 vaddq_u16, 32 vaddq_u32, _ vaddq_u64;
        sub<L>: 8 vsubq_u8, 16 vsubq_u16, 32 vsubq_u32, _ vsubq_u64;
        mul<L>: 16 vmulq_u16, _ vmulq_u32;
        saturating_add<L>: 8 vqaddq_u8, _ vqaddq_u16;
        saturating_sub<L>: 8 vqsubq_u8, _ vqsubq_u16;
        min<L>: 8 vminq_u8, 16 vminq_u16, _ vminq_u32;
        max<L>: 8 vmaxq_u8, 16 vmaxq_u16, _ vmaxq_u32;
        equal<L>: 8 vceqq_u8, 16 vceqq_u16, 32 vceqq_u32, _ vceqq_u64;
        greater_signed<L>: 8 vcgtq_s8, 16 vcgtq_s16, _ vcgtq_s32;
    }
    binary! {
        mul_fraction_i16: vqrdmulhq_s16;
        saturating_add_i16: vqaddq_s16;
        add_f32: vaddq_f32;
        sub_f32: vsubq_f32;
        mul_f32: vmulq_f32;
        div_f32: vdivq_f32;
        min_f64: vminq_f64;
        max_f64: vmaxq_f64;
        greater_f64: vcgtq_f64;
        unpack_low_u64: vzip1q_u64;
        unpack_high_u64: vzip2q_u64;
    }

    load_and_store!();

    intrinsics! {
        fn splat<L>(self, lane: L) -> Self {
            let lane: u64 = lane.into();
            Self(match L::BITS {
                8 => vdupq_n_u8(lane as u8),
                16 => cast(vdupq_n_u16(lane as u16)),
                32 => cast(vdupq_n_u32(lane as u32)),
                _ => cast(vdupq_n_u64(lane)),
            })
        }
        fn select<L>(self, set: Self, clear: Self) -> Self { Self(vbslq_u8(self.0, set.0, clear.0)) }
        // There is no instruction for this: each lane keeps its own bit, and the lanes are summed.
        fn bitmask<L>(self) -> u32 {
            match L::BITS {
                8 => {
                    let bits = vandq_u8(self.0, cast([0x8040_2010_0804_0201_u64; 2]));
                    vaddvq_u16(cast(vzip1q_u8(bits, vextq_u8::<8>(bits, bits)))).into()
                }
                32 => vaddvq_u32(vandq_u32(cast(self.0), cast([1_u32, 2, 4, 8]))),
                _ => vaddvq_u64(vandq_u64(cast(self.0), cast([1_u64, 2]))) as u32,
            }
        }
        fn shift_left<L>(self, bits: u32) -> Self { self.shift::<L>(bits as i32) }
        fn shift_right<L>(self, bits: u32) -> Self { self.shift::<L>(-(bits as i32)) }
        fn mul_high_u16(self, other: Self) -> Self {
            let (a, b) = (cast(self.0), cast(other.0));
            let low = vmull_u16(vget_low_u16(a), vget_low_u16(b));
            Self(cast(vuzp2q_u16(cast(low), cast(vmull_high_u16(a, b)))))
        }
        fn mul_high_i16(self, other: Self) -> Self {
            let (a, b) = (cast(self.0), cast(other.0));
            let low = vmull_s16(vget_low_s16(a), vget_low_s16(b));
            Self(cast(vuzp2q_u16(cast(low), cast(vmull_high_s16(a, b)))))
        }
        // NEON's own maximum treats NaN and -0 differently from the other paths.
        fn max_f32(self, other: Self) -> Self {
            Self(vbslq_u8(cast(vcgtq_f32(cast(self.0), cast(other.0))), self.0, other.0))
        }
        fn i32_to_f32(self) -> Self { Self(cast(vcvtq_f32_s32(cast(self.0)))) }
        fn shift_in(self, before: Self) -> Self { Self(vextq_u8::<15>(before.0, self.0)) }
        fn shuffle(self, places: Self) -> Self { Self(vqtbl1q_u8(self.0, places.0)) }
        fn interleave(self, other: Self) -> [Self; 2] {
            [Self(vzip1q_u8(self.0, other.0)), Self(vzip2q_u8(self.0, other.0))]
        }
    }
}

impl Narrow for Quad {
    intrinsics! {
        fn shift_out(self, after: Self) -> Self { Self(vextq_u8::<1>(self.0, after.0)) }
        fn widen_low(self) -> Self { Self(cast(vmovl_u8(vget_low_u8(self.0)))) }
        fn least_u16(self) -> u16 { vminvq_u16(cast(self.0)) }
        // A narrowing shift gives four bits per lane, which is quicker than computing a bitmask.
        fn first_set(self) -> Option<usize> {
            let nibbles: u64 = cast(vshrn_n_u16::<4>(cast(self.0)));
            (nibbles != 0).then_some(nibbles.trailing_zeros() as usize / 4)
        }
    }
}

impl Half for Quad {
    intrinsics! {
        fn count_clear_u16(self, high: Self) -> usize {
            let nibbles: u64 = cast(vshrn_n_u16::<4>(cast(vuzp1q_u8(self.0, high.0))));
            nibbles.trailing_zeros() as usize / 4
        }
    }
}
