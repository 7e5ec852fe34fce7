//! Codes a literal bit by bit, mixing the predictions of eight contexts.
//!
//! For each nibble of the byte, each context has a slot of fifteen counters in one shared hash
//! table. Their predictions are mixed in the logistic domain, with weights that are learnt by
//! gradient descent (Mahoney, "Adaptive weighing of context models for lossless data compression",
//! 2005).

use std::hint::select_unpredictable as select;

use bytemuck::cast_slice_mut;
use codec::range::RangeCoder;
use simd::machine::{prefer_huge_pages, prefetch};
use simd::{F32x8, Simd};

use super::matcher::index;

pub(super) const CONTEXTS: usize = 8;
/// The number of match states. A state summarises how well the last bytes agreed with the match.
pub(super) const STATES: usize = 64;

/// A hash tag followed by fifteen counters. Each counter has a probability in its high 13 bits, and
/// in its low 3 bits a count of its uses that stops at 7.
type Slot = [u16; 16];
const UNUSED: u16 = 1 << 15;

/// A context's slot may be either of the two in one cache line.
type Pair = [Slot; 2];

/// The mixer's weights for each context's log odds and for its confidence. The last confidence
/// input is replaced by a constant bias.
type Weights = [[f32; CONTEXTS]; 2];

const CACHE_LINE: usize = 64;

/// The weight sets form two groups, which start at these indices. One is selected by the match
/// state, and the other by which contexts have been seen before. The mixer sums one set from each.
/// Consecutive bits never share a set, so a bit need not wait for the previous update to finish.
const BY_MATCH: usize = 0;
const BY_KNOWN: usize = 3 * STATES * 8;
const SETS: usize = 1 << 13;

/// The learning rate is `LAST_RATE + EARLY_RATE / (position + 65536)`. So it starts at about four
/// times its final value, and half of that excess is gone after 64 KiB.
const LAST_RATE: f32 = 3.0 / 1024.0;
const EARLY_RATE: f32 = 640.0;
/// The scale of the confidence input, which is a counter's distance from probability 1/2 times its
/// count of uses.
const CONFIDENCE: [f32; CONTEXTS] = {
    let mut scales = [1.0 / 8192.0; CONTEXTS];
    scales[CONTEXTS - 1] = 0.0;
    scales
};
const BIAS: [f32; CONTEXTS] = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0];

/// Zeroed cache lines for the weights and the pairs of slots. They are aligned by skipping words
/// rather than by the allocator, because glibc 2.36 seldom reuses a large block that it aligned
/// itself, and the process would grow with each call.
pub(super) struct Tables(Vec<u32>);

impl Tables {
    pub(super) fn new(pair_count: usize) -> Self {
        let mut words = vec![0; (SETS + pair_count + 1) * CACHE_LINE / 4 - 1];
        prefer_huge_pages(&mut words);
        Self(words)
    }

    fn split(&mut self) -> (&mut [Weights; SETS], &mut [Pair]) {
        let skipped = self.0.as_ptr().addr().wrapping_neg() % CACHE_LINE / 4;
        let (lines, _) = self.0[skipped..].as_chunks_mut::<{ CACHE_LINE / 4 }>();
        let (weights, pairs) = lines.split_at_mut(SETS);
        let weights = cast_slice_mut(weights).try_into().expect("a set fills a line");
        (weights, cast_slice_mut(pairs))
    }
}

pub(super) struct Literals<'a> {
    pairs: &'a mut [Pair],
    mixer: Mixer<'a>,
}

struct Mixer<'a> {
    weights: &'a mut [Weights; SETS],
    /// The logistic function, 65,536 / (1 + 2^-sum), for sums from -12 to 12 in steps of 1/32.
    probabilities: [u16; 1024],
    rate: f32,
}

/// What the match model and the position say about the next byte.
#[derive(Clone, Copy)]
pub(super) struct MatchHint {
    pub(super) expected: u8,
    pub(super) state: usize,
    pub(super) position: usize,
}

impl<'a> Literals<'a> {
    pub(super) fn new(tables: &'a mut Tables) -> Self {
        let (weights, pairs) = tables.split();
        weights[BY_MATCH..BY_KNOWN].fill([[0.25; CONTEXTS], [0.0; CONTEXTS]]);
        // 2^(-1/32), by which the odds against fall at each step.
        const STEP: f64 = 0.978_572_062_087_700_1;
        let mut against = 4096.0;
        let probabilities = std::array::from_fn(|_| {
            let probability = 65_536.0 / (1.0 + against);
            against *= STEP;
            probability as u16
        });
        Self { pairs, mixer: Mixer { weights, probabilities, rate: 0.0 } }
    }

