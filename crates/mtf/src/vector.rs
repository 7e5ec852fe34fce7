//! Move-to-front with the whole list in vector registers.
//!
//! The first 16 entries are the head, where a move takes a few instructions. The other 240 are the
//! tail, where it takes one pass over eight vectors with no branch on the rank, so that random
//! bytes cost only a few times more than text. The last bytes of a block, which do not fill a
//! group, go to the portable implementation.

use bytemuck::{cast, cast_mut, cast_ref};
use simd::{Simd, U8x16};

use crate::{Order, portable};

const HEAD: usize = 16;

/// The bytes that the encoder takes at once.
const GROUP: usize = 64;

/// A table of 256 bytes, as eight vectors.
#[repr(align(32))]
struct Rows([[u8; 32]; 8]);

impl Rows {
    #[inline(always)]
    fn get(&self, place: u8) -> u8 {
        cast_ref::<_, [u8; 256]>(&self.0)[usize::from(place)]
    }
}

/// Vectors compare only as signed bytes. Flipping the top bit makes that order the unsigned one.
const fn signed(byte: u8) -> u8 {
    byte ^ 0x80
}

/// The numbers 0 to 255, [`signed`].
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
    /// The head's bytes, in no order. They do not move, so a lookup need not wait for the last
    /// update.
    head_bytes: [u8; HEAD],
    /// The rank of each of those.
    head_ranks: [u8; HEAD],
    /// Each byte's rank, [`signed`]. It is stale while the byte is in the head.
    tail_ranks: Rows,
}

impl Ranks {
    fn new(order: &Order) -> Self {
        let mut ranks = [0; 256];
        for (&byte, place) in order.iter().zip(PLACES) {
            ranks[usize::from(byte)] = place;
        }
        Self { head_bytes: head_of(order), head_ranks: SHUFFLES[0], tail_ranks: Rows(cast(ranks)) }
    }

    fn store(self, order: &mut Order) {
        let mut ranks = cast::<_, [u8; 256]>(self.tail_ranks.0).map(signed);
        for (byte, rank) in self.head_bytes.into_iter().zip(self.head_ranks) {
            ranks[usize::from(byte)] = rank;
        }
        for (byte, rank) in (0..=u8::MAX).zip(ranks) {
            order[usize::from(rank)] = byte;
        }
    }
}

fn head_of(order: &Order) -> [u8; HEAD] {
    std::array::from_fn(|rank| order[rank])
}

/// A byte that repeats the one before has rank 0 and moves nothing, so only the others are visited.
#[inline(always)]
pub fn encode<S: Simd>(simd: S, order: &mut Order, block: &mut [u8]) {
    if S::IS_PORTABLE {
        return portable::encode(order, block);
    }
    let (groups, rest) = block.as_chunks_mut::<GROUP>();
    let Ranks { head_bytes, head_ranks, mut tail_ranks } = Ranks::new(order);
    let (mut head_bytes, mut head_ranks) = (simd.load(head_bytes), simd.load(head_ranks));
    let mut previous = order[0];
    for group in groups {
        let bytes = std::mem::replace(group, [0; GROUP]);
        let mut changes = changes(simd, previous, &bytes);
        previous = bytes[GROUP - 1];
        while changes != 0 {
            let index = changes.trailing_zeros() as usize;
            changes &= changes - 1;
            let byte = simd.splat(bytes[index]);
            let matches = head_bytes.equal(byte);
            if let Some(slot) = matches.first_set() {
                let rank = head_ranks.shuffle(simd.splat(slot as u8));
                let passed = rank.greater_signed(head_ranks);
                head_ranks = head_ranks.and_not(matches).wrapping_sub(passed);
                group[index] = rank.first();
            } else {
                let last = head_ranks.equal(simd.splat(HEAD as u8 - 1));
                let slot = last.first_set().unwrap_or(0);
                let evicted = head_bytes.shuffle(simd.splat(slot as u8)).first();
                let rank = tail_ranks.get(bytes[index]);
                increment_ranks(simd, &mut tail_ranks, rank, evicted);
                head_bytes = last.select(byte, head_bytes);
                head_ranks = head_ranks.wrapping_add(simd.splat(1)).and_not(last);
                group[index] = signed(rank);
            }
        }
    }
    Ranks { head_bytes: head_bytes.to_array(), head_ranks: head_ranks.to_array(), tail_ranks }
        .store(order);
    portable::encode(order, rest);
}

