//! Predicts, in sixteen lanes at once, whether a fork's next bit is a *change*: a bit that differs
//! from the one before.
//!
//! A lane reads its bits in order, so its state is only a few moving averages, and nothing is
//! looked up in memory. Each average is scaled by a trained factor that depends on the context; the
//! table of factors is small enough for one byte shuffle. The five resulting terms are mixed in the
//! logistic domain, as in Mahoney's PAQ (2005), with weights that each lane learns.
//!
//! Invariant: whatever the weights, the probability of a misprediction is at least one unit of the
//! range coders, and at most one half.

use simd::{Shape, Simd, Vector};

use super::parameters::*;
use super::ranges::{LANES, PRECISION, STEPS, Stream, TileCoders};

/// What the lanes have learnt. Each `V` holds one number of every lane.
#[derive(Clone, Copy)]
pub(super) struct State<V = [u16; LANES]> {
    /// The mask of the lanes whose last bit was a change.
    pub(super) changed: V,
    /// How recent the last change is, in units of 2^-15. It is 1 just after a change, and then
    /// falls as 1/n.
    pub(super) recency: V,
    /// The fraction of recent bits that differ from the last one, at three time scales, in units of
    /// 2^-16.
    pub(super) averages: [V; 3],
    /// The fraction of recent bits that were changes, in units of 2^-15.
    pub(super) changes: V,
    /// The mixer's weights, which are signed.
    pub(super) weights: [V; 5],
}

impl State {
    pub(super) const FIRST: Self = {
        let (mut weights, mut at) = ([[0; LANES]; 5], 0);
        while at < weights.len() {
            weights[at] = [FIRST_WEIGHTS[at].cast_unsigned(); LANES];
            at += 1;
        }
        Self {
            changed: [0; _],
            recency: [HALF; _],
            averages: [[HALF; _]; _],
            changes: [HALF / 4; _],
            weights,
        }
    };
}

const FIELDS: usize = 11;

impl<V: Copy> State<V> {
    #[inline(always)]
    fn to_fields(self) -> [V; FIELDS] {
        let Self { changed, recency, averages: [a, b, c], changes, weights: [v, w, x, y, z] } =
            self;
        [changed, recency, a, b, c, changes, v, w, x, y, z]
    }

    #[inline(always)]
    fn from_fields([changed, recency, a, b, c, changes, v, w, x, y, z]: [V; FIELDS]) -> Self {
        Self { changed, recency, averages: [a, b, c], changes, weights: [v, w, x, y, z] }
    }
}

/// The states of one or two segments, in vectors of `N` lanes.
pub(super) type Model<S, const N: usize> = State<Vector<S, u16, N>>;

#[derive(Clone, Copy)]
struct Prediction<V> {
    /// The mask of the lanes in which a change is the more probable outcome.
    expects_change: V,
    /// The probability of a misprediction, in the range coders' units.
    probability: V,
    /// The same probability in units of 2^-17.
    fine_probability: V,
    terms: [V; 5],
    distances: V,
}

impl<S: Simd, const N: usize> Prediction<Vector<S, u16, N>>
where
    [u16; N]: Shape,
{
    /// Shifts the lowest bit out of each lane's `changes`, and returns the mask of the lanes in
    /// which it was mispredicted.
    #[inline(always)]
    fn mispredicted(&self, simd: S, changes: &mut Vector<S, u16, N>) -> Vector<S, u16, N> {
        let change = simd.splat(0).wrapping_sub(*changes & simd.splat(1));
        *changes = *changes >> 1;
        change ^ self.expects_change
    }
}

