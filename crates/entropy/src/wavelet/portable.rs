//! The portable implementation of [`super::model`], for processors without vector instructions.
//!
//! Emulated vectors would interleave table look-ups with arithmetic, which stops compilers from
//! vectorising either. Here each stage is a plain loop over the lanes, from memory to memory, in a
//! function of its own.

use super::model::State;
use super::parameters::*;
use super::ranges::{LANES, PRECISION, STEPS};

/// One value for each lane, in the range coders' order: the even lanes first.
type Lanes<T = u16> = [T; LANES];

/// Each context's factors in pairs, which halves the look-ups.
static ROWS: [[u16; 4]; 16] = {
    let (mut rows, mut cell) = ([[0; 4]; 16], 0);
    while cell < FACTORS.len() * 16 {
        let (factor, context) = (cell / 16, cell % 16);
        rows[context][factor / 2] |= (FACTORS[factor][context] as u16) << (factor % 2 * 8);
        cell += 1;
    }
    rows
};

/// The fields that have no comment mean the same as in the vector model.
#[repr(align(16))]
pub(super) struct PortableModel {
    pub(super) state: State,
    factors: [Lanes; 3],
    terms: [Lanes<i16>; 5],
    expects_change: Lanes,
    fine_probability: Lanes,
    probability: Lanes,
    mispredicted: Lanes,
    /// The tile's changes. The next one to be coded is the lowest bit, and each coded one is
    /// shifted in at the top.
    word: Lanes,
}

fn high(a: u16, b: u16) -> u16 {
    ((u32::from(a) * u32::from(b)) >> 16) as u16
}

fn high_signed(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b)) >> 16) as i16
}

impl PortableModel {
    pub(super) fn new(state: State) -> Self {
        let (factors, terms, expects_change, fine_probability, probability, mispredicted, word) =
            Default::default();
        Self {
            state,
            factors,
            terms,
            expects_change,
            fine_probability,
            probability,
            mispredicted,
            word,
        }
    }

    #[inline(never)]
    fn look_up(&mut self, distances: &Lanes) {
        for (lane, (distances, changed)) in distances.iter().zip(&self.state.changed).enumerate() {
            let row = &ROWS[usize::from(distances | changed & AFTER_CHANGE) % 16];
            self.factors.iter_mut().zip(row).for_each(|(factors, &factor)| factors[lane] = factor);
        }
    }

    #[inline(never)]
    fn predict(&mut self) {
        for lane in 0..LANES {
            let factor = |at: usize| (self.factors[at / 2][lane] >> (at % 2 * 8) & 0xff) * 257;
            let by_average = |at: usize| {
                high_signed(
                    (self.state.averages[at][lane] ^ HALF).cast_signed(),
                    factor(2 + at).cast_signed(),
                )
            };
            let by_recency =
                factor(0).wrapping_sub(high(self.state.recency[lane], factor(1))).cast_signed();
            let by_changes = high(self.state.changes[lane], factor(5)).cast_signed();
            let terms = [by_recency, by_average(0), by_average(1), by_average(2), by_changes];
            let product =
                |at: usize| high_signed(terms[at], self.state.weights[at][lane].cast_signed());
            let odds =
                (product(1) + product(2) + product(3) + product(4)).saturating_add(product(0));
            let fine_probability =
                MAX_LOG_ODDS.saturating_sub((odds ^ odds >> 15).cast_unsigned()) << 3;
            let fine_probability = high(fine_probability, fine_probability);
            self.fine_probability[lane] = high(fine_probability, fine_probability);
            self.probability[lane] = (self.fine_probability[lane] >> (17 - PRECISION)) + 1;
            self.expects_change[lane] = (odds >> 15).cast_unsigned();
            self.mispredicted[lane] =
                (self.word[lane] & 1).wrapping_neg() ^ self.expects_change[lane];
            self.terms.iter_mut().zip(terms).for_each(|(terms, term)| terms[lane] = term);
        }
    }

    #[inline(never)]
    fn learn(&mut self, distances: &Lanes) {
        for (lane, distances) in distances.iter().enumerate() {
            let change = self.mispredicted[lane] ^ self.expects_change[lane];
            let error = ((self.fine_probability[lane] >> 1) ^ self.mispredicted[lane])
                >> ERROR_SHIFT
                ^ change;
            for (weights, terms) in self.state.weights.iter_mut().zip(&self.terms) {
                // The error has bits to spare, so the rounded product needs only 16.
                let step = (high_signed((error << 2).cast_signed(), terms[lane]) + 1) >> 1;
                weights[lane] = weights[lane].cast_signed().saturating_add(step).cast_unsigned();
            }
            let kept = [0, u16::from(distances & 3 == 0).wrapping_neg() & !change, 0];
            for (at, averages) in self.state.averages.iter_mut().enumerate() {
                let average = averages[lane] ^ change;
                averages[lane] = average - (average >> AVERAGE_SHIFTS[at] & !kept[at]);
            }
            let (changes, recency) = (self.state.changes[lane], self.state.recency[lane]);
            self.state.changes[lane] =
                changes - (changes >> CHANGES_SHIFT) + (change >> (CHANGES_SHIFT + 1));
            self.state.recency[lane] =
                (recency - (high(recency, recency) >> RECENCY_SHIFT)) | change >> 1;
            self.state.changed[lane] = change;
            self.word[lane] = self.word[lane] >> 1 | change << 15;
        }
    }

    /// Codes a tile as the vector model does, but calls `code` in place of the range coders.
    #[inline(always)]
    pub(super) fn code_tile(
        &mut self,
        rows: [[u8; STEPS]; LANES],
        known: Lanes,
        mut code: impl FnMut(&Lanes, &mut Lanes),
    ) -> Lanes {
        let coder_of = |lane: usize| lane / 2 + lane % 2 * 8;
        let mut steps = [[0; LANES]; STEPS];
        for (lane, row) in rows.iter().enumerate() {
            self.word[coder_of(lane)] = known[lane];
            for (step, distances) in steps.iter_mut().zip(*row) {
                step[coder_of(lane)] = distances.into();
            }
        }
        for distances in &steps {
            self.look_up(distances);
            self.predict();
            code(&self.probability, &mut self.mispredicted);
            self.learn(distances);
        }
        std::array::from_fn(|lane| self.word[coder_of(lane)])
    }
}
