//! Move-to-front with the whole list in vector registers.
//!
//! The first 16 entries are the head, where a move takes a few instructions. The other 240 are the
//! tail, where it takes one pass over eight registers with no branch on the rank, so that random
//! bytes cost only a few times more than text. The few bytes that fill no group take the portable
//! path.
//!
//! The only `unsafe` is calling functions compiled for AVX2, which [`Avx2`] proves present.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_ref};

use crate::{Order, portable};

const HEAD: usize = 16;

/// The bytes that the encoder takes at once.
const GROUP: usize = 64;

/// One byte for each of 256 places.
type Wide = [__m256i; 8];

/// Proof that the processor has AVX2 and BMI1.
#[derive(Clone, Copy)]
pub struct Avx2(());

#[allow(unsafe_code)]
impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1");
        (present && codec::machine::vectors_allowed()).then_some(Self(()))
    }

    pub fn encode(self, order: &mut Order, block: &mut [u8]) {
        let (groups, rest) = block.as_chunks_mut();
        // SAFETY: only `detect` makes a `Self`.
        unsafe { encode(order, groups) };
        portable::encode(order, rest);
    }

    pub fn decode(self, order: &mut Order, block: &mut [u8]) {
        let (groups, rest) = block.as_chunks_mut();
        // SAFETY: only `detect` makes a `Self`.
        unsafe { decode(order, groups) };
        portable::decode(order, rest);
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

/// The list as the encoder keeps it: inverted, as each byte's rank, so that it never searches.
struct Ranks {
    /// The head's bytes, in no order. They stay put, so a lookup need not wait for the last move.
    head_bytes: __m128i,
    /// The rank of each of those.
    head_ranks: __m128i,
    /// Each byte's rank, [`signed`]. It is stale while the byte is in the head.
    tail_ranks: Wide,
}

impl Ranks {
    fn new(order: &Order) -> Self {
        let mut ranks = [0; 256];
        for (&byte, place) in order.iter().zip(PLACES) {
            ranks[usize::from(byte)] = place;
        }
        Self {
            head_bytes: cast::<_, [__m128i; 16]>(*order)[0],
            head_ranks: cast(SHUFFLES[0]),
            tail_ranks: cast(ranks),
        }
    }

    fn store(self, order: &mut Order) {
        let head_bytes: [u8; HEAD] = cast(self.head_bytes);
        let mut ranks = cast::<_, [u8; 256]>(self.tail_ranks).map(signed);
        for (byte, rank) in head_bytes.into_iter().zip(cast::<_, [u8; HEAD]>(self.head_ranks)) {
            ranks[usize::from(byte)] = rank;
        }
        for (byte, rank) in (0..=u8::MAX).zip(ranks) {
            order[usize::from(rank)] = byte;
        }
    }
}

/// A byte that repeats the one before has rank 0 and moves nothing, so only the others are visited.
#[target_feature(enable = "avx2,bmi1")]
fn encode(order: &mut Order, groups: &mut [[u8; GROUP]]) {
    let Ranks { mut head_bytes, mut head_ranks, mut tail_ranks } = Ranks::new(order);
    let mut previous = order[0];
    for group in groups {
        let bytes = std::mem::replace(group, [0; GROUP]);
        let mut changes = changes(previous, &bytes);
        previous = bytes[GROUP - 1];
        while changes != 0 {
            let index = changes.trailing_zeros() as usize;
            changes &= changes - 1;
            let byte = _mm_set1_epi8(bytes[index] as i8);
            let matches = _mm_cmpeq_epi8(head_bytes, byte);
            if _mm_movemask_epi8(matches) != 0 {
                let rank = pick(head_ranks, matches);
                let passed = _mm_cmpgt_epi8(rank, head_ranks);
                head_ranks = _mm_sub_epi8(_mm_andnot_si128(matches, head_ranks), passed);
                group[index] = _mm_cvtsi128_si32(rank) as u8;
            } else {
                let last = _mm_cmpeq_epi8(head_ranks, _mm_set1_epi8(HEAD as i8 - 1));
                let rank = cast_ref::<_, [u8; 256]>(&tail_ranks)[usize::from(bytes[index])];
                age_ranks(&mut tail_ranks, rank, pick(head_bytes, last));
                head_bytes = _mm_blendv_epi8(head_bytes, byte, last);
                head_ranks = _mm_andnot_si128(last, _mm_add_epi8(head_ranks, _mm_set1_epi8(1)));
                group[index] = signed(rank);
            }
        }
    }
    Ranks { head_bytes, head_ranks, tail_ranks }.store(order);
}

/// One bit for each byte that differs from the one before it.
#[target_feature(enable = "avx2")]
fn changes(previous: u8, bytes: &[u8; GROUP]) -> u64 {
    let [low, high]: [__m256i; 2] = cast(*bytes);
    let repeats = |before, bytes| {
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, shift_in(before, bytes))) as u32)
    };
    !(repeats(_mm256_set1_epi8(previous as i8), low) | repeats(low, high) << 32)
}