    #[inline(always)]
    pub(super) fn code<C: RangeCoder>(
        &mut self,
        simd: impl Simd,
        coder: &mut C,
        byte: u8,
        contexts: [u64; CONTEXTS],
        matched: MatchHint,
    ) -> u8 {
        let Self { pairs, mixer } = self;
        mixer.rate = (LAST_RATE + EARLY_RATE / (matched.position as f32 + 65_536.0)) / 65_536.0;
        // Prefetch the slots for the low nibble. They depend on the high nibble, which the encoder
        // knows and the decoder guesses from the match.
        let likely = if C::DECODES { matched.expected } else { byte };
        fetch(pairs, contexts, 16 | usize::from(likely >> 4));
        // The bits so far, after a leading 1.
        let mut partial = 1;
        for half in [4, 0] {
            let (places, known) = find(simd, pairs, contexts, partial);
            let mut slots = places.map(|place| pairs[place / 2][place % 2]);
            let mut node = 1;
            for left in (half..half + 4).rev() {
                let expected = (256 | usize::from(matched.expected)) >> left;
                let hint = usize::from(expected >> 1 == partial) * (1 + expected % 2);
                let sets = [
                    BY_MATCH + (3 * matched.state + hint) * 8 + left,
                    BY_KNOWN + (4 * (known >> 1 & 63) + matched.position % 4) * 8 + left,
                ];
                let bit =
                    mixer.code(simd, coder, byte >> left & 1 == 1, &mut slots, node % 16, sets);
                (node, partial) = (2 * node + usize::from(bit), 2 * partial + usize::from(bit));
            }
            for (place, slot) in places.into_iter().zip(slots) {
                pairs[place / 2][place % 2] = slot;
            }
        }
        partial as u8
    }
}

/// Hashes each context together with the `partial` byte, and prefetches its slots.
#[inline(always)]
fn fetch(pairs: &[Pair], mut contexts: [u64; CONTEXTS], partial: usize) -> [u64; CONTEXTS] {
    for (lane, context) in contexts.iter_mut().enumerate() {
        *context = (*context << 8 | (partial * CONTEXTS + lane) as u64)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        prefetch(pairs, index(*context, pairs.len()));
    }
    contexts
}

/// Returns the slot of each context, and a mask of the contexts that already had one. A new slot
/// replaces the less used one of its pair.
#[inline(always)]
fn find(
    simd: impl Simd,
    pairs: &mut [Pair],
    contexts: [u64; CONTEXTS],
    partial: usize,
) -> ([usize; CONTEXTS], usize) {
    let (mut places, mut known) = ([0; CONTEXTS], 0);
    for (place, hash) in places.iter_mut().zip(fetch(pairs, contexts, partial)) {
        let (pair, tag) = (index(hash, pairs.len()), (hash >> 28) as u16 | 1);
        let slots = &mut pairs[pair];
        let is_known = (slots[0][0] == tag) | (slots[1][0] == tag);
        let side =
            usize::from(select(is_known, slots[0][0] != tag, slots[1][1] % 8 < slots[0][1] % 8));
        let fresh = simd.load(TAG_LANE).select(simd.splat(tag), simd.splat(UNUSED));
        slots[side] = simd
            .splat(u16::from(is_known).wrapping_neg())
            .select(simd.load(slots[side]), fresh)
            .to_array();
        (*place, known) = (2 * pair + side, 2 * known + usize::from(is_known));
    }
    (places, known)
}

const TAG_LANE: Slot = [u16::MAX, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

impl Mixer<'_> {
    #[inline(always)]
    fn code<S: Simd>(
        &mut self,
        simd: S,
        coder: &mut impl RangeCoder,
        bit: bool,
        slots: &mut [Slot; CONTEXTS],
        node: usize,
        sets: [usize; 2],
    ) -> bool {
        let all = |number| simd.splat_float(number);
        let mut counters = [0; CONTEXTS];
        for lane in 0..CONTEXTS {
            counters[lane] = slots[lane][node];
        }
        let counters = simd.load(counters.map(u32::from));
        let (probability, uses) = (F32x8::from_signed(counters >> 3), counters & simd.splat(7));
        let seen = F32x8::from_signed(uses);
        // A float's bit pattern approximates its logarithm, so this difference gives the log odds.
        let odds =
            (probability + all(1.0)).to_bits().wrapping_sub((all(8193.0) - probability).to_bits());
        let confidence =
            (probability - all(4096.0)) * (seen * simd.floats(CONFIDENCE)) + simd.floats(BIAS);
        let inputs = [F32x8::from_signed(odds) * all(1.0 / 8_388_608.0), confidence];

        let [a, b] = sets.map(|set| &self.weights[set % SETS]);
        let sums = inputs[0] * (simd.floats(a[0]) + simd.floats(b[0]))
            + inputs[1] * (simd.floats(a[1]) + simd.floats(b[1]));
        // Adding this constant leaves 5 bits for the fraction, so the low bits of the float count
        // steps of 1/32.
        let step = ((sums.total() + (393_216.0 + 12.0)).to_bits() as i32)
            .wrapping_sub(393_216f32.to_bits() as i32)
            .clamp(0, 767);
        let probability_of_one = self.probabilities[step as usize % 1024];
        let bit = coder.bit(bit, probability_of_one.into());

        let error =
            all(((i32::from(bit) << 16) - i32::from(probability_of_one)) as f32 * self.rate);
        for set in sets {
            for (weights, input) in self.weights[set % SETS].iter_mut().zip(inputs) {
                *weights = (simd.floats(*weights) + input * error).to_array();
            }
        }
        // A new counter moves 2/3 of the way towards the coded bit. The rate falls with use, down
        // to 1/27.
        let share = all(1.0) / (all(1.5) + seen * (all(1.0) + seen * all(0.375)));
        let moved = probability + (all(f32::from(u8::from(bit)) * 8191.0) - probability) * share;
        // Adding 2^23 rounds it, and leaves the integer in the low bits.
        let counters = ((moved + all(8_388_608.0)).to_bits() << 3
            | uses.wrapping_add(simd.splat(1)).min(simd.splat(7)))
        .to_array();
        for lane in 0..CONTEXTS {
            slots[lane][node] = counters[lane] as u16;
        }
        bit
    }
}