/// One bit for each byte that differs from the one before it.
#[inline(always)]
fn changes(simd: impl Simd, previous: u8, bytes: &[u8; GROUP]) -> u64 {
    let [low, high]: [[u8; 32]; 2] = cast(*bytes);
    let (low, high) = (simd.load(low), simd.load(high));
    let low_repeats = low.equal(low.shift_in(simd.splat(previous))).bitmask();
    let high_repeats = high.equal(high.shift_in(low)).bitmask();
    !(u64::from(low_repeats) | u64::from(high_repeats) << 32)
}

/// Adds 1 to every rank below `vacated`, and makes `evicted` the first of the tail.
#[inline(always)]
fn increment_ranks<S: Simd>(simd: S, ranks: &mut Rows, vacated: u8, evicted: u8) {
    let first = signed(HEAD as u8);
    for (row, &bytes) in ranks.0.iter_mut().zip(PLACES.as_chunks::<32>().0) {
        let old = simd.load(*row);
        let mut aged = old.wrapping_sub(simd.splat(vacated).greater_signed(old));
        if S::IS_WIDE {
            let is_evicted = simd.load(bytes).equal(simd.splat(signed(evicted)));
            aged = is_evicted.select(simd.splat(first), aged);
        }
        *row = aged.to_array();
    }
    // On narrow vectors a single byte store is cheaper than 16 more blends, although it stalls the
    // next load of its row.
    if !S::IS_WIDE {
        cast_mut::<_, [u8; 256]>(&mut ranks.0)[usize::from(evicted)] = first;
    }
}

#[inline(always)]
pub fn decode<S: Simd>(simd: S, order: &mut Order, block: &mut [u8]) {
    if S::IS_PORTABLE {
        return portable::decode(order, block);
    }
    let (groups, rest) = block.as_chunks_mut::<8>();
    let mut head = simd.load(head_of(order));
    // The tail is padded with a copy of the head, which is never read.
    order.rotate_left(HEAD);
    let mut tail = Rows(cast(*order));
    for group in groups {
        if u64::from_le_bytes(*group) & 0xf0f0_f0f0_f0f0_f0f0 == 0 {
            *group = decode_in_head(simd, &mut head, *group);
            continue;
        }
        for value in group {
            if let Some(&shuffle) = SHUFFLES.get(usize::from(*value)) {
                head = head.shuffle(simd.load(shuffle));
            } else {
                let index = *value - HEAD as u8;
                let byte = tail.get(index);
                shift_tail(simd, &mut tail, index, head);
                head = head.shift_in(simd.splat(byte));
            }
            *value = head.first();
        }
    }
    *order = cast(tail.0);
    order.rotate_right(HEAD);
    order[..HEAD].copy_from_slice(&head.to_array());
    portable::decode(order, rest);
}

/// Decodes eight ranks that all lie in the head. Their shuffles are composed without reading the
/// head, so that one group need not wait for the previous one.
#[inline(always)]
fn decode_in_head<S: Simd>(simd: S, head: &mut U8x16<S>, ranks: [u8; 8]) -> [u8; 8] {
    let (mut places, mut fronts) = (simd.load(SHUFFLES[0]), simd.load([0_u8; HEAD]));
    for rank in ranks {
        places = places.shuffle(simd.load(SHUFFLES[usize::from(rank) % HEAD]));
        fronts = fronts.shift_out(places);
    }
    let [_, bytes]: [[u8; 8]; 2] = cast(head.shuffle(fronts).to_array());
    *head = head.shuffle(places);
    bytes
}

/// Moves the entries before `vacated` back by one, and puts the last of `head` in front of them.
#[inline(always)]
fn shift_tail<S: Simd>(simd: S, tail: &mut Rows, vacated: u8, head: U8x16<S>) {
    let vacated = simd.splat(signed(vacated));
    let mut before = simd.load([0_u8; 32]).with_last_half(head);
    for (row, &places) in tail.0.iter_mut().zip(PLACES.as_chunks::<32>().0) {
        let entries = simd.load(*row);
        let stays = simd.load(places).greater_signed(vacated);
        *row = stays.select(entries, entries.shift_in(before)).to_array();
        before = entries;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use simd::{compare_paths, dispatch};

    use super::*;

    proptest! {
        #![proptest_config(testkit::cases(300))]

        #[test]
        fn equals_the_portable_implementation(
            start in Just(Vec::from_iter(0..=u8::MAX)).prop_shuffle(),
            input in testkit::bytes(3000),
        ) {
            let after = |code: &dyn Fn(&mut Order, &mut [u8])| {
                let (mut order, mut block) = (start[..].try_into().unwrap(), input.clone());
                code(&mut order, &mut block);
                (order, block)
            };
            compare_paths(|| after(&|order, block| dispatch!(|simd| encode(simd, order, block))));
            compare_paths(|| after(&|order, block| dispatch!(|simd| decode(simd, order, block))));
        }
    }
}
