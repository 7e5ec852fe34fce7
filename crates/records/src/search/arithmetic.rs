//! Looks for numbers that follow from others: an end near its start, a total of two parts, or a
//! counter that rises in step with another.

use super::sample::Sample;
use crate::math::{bit_length, mix};
use crate::plan::{Anchor, Plan, Term};

/// Every formula is screened on this many values.
pub(super) const SAMPLE: usize = 64;
/// Pairs are made from this many of the nearest series.
const PAIRED: usize = 16;

/// A rough size in bits of a list of differences: the sum of the bit lengths of their distances
/// from a typical one. A difference that was seen recently counts for at most 5 bits.
fn roughness(differences: impl Iterator<Item = i64> + Clone) -> u32 {
    let mut some = [0; 5];
    some.iter_mut()
        .zip(differences.clone().skip(1).step_by(3))
        .for_each(|(slot, value)| *slot = value);
    some.sort_unstable();
    let mut seen = [0; 32];
    let bits = |difference: i64| {
        let is_seen =
            std::mem::replace(&mut seen[(mix(0, difference as u64) >> 59) as usize], difference)
                == difference;
        bit_length(difference.abs_diff(some[2])).min(if is_seen { 5 } else { 64 })
    };
    differences.map(bits).sum()
}

/// Plans whose terms seem to predict the series better than its own past does, the best first.
/// `operands` are the nearby series of numbers, each as a term that has this series' scale.
pub(super) fn formulas(sample: &Sample, operands: &[Term]) -> Vec<Plan> {
    let values = &sample.values;
    let evaluate = |term: Term| {
        let mut sums = vec![0; values.len()];
        term.add_to(&mut sums, sample.all, sample.selection());
        sums
    };
    let less = |a: &[i64], b: &[i64]| -> Vec<i64> {
        a.iter().zip(b).map(|(a, b)| a.wrapping_sub(*b)).collect()
    };
    let steps = |list: &[i64]| roughness(list.windows(2).map(|pair| pair[1].wrapping_sub(pair[0])));
    let rough = |list: &[i64]| roughness(list.iter().copied());
    let bar = rough(values).min(steps(values)).saturating_sub(values.len() as u32 / 4);
    let negated = |term: Term| Term { factor: -term.factor, ..term };

    let mut found = Vec::new();
    let mut offer = |bits: u32, anchor: Anchor, terms: &[Term]| {
        if bits < bar {
            found.push((
                bits + 4 * terms.len() as u32,
                Plan { anchor, terms: terms.to_vec(), ..Plan::default() },
            ));
        }
    };
    let columns: Vec<_> = operands.iter().map(|&term| evaluate(term)).collect();
    for (place, (&term, column)) in operands.iter().zip(&columns).enumerate() {
        let rest = less(values, column);
        offer(rough(&rest), Anchor::Zero, &[term]);
        offer(steps(&rest), Anchor::Above, &[term, Term { shift: -1, ..negated(term) }]);
        for term in [Term { shift: 1, ..term }, Term { shift: -1, ..term }]
            .into_iter()
            .filter(|_| place < 4)
        {
            offer(rough(&less(values, &evaluate(term))), Anchor::Zero, &[term]);
        }
        for (other_place, (&other, column)) in
            operands.iter().zip(&columns).enumerate().take(PAIRED)
        {
            if place >= PAIRED || other_place == place {
                continue;
            }
            for sign in [-1, 1].into_iter().filter(|&sign| sign < 0 || other_place > place) {
                let differences = rest
                    .iter()
                    .zip(column)
                    .map(|(rest, value)| rest.wrapping_sub(value.wrapping_mul(sign)));
                // A sum is worth having if it is nearly exact, which a few values show.
                let few: u32 = differences
                    .clone()
                    .step_by(8)
                    .map(|rest| bit_length(rest.unsigned_abs()))
                    .sum();
                if few * 8 < bar {
                    offer(
                        roughness(differences),
                        Anchor::Zero,
                        &[term, Term { factor: sign * other.factor, ..other }],
                    );
                }
            }
        }
    }
    found.sort_by_key(|&(bits, _)| bits);
    found.into_iter().map(|(_, plan)| plan).collect()
}
