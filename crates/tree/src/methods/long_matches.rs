//! When long repeats are cut out. No sample shows what that is worth, so it is judged afterwards.

use prefilter::{LongMatches, SHORT};

use super::filter::{Rated, Rating};
use crate::method::Outline;
use crate::survey::Survey;

/// The sort codes a repeat for about one part in this many of what other bytes cost it.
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
            // The strong coders that short streams get can lose more by a cut than its list takes.
            ..SHORT => 4.0 * list,
            // Where most of a stream is repeats they have many copies, which cost next to nothing.
            _ if cut >= kept.length as f64 => list / 2.0,
            _ => list - cost_of_repeats,
        }
    }
}