impl<S: Simd, const N: usize> Model<S, N>
where
    [u8; N]: Shape,
    [u16; N]: Shape,
{
    #[inline(always)]
    pub(super) fn load<const K: usize>(simd: S, states: [&State; K]) -> Self {
        let mut fields = [simd.splat(0); FIELDS];
        for (index, field) in fields.iter_mut().enumerate() {
            let mut parts = [simd.splat::<u16, LANES>(0); K];
            for (part, state) in parts.iter_mut().zip(states) {
                *part = simd.load::<u16, LANES>(state.to_fields()[index]);
            }
            *field = simd.join::<u16, K, LANES, N>(parts);
        }
        Self::from_fields(fields)
    }

    #[inline(always)]
    pub(super) fn store<const K: usize>(self, simd: S, states: [&mut State; K]) {
        for (index, state) in states.into_iter().enumerate() {
            let mut fields = [[0; LANES]; FIELDS];
            for (field, vector) in fields.iter_mut().zip(self.to_fields()) {
                *field = vector.split::<K, LANES>(simd)[index].to_array();
            }
            *state = State::from_fields(fields);
        }
    }

    /// Codes sixteen changes in each lane, the first in the lowest bit of its word. `rows` holds
    /// each lane's contexts, still without [`AFTER_CHANGE`].
    #[inline(always)]
    pub(super) fn code_tile<T: Stream, const K: usize, const H: usize>(
        &mut self,
        simd: S,
        coders: &mut TileCoders<S, T, K, H>,
        rows: [Vector<S, u8, N>; LANES],
        mut known: Vector<S, u16, N>,
    ) -> Vector<S, u16, N>
    where
        [u32; H]: Shape,
    {
        let mut coded = simd.splat(0);
        if T::IS_DECODING || S::IS_WIDEST {
            for &distances in &transpose(rows) {
                let prediction = self.predict(simd, simd.double(distances));
                // The processor gives priority to earlier instructions, so the less urgent
                // renormalisation of the previous step comes after the prediction.
                coders.renormalise(simd);
                let mut mispredicted = prediction.mispredicted(simd, &mut known);
                let decoded = coders.code(simd, prediction.probability, mispredicted);
                if T::IS_DECODING {
                    mispredicted = decoded;
                }
                coded = coded >> 1 | self.learn(simd, prediction, mispredicted) << 15;
            }
            coders.renormalise(simd);
        } else {
            // An encoder's model need not wait for its coders, and two loops need fewer registers.
            let mut steps = [[known; 2]; STEPS];
            for (step, &distances) in steps.iter_mut().zip(&transpose(rows)) {
                let prediction = self.predict(simd, simd.double(distances));
                *step = [prediction.probability, prediction.mispredicted(simd, &mut known)];
                self.learn(simd, prediction, step[1]);
            }
            for &[probability, mispredicted] in &steps {
                coders.code(simd, probability, mispredicted);
                coders.renormalise(simd);
            }
        }
        coded
    }

    /// `distances` holds contexts below 8, repeated in both bytes of each lane.
    #[inline(always)]
    fn predict(&self, simd: S, distances: Vector<S, u16, N>) -> Prediction<Vector<S, u16, N>> {
        let context = distances | self.changed & simd.splat(AFTER_CHANGE * 257);
        let mut factors = [context; 6];
        for (factor, table) in factors.iter_mut().zip(FACTORS) {
            *factor = context.look_up(simd, table);
        }
        let mut terms = [factors[0].wrapping_sub(self.recency.mul_high(factors[1])); 5];
        for at in 0..3 {
            terms[1 + at] = (self.averages[at] ^ simd.splat(HALF)).mul_high_signed(factors[2 + at]);
        }
        terms[4] = self.changes.mul_high(factors[5]);
        let mut products = terms;
        for (product, weight) in products.iter_mut().zip(self.weights) {
            *product = product.mul_high_signed(weight);
        }
        let [a, b, c, d, e] = products;
        let odds = c.wrapping_add(d).wrapping_add(b.wrapping_add(e)).saturating_add_signed(a);

        // The logistic function is approximated: the less probable outcome gets (1 - |odds|)^4 / 2.
        let expects_change = simd.splat(0).greater_signed(odds);
        let fine_probability = simd.splat(MAX_LOG_ODDS).saturating_sub(odds ^ expects_change) << 3;
        let fine_probability = fine_probability.mul_high(fine_probability);
        let fine_probability = fine_probability.mul_high(fine_probability);
        let probability = (fine_probability >> (17 - PRECISION)).wrapping_add(simd.splat(1));
        Prediction { expects_change, probability, fine_probability, terms, distances }
    }

    /// Updates the model, given the mask of the lanes where `prediction` was wrong. Returns the
    /// mask of the changes.
    #[inline(always)]
    fn learn(
        &mut self,
        simd: S,
        prediction: Prediction<Vector<S, u16, N>>,
        mispredicted: Vector<S, u16, N>,
    ) -> Vector<S, u16, N> {
        let Prediction { expects_change, fine_probability, terms, distances, .. } = prediction;
        let change = mispredicted ^ expects_change;
        let error = ((fine_probability >> 1) ^ mispredicted) >> ERROR_SHIFT ^ change;
        for (weight, term) in self.weights.iter_mut().zip(terms) {
            *weight = weight.saturating_add_signed(error.mul_fraction(term));
        }
        self.record(simd, distances, change);
        change
    }

    #[inline(always)]
    fn record(&mut self, simd: S, distances: Vector<S, u16, N>, change: Vector<S, u16, N>) {
        let is_adjacent = (distances & simd.splat(3)).equal(simd.splat(0));
        let kept = [simd.splat(0), is_adjacent.and_not(change), simd.splat(0)];
        for at in 0..3 {
            let average = self.averages[at] ^ change;
            self.averages[at] =
                average.wrapping_sub((average >> AVERAGE_SHIFTS[at]).and_not(kept[at]));
        }
        let faded = self.changes.wrapping_sub(self.changes >> CHANGES_SHIFT);
        self.changes = faded.wrapping_add(change >> (CHANGES_SHIFT + 1));
        let aged = self.recency.wrapping_sub(self.recency.mul_high(self.recency) >> RECENCY_SHIFT);
        self.recency = aged | change >> 1;
        self.changed = change;
    }
}

/// Transposes a matrix of 16 × 16 bytes by four perfect shuffles.
#[inline(always)]
fn transpose<S: Simd, const N: usize>(mut rows: [Vector<S, u8, N>; 16]) -> [Vector<S, u8, N>; 16]
where
    [u8; N]: Shape,
{
    for _ in 0..4 {
        let before = rows;
        for row in 0..8 {
            [rows[2 * row], rows[2 * row + 1]] = before[row].interleave(before[row + 8]);
        }
    }
    rows
}
