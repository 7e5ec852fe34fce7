//! Move-to-front with the whole list in vector registers.
//!
//! The first 16 entries are the head, where a move takes a few instructions. The other 240 are the
//! tail, where it takes one pass over eight registers with no branch on the rank, so that random
//! bytes cost only a few times more than text.
//!
//! The only `unsafe` is calling functions compiled for AVX2, which [`Avx2`] proves present.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_ref};

use crate::Order;

const HEAD: usize = 16;

/// One byte for each of 256 places.
type Wide = [__m256i; 8];

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub struct Avx2(());

#[allow(unsafe_code)]
impl Avx2 {
    pub fn detect() -> Option<Self> {
        (codec::machine::vectors_allowed() && is_x86_feature_detected!("avx2")).then_some(Self(()))
    }

    pub fn encode(self, order: &mut Order, block: &mut [u8]) {
        // SAFETY: only `detect` makes a `Self`.
        unsafe { encode(order, block) }
    }

    pub fn decode(self, order: &mut Order, block: &mut [u8]) {
        // SAFETY: only `detect` makes a `Self`.
        unsafe { decode(order, block) }
    }
}

/// AVX2 compares only signed bytes. Flipping the top bit makes that order the unsigned one.
const fn signed(byte: u8) -> u8 {
    byte ^ 0x80
}

/// Each place's own number, [`signed`].
static PLACES: [u8; 256] = {
    let mut places = [0; 256];
    let mut place = 0;
    while place < 256 {
        places[place] = signed(place as u8);
        place += 1;
    }
    places
};

/// For each rank in the head, the shuffle that moves it to the front.
static SHUFFLES: [[u8; HEAD]; HEAD] = {
    let mut shuffles = [[0; HEAD]; HEAD];
    let mut cell = 0;
    while cell < HEAD * HEAD {
        let (rank, place) = (cell / HEAD, cell % HEAD);
        shuffles[rank][place] = match place {
            0 => rank,
            _ if place <= rank => place - 1,
            _ => place,
        } as u8;
        cell += 1;
    }
    shuffles
};

/// The encoder keeps the tail inverted, as each byte's rank, so that it never has to search.
#[target_feature(enable = "avx2")]
fn encode(order: &mut Order, block: &mut [u8]) {
    let mut head: __m128i = cast::<_, [__m128i; 16]>(*order)[0];
    let mut ranks = [0; 256];
    for (rank, &byte) in order.iter().enumerate() {
        ranks[usize::from(byte)] = signed(rank as u8);
    }
    // The ranks of the bytes that are in the head go stale.
    let mut ranks: Wide = cast(ranks);
    let mut step = |value: &mut u8, head: &mut __m128i| {
        let byte = _mm_set1_epi8(*value as i8);
        let matches = _mm_cmpeq_epi8(*head, byte);
        let shifted = _mm_alignr_epi8::<15>(*head, byte);
        let found = _mm_movemask_epi8(matches);
        if found != 0 {
            *value = found.trailing_zeros() as u8;
            *head = _mm_blendv_epi8(*head, shifted, up_to_match(matches));
        } else {
            let rank = cast_ref::<_, [u8; 256]>(&ranks)[usize::from(*value)];
            *value = signed(rank);
            age_ranks(&mut ranks, rank, _mm_extract_epi8::<15>(*head) as u8);
            *head = shifted;
        }
    };
    let (groups, rest) = block.as_chunks_mut::<32>();
    for group in groups {
        let repeats = _mm256_cmpeq_epi8(cast(*group), _mm256_broadcastb_epi8(head));
        if _mm256_movemask_epi8(repeats) == -1 {
            *group = [0; 32];
        } else {
            group.iter_mut().for_each(|value| step(value, &mut head));
        }
    }
    rest.iter_mut().for_each(|value| step(value, &mut head));

    let head: [u8; HEAD] = cast(head);
    for (byte, rank) in (0..=u8::MAX).zip(cast::<_, [u8; 256]>(ranks)) {
        if !head.contains(&byte) {
            order[usize::from(signed(rank))] = byte;
        }
    }
    order[..HEAD].copy_from_slice(&head);
}

