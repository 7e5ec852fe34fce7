//! [`Lanes`] for any processor, in whole words where that helps.

use bytemuck::cast;

use super::{Chunk, Costs, FRONT, Lanes, ROWS, Tail, WIDTH};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Lanes for Portable {
    type Front = [u8; FRONT];

    #[inline(always)]
    fn equal(self, a: &Chunk, b: &Chunk) -> u32 {
        const LOW_BITS: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        const GATHER_TOP_BITS: u64 = 0x0002_0408_1020_4081;
        a.as_chunks().0.iter().zip(b.as_chunks().0).rev().fold(0, |mask, (&a, &b)| {
            let difference = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
            let zeros = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
            mask << 8 | (zeros.wrapping_mul(GATHER_TOP_BITS) >> 56) as u32
        })
    }

    #[inline(always)]
    fn promote_near(self, front: Self::Front, symbol: usize) -> Self::Front {
        let shift = 8 * symbol.saturating_sub(1);
        let (entries, kept) = (u128::from_le_bytes(front), !0xff << shift);
        (entries & kept | entries << 8 & !kept | entries >> shift & 0xff).to_le_bytes()
    }

    #[inline(always)]
    fn promote_far(self, front: Self::Front, tail: &mut Tail, place: u8) -> Self::Front {
        let head = tail.get(place);
        let mut above = [front[FRONT - 1]; WIDTH];
        above[1..].copy_from_slice(&tail.0[ROWS - 1][..WIDTH - 1]);
        for (index, row) in tail.0.iter_mut().enumerate() {
            let moves = |lane| (lane * ROWS + index) as u8 <= place;
            let moved = std::array::from_fn(|at| if moves(at) { above[at] } else { row[at] });
            above = std::mem::replace(row, moved);
        }
        (u128::from_le_bytes(front) << 8 | u128::from(head)).to_le_bytes()
    }

    #[inline(always)]
    fn spread(self, front: Self::Front) -> Chunk {
        [front[0]; WIDTH]
    }

    #[inline(always)]
    fn widen(self, bytes: [u8; 4]) -> [u16; 4] {
        bytes.map(u16::from)
    }

    #[inline(always)]
    fn add(self, a: Costs, b: Costs) -> Costs {
        cast(cast::<_, u128>(a) + cast::<_, u128>(b))
    }

    #[inline(always)]
    fn excess(self, costs: Costs, most: u16) -> Costs {
        let least = costs.into_iter().fold(u16::MAX, u16::min);
        costs.map(|cost| most.min(cost - least))
    }
}
