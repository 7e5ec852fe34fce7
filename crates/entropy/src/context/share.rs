//! Turns a share into binary decisions. A *share* is the number of a byte's occurrences that fall
//! in the smaller half of a split.
//!
//! If the rows were divided at random, a share would have a hypergeometric distribution. In real
//! data a byte often occurs in only one half, so the first decision is whether the share is at one
//! of its bounds. If it is not, the decisions move outwards from the mean, in steps that start near
//! the standard deviation and double.

use simd::Simd;

use super::network::{CASES, Decision, Evaluation, Network, OUTPUTS};
use super::split::{Cell, Model, class, coarse_class};
use crate::range::RangeCoder;

/// For each kind of decision, its first output neuron and its first case.
const EITHER: (usize, usize) = (0, 0);
const AT_BOUND: (usize, usize) = (4, 4);
const WHICH_BOUND: (usize, usize) = (8, 68);
const ABOVE_MEAN: (usize, usize) = (12, 132);
const FURTHER: (usize, usize) = (13, 260);
const _: () = assert!(FURTHER.0 + 2 * 8 == OUTPUTS && FURTHER.1 + 2 * 256 == CASES);

/// About 2^23 times the binary logarithm: the bit pattern of the nearest float, minus that of 1.
#[inline(always)]
fn log(number: u32) -> i32 {
    (number as i32 as f32).to_bits() as i32 - 1f32.to_bits() as i32
}

pub(super) struct Shares<'a, S, C> {
    pub(super) simd: S,
    pub(super) network: &'a mut Network,
    pub(super) coder: &'a mut C,
}

impl<S: Simd, C: RangeCoder> Model for Shares<'_, S, C> {
    #[inline(always)]
    fn code(&mut self, cell: &Cell, share: u32) -> u32 {
        let mut evaluation = self.network.evaluate(self.simd, &cell.features);
        let fewest = cell.bounds().0;
        let excess = self.code_excess(&mut evaluation, cell, share.wrapping_sub(fewest));
        self.network.learn(evaluation, &cell.features);
        fewest + excess
    }

    #[inline(always)]
    fn is_out_of_input(&self) -> bool {
        self.coder.is_overrun()
    }
}

impl<S: Simd, C: RangeCoder> Shares<'_, S, C> {
    #[inline(always)]
    fn decide(&mut self, evaluation: &mut Evaluation<S>, decision: Decision, bit: bool) -> bool {
        self.network.decide(evaluation, decision, self.coder, bit)
    }

    /// Codes how far the share is above its lower bound.
    #[inline(always)]
    fn code_excess(&mut self, evaluation: &mut Evaluation<S>, cell: &Cell, excess: u32) -> u32 {
        let Cell { count, small, large, .. } = *cell;
        let (rows, (fewest, most)) = (small + large, cell.bounds());
        let (span, others) = (most - fewest, rows - count);
        // The mean lies `below.0 * below.1 / rows` over one bound, and likewise under the other.
        let below = std::hint::select_unpredictable(fewest == 0, (count, small), (others, large));
        let above = std::hint::select_unpredictable(most == count, (count, large), (others, small));
        let (log_below, log_above) = (log(below.0) + log(below.1), log(above.0) + log(above.1));
        let kind = 2 * usize::from(fewest > 0) + usize::from(most < count);
        let ask = |(output, case): (usize, usize), index, hint| Decision {
            output: output + kind,
            case: case + index,
            hint,
        };

        let odds = log_above - log_below;
        if span == 1 {
            return u32::from(!self.decide(evaluation, ask(EITHER, kind, odds), excess == 0));
        }
        let index = 16 * kind + class(span);
        let log_variance = (log_below - 2 * log(rows)) + (log_above - log(span));
        if self.decide(
            evaluation,
            ask(AT_BOUND, index, -log_variance),
            excess == 0 || excess == span,
        ) {
            let is_low = self.decide(evaluation, ask(WHICH_BOUND, index, odds), excess == 0);
            return span * u32::from(!is_low);
        } else if span == 2 {
            return 1;
        }

        let product = u64::from(below.0) * u64::from(below.1);
        let thirds = 3 * product / u64::from(rows);
        let mean = ((thirds / 3) as u32).clamp(1, span - 2);
        let offset = (thirds + 3).saturating_sub(3 * u64::from(mean)).min(7) as usize;
        let decision = Decision {
            output: ABOVE_MEAN.0,
            case: ABOVE_MEAN.1 + 8 * class(span) + offset,
            hint: log(span - 1 - mean) - log(mean),
        };
        let is_above = self.decide(evaluation, decision, excess > mean);
        let step = 1 << ((log_variance >> 24) - 1).max(0);
        // Either way, what is coded is the distance from the bound on that side.
        let (farthest, distance) =
            if is_above { (span - 1 - mean, span.wrapping_sub(excess)) } else { (mean, excess) };
        let distance = self.code_distance(evaluation, is_above, farthest, step, distance);
        if is_above { span - distance } else { distance }
    }

    /// Codes a `distance` from 1 to `farthest`, by a galloping search down from `farthest`.
    #[inline(always)]
    fn code_distance(
        &mut self,
        evaluation: &mut Evaluation<S>,
        is_above: bool,
        mut farthest: u32,
        mut step: u32,
        distance: u32,
    ) -> u32 {
        let (mut nearest, mut round) = (1, 0);
        while farthest > 1 {
            step = step.min(farthest / 2);
            let (cut, side) = (farthest - step, usize::from(is_above));
            let decision = Decision {
                output: FURTHER.0 + 8 * side + round.min(7),
                case: FURTHER.1
                    + 256 * round.min(1)
                    + 128 * side
                    + 8 * class(cut)
                    + coarse_class(step),
                hint: log(cut) - log(step),
            };
            if !self.decide(evaluation, decision, distance <= cut) {
                nearest = cut + 1;
                break;
            }
            (farthest, step, round) = (cut, 2 * step, round + 1);
        }
        while nearest < farthest {
            let (values, half) =
                (u64::from(farthest - nearest) + 1, (farthest - nearest).div_ceil(2));
            let probability = (u64::from(half) << 16) / values;
            if self.coder.bit(distance < nearest + half, probability as u32) {
                farthest = nearest + half - 1;
            } else {
                nearest += half;
            }
        }
        nearest
    }
}