/// Sets the top bit of each byte up to and including the one match, by a 128-bit decrement.
#[target_feature(enable = "avx2")]
fn up_to_match(matches: __m128i) -> __m128i {
    let borrows = _mm_cmpeq_epi64(_mm_slli_si128::<8>(matches), _mm_setzero_si128());
    _mm_add_epi64(matches, borrows)
}

/// Adds 1 to every rank below `vacated`, and makes `evicted` the first of the tail.
#[target_feature(enable = "avx2")]
fn age_ranks(ranks: &mut Wide, vacated: u8, evicted: u8) {
    let vacated = _mm256_set1_epi8(vacated as i8);
    let evicted = _mm256_set1_epi8(signed(evicted) as i8);
    let first = _mm256_set1_epi8(signed(HEAD as u8) as i8);
    for (ranks, bytes) in ranks.iter_mut().zip(cast::<_, Wide>(PLACES)) {
        let aged = _mm256_sub_epi8(*ranks, _mm256_cmpgt_epi8(vacated, *ranks));
        *ranks = _mm256_blendv_epi8(aged, first, _mm256_cmpeq_epi8(bytes, evicted));
    }
}

#[target_feature(enable = "avx2")]
fn decode(order: &mut Order, block: &mut [u8]) {
    // The tail is padded with a copy of the head, which is never read.
    order.rotate_left(HEAD);
    let mut head: __m128i = cast::<_, [__m128i; 16]>(*order)[15];
    let mut tail: Wide = cast(*order);
    for value in block {
        if let Some(&shuffle) = SHUFFLES.get(usize::from(*value)) {
            head = _mm_shuffle_epi8(head, cast(shuffle));
        } else {
            let index = *value - HEAD as u8;
            let byte = cast_ref::<_, [u8; 256]>(&tail)[usize::from(index)];
            shift_tail(&mut tail, index, head);
            head = _mm_alignr_epi8::<15>(head, _mm_set1_epi8(byte as i8));
        }
        *value = _mm_cvtsi128_si32(head) as u8;
    }
    *order = cast(tail);
    order.rotate_right(HEAD);
    order[..HEAD].copy_from_slice(&cast::<_, [u8; HEAD]>(head));
}

/// Moves the entries before `vacated` back by one, and puts the last of `head` in front of them.
#[target_feature(enable = "avx2")]
fn shift_tail(tail: &mut Wide, vacated: u8, head: __m128i) {
    let vacated = _mm256_set1_epi8(signed(vacated) as i8);
    let mut before = _mm256_broadcastsi128_si256(head);
    for (entries, places) in tail.iter_mut().zip(cast::<_, Wide>(PLACES)) {
        let straddling = _mm256_permute2x128_si256::<0x21>(before, *entries);
        let shifted = _mm256_alignr_epi8::<15>(*entries, straddling);
        before = *entries;
        *entries = _mm256_blendv_epi8(shifted, *entries, _mm256_cmpgt_epi8(places, vacated));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::portable;

    proptest! {
        #![proptest_config(testkit::cases(300))]

        #[test]
        fn equals_the_portable_twin(
            start in Just(Vec::from_iter(0..=u8::MAX)).prop_shuffle(),
            input in testkit::bytes(3000),
        ) {
            let Some(avx2) = Avx2::detect() else { return Ok(()) };
            let after = |code: &dyn Fn(&mut Order, &mut [u8])| {
                let (mut order, mut block) = (start[..].try_into().unwrap(), input.clone());
                code(&mut order, &mut block);
                (order, block)
            };
            prop_assert_eq!(after(&|order, block| avx2.encode(order, block)), after(&portable::encode));
            prop_assert_eq!(after(&|order, block| avx2.decode(order, block)), after(&portable::decode));
        }
    }
}
