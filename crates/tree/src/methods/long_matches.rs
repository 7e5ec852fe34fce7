//! Decides when long repeats are removed. A sample cannot show what that gains, so the filter is
//! applied first and its result is judged afterwards.

use prefilter::{LongMatches, SHORT};

use super::filter::{Rated, Rating};
use crate::method::Outline;
use crate::survey::Survey;

/// After the block sort, a repeated byte costs about this many times less than any other byte.
const REPEATS_DISCOUNT: f64 = 9.0;

impl Rated for LongMatches {
    const RATING: Rating = Rating::sure(0.5, 0.05);

    fn may_suit(survey: &Survey) -> bool {
        Self::RATING.may_pay(survey) && survey.bytes.len() >= 512
    }

    /// The list of matches may cost more than the sort would have spent on the repeats.
    fn regret(finished: Outline) -> f64 {
        let [kept] = finished.streams else { return 0.0 };
        let (list, cut) =
            (finished.parameters.len() as f64, (finished.length - kept.length) as f64);
        let cost_of_repeats = cut * kept.size as f64 / kept.length as f64 / REPEATS_DISCOUNT;
        match finished.length {
            // Short streams get the strong coders, for which removing a repeat can cost more than
            // the size of the match list.
            ..SHORT => 4.0 * list,
            // If most of a stream is repeats, they have many copies, which the sort codes almost
            // for free.
            _ if cut >= kept.length as f64 => list / 2.0,
            _ => list - cost_of_repeats,
        }
    }
}