/// `entries` moved back by one, behind the last of `before`.
#[target_feature(enable = "avx2")]
fn shift_in(before: __m256i, entries: __m256i) -> __m256i {
    _mm256_alignr_epi8::<15>(entries, _mm256_permute2x128_si256::<0x21>(before, entries))
}

/// Fills a register with the one byte of `values` that `mask` selects.
#[target_feature(enable = "avx2")]
fn pick(values: __m128i, mask: __m128i) -> __m128i {
    _mm_shuffle_epi8(values, _mm_set1_epi8(_mm_movemask_epi8(mask).trailing_zeros() as i8))
}

/// Adds 1 to every rank below `vacated`, and makes `evicted` the first of the tail.
#[target_feature(enable = "avx2")]
fn age_ranks(ranks: &mut Wide, vacated: u8, evicted: __m128i) {
    let vacated = _mm256_set1_epi8(vacated as i8);
    let evicted = _mm256_xor_si256(_mm256_broadcastb_epi8(evicted), _mm256_set1_epi8(i8::MIN));
    let first = _mm256_set1_epi8(signed(HEAD as u8) as i8);
    for (ranks, bytes) in ranks.iter_mut().zip(cast::<_, Wide>(PLACES)) {
        let aged = _mm256_sub_epi8(*ranks, _mm256_cmpgt_epi8(vacated, *ranks));
        *ranks = _mm256_blendv_epi8(aged, first, _mm256_cmpeq_epi8(bytes, evicted));
    }
}

#[target_feature(enable = "avx2")]
fn decode(order: &mut Order, groups: &mut [[u8; 8]]) {
    // The tail is padded with a copy of the head, which is never read.
    order.rotate_left(HEAD);
    let mut head: __m128i = cast::<_, [__m128i; 16]>(*order)[15];
    let mut tail: Wide = cast(*order);
    for group in groups {
        if u64::from_le_bytes(*group) & 0xf0f0_f0f0_f0f0_f0f0 == 0 {
            *group = decode_in_head(&mut head, *group);
            continue;
        }
        for value in group {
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
    }
    *order = cast(tail);
    order.rotate_right(HEAD);
    order[..HEAD].copy_from_slice(&cast::<_, [u8; HEAD]>(head));
}

/// Decodes eight ranks that all lie in the head. Their shuffles are composed apart from the head,
/// so that one group need not wait for another.
#[target_feature(enable = "avx2")]
fn decode_in_head(head: &mut __m128i, ranks: [u8; 8]) -> [u8; 8] {
    let (mut places, mut fronts) = (cast(SHUFFLES[0]), _mm_setzero_si128());
    for rank in ranks {
        places = _mm_shuffle_epi8(places, cast(SHUFFLES[usize::from(rank) % HEAD]));
        fronts = _mm_alignr_epi8::<1>(places, fronts);
    }
    let [_, bytes]: [[u8; 8]; 2] = cast(_mm_shuffle_epi8(*head, fronts));
    *head = _mm_shuffle_epi8(*head, places);
    bytes
}

/// Moves the entries before `vacated` back by one, and puts the last of `head` in front of them.
#[target_feature(enable = "avx2")]
fn shift_tail(tail: &mut Wide, vacated: u8, head: __m128i) {
    let vacated = _mm256_set1_epi8(signed(vacated) as i8);
    let mut before = _mm256_broadcastsi128_si256(head);
    for (entries, places) in tail.iter_mut().zip(cast::<_, Wide>(PLACES)) {
        let shifted = shift_in(before, *entries);
        before = *entries;
        *entries = _mm256_blendv_epi8(shifted, *entries, _mm256_cmpgt_epi8(places, vacated));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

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
            let encoded = after(&|order, block| avx2.encode(order, block));
            prop_assert_eq!(encoded, after(&portable::encode));
            let decoded = after(&|order, block| avx2.decode(order, block));
            prop_assert_eq!(decoded, after(&portable::decode));
        }
    }
}
