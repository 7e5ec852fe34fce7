//! The probability that a fork's next bit is the same as its last, in sixteen lanes at once.
//!
//! A lane reads its bits in order, so all that it knows is a few moving averages, and nothing is
//! looked up in memory. Each average is scaled by a trained factor for the context, which fits one
//! shuffle. The five terms that result are mixed in the logistic domain, as in Mahoney's PAQ (2005),
//! with weights that each lane learns.
//!
//! Invariant: whatever the weights, a probability is from 1 to half of what the range coders count.

use simd::{Shape, Simd, Vector};

use super::parameters::*;
use super::ranges::{LANES, PRECISION, STEPS, Stream, TileCoders};

/// What the lanes have learnt. Each `V` holds one number of every lane.
#[derive(Clone, Copy)]
pub(super) struct State<V = [u16; LANES]> {
    /// The mask of the lanes whose last bit was a change.
    pub(super) changed: V,
    /// 1 after a change, in 2^15, and then falling as 1/n.
    pub(super) youth: V,
    /// The share of recent bits that differ from the last, in 2^16.
    pub(super) shares: [V; 3],
    /// The share of recent bits that were changes, in 2^15.
    pub(super) changes: V,
    /// These are signed.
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
            youth: [HALF; _],
            shares: [[HALF; _]; _],
            changes: [HALF / 4; _],
            weights,
        }
    };
}

const FIELDS: usize = 11;

impl<V: Copy> State<V> {
    #[inline(always)]
    fn to_fields(self) -> [V; FIELDS] {
        let Self { changed, youth, shares: [a, b, c], changes, weights: [v, w, x, y, z] } = self;
        [changed, youth, a, b, c, changes, v, w, x, y, z]
    }

    #[inline(always)]
    fn from_fields([changed, youth, a, b, c, changes, v, w, x, y, z]: [V; FIELDS]) -> Self {
        Self { changed, youth, shares: [a, b, c], changes, weights: [v, w, x, y, z] }
    }
}

/// The states of one or two segments, in vectors of `N` lanes.
pub(super) type Model<S, const N: usize> = State<Vector<S, u16, N>>;

#[derive(Clone, Copy)]
struct Forecast<V> {
    /// A mask.
    expects_change: V,
    /// The probability of a surprise, as the range coders count.
    chance: V,
    /// The same in 2^17.
    doubt: V,
    terms: [V; 5],
    distances: V,
}

impl<S: Simd, const N: usize> Forecast<Vector<S, u16, N>>
where
    [u16; N]: Shape,
{
    /// Takes the lowest of each lane's `changes`, and gives the mask of those that were not expected.
    #[inline(always)]
    fn surprise(&self, simd: S, changes: &mut Vector<S, u16, N>) -> Vector<S, u16, N> {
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

    /// Codes sixteen changes in each lane, the first lowest in its word. `rows` has each lane's
    /// contexts, less their last part.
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
                let forecast = self.predict(simd, simd.double(distances));
                // The processor favours earlier instructions, and the last step's digits can wait.
                coders.renormalise(simd);
                let mut surprise = forecast.surprise(simd, &mut known);
                let decoded = coders.code(simd, forecast.chance, surprise);
                if T::IS_DECODING {
                    surprise = decoded;
                }
                coded = coded >> 1 | self.learn(simd, forecast, surprise) << 15;
            }
            coders.renormalise(simd);
        } else {
            // An encoder's model need not wait for its coders, and two loops need fewer registers.
            let mut steps = [[known; 2]; STEPS];
            for (step, &distances) in steps.iter_mut().zip(&transpose(rows)) {
                let forecast = self.predict(simd, simd.double(distances));
                *step = [forecast.chance, forecast.surprise(simd, &mut known)];
                self.learn(simd, forecast, step[1]);
            }
            for &[chance, surprise] in &steps {
                coders.code(simd, chance, surprise);
                coders.renormalise(simd);
            }
        }
        coded
    }

    /// `distances` are contexts below 8, times 257.
    #[inline(always)]
    fn predict(&self, simd: S, distances: Vector<S, u16, N>) -> Forecast<Vector<S, u16, N>> {
        let context = distances | self.changed & simd.splat(AFTER_CHANGE * 257);
        let mut factors = [context; 6];
        for (factor, table) in factors.iter_mut().zip(FACTORS) {
            *factor = context.look_up(simd, table);
        }
        let mut terms = [factors[0].wrapping_sub(self.youth.mul_high(factors[1])); 5];
        for at in 0..3 {
            terms[1 + at] = (self.shares[at] ^ simd.splat(HALF)).mul_high_signed(factors[2 + at]);
        }
        terms[4] = self.changes.mul_high(factors[5]);
        let mut products = terms;
        for (product, weight) in products.iter_mut().zip(self.weights) {
            *product = product.mul_high_signed(weight);
        }
        let [a, b, c, d, e] = products;
        let odds = c.wrapping_add(d).wrapping_add(b.wrapping_add(e)).saturating_add_signed(a);

        // In place of the logistic function, the less likely outcome has (1 - |odds|)^4 / 2.
        let expects_change = simd.splat(0).greater_signed(odds);
        let doubt = simd.splat(CERTAIN).saturating_sub(odds ^ expects_change) << 3;
        let doubt = doubt.mul_high(doubt);
        let doubt = doubt.mul_high(doubt);
        let chance = (doubt >> (17 - PRECISION)).wrapping_add(simd.splat(1));
        Forecast { expects_change, chance, doubt, terms, distances }
    }

    /// Learns the mask of the lanes where `forecast` was wrong. Returns that of the changes.
    #[inline(always)]
    fn learn(
        &mut self,
        simd: S,
        forecast: Forecast<Vector<S, u16, N>>,
        surprise: Vector<S, u16, N>,
    ) -> Vector<S, u16, N> {
        let Forecast { expects_change, doubt, terms, distances, .. } = forecast;
        let change = surprise ^ expects_change;
        let error = ((doubt >> 1) ^ surprise) >> ERROR_SHIFT ^ change;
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
            let share = self.shares[at] ^ change;
            self.shares[at] = share.wrapping_sub((share >> SHARE_SHIFTS[at]).and_not(kept[at]));
        }
        let faded = self.changes.wrapping_sub(self.changes >> CHANGES_SHIFT);
        self.changes = faded.wrapping_add(change >> (CHANGES_SHIFT + 1));
        let aged = self.youth.wrapping_sub(self.youth.mul_high(self.youth) >> YOUTH_SHIFT);
        self.youth = aged | change >> 1;
        self.changed = change;
    }
}

/// Four perfect shuffles of a square's 256 bytes swap its rows and columns.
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
