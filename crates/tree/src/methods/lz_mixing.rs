//! When LZ77 with context mixing is tried. It is slow, so its trials are as short as they can be.

use prefilter::LzMixing;

use super::filter::{Rated, Rating, SHORTEST_STRUCTURED};
use crate::method::Trial;
use crate::survey::{Phase, Survey};

const ON_BINARY: Trial = Trial { risk: 0.03, ..Trial::fair(64 << 10) };
/// On text it has to beat the quick coder clearly to have a hope against the strongest, and on the
/// whole of a text it can still lose a tenth. It can also catch up, if some of the stream is binary.
const ON_TEXT: Trial = Trial { slack: -0.04, risk: 0.08, upside: 0.04, ..Trial::fair(32 << 10) };

impl Rated for LzMixing {
    const RATING: Rating = Rating { cost: 300.0, gain: 0.07, trial: Some(ON_BINARY) };

    /// It is offered in two phases. Text meets it in the later one, once the filters for lines have
    /// done their part. So does a stream that has skipped the earlier one.
    fn may_suit(survey: &Survey) -> bool {
        let (length, is_late) = (survey.bytes.len(), survey.phase == Phase::Words);
        Self::RATING.may_pay(survey)
            && match (survey.is_text(), is_late) {
                (true, _) => is_late && length >= 64 << 10,
                (false, true) => survey.origin.phase == Phase::Words,
                (false, false) => length >= SHORTEST_STRUCTURED,
            }
    }

    fn rating(self, survey: &Survey) -> Rating {
        // It learns more slowly than the context coder, so a short sample undersells it.
        let shortest_sample = ON_BINARY.shortest_sample.max(survey.bytes.len() / 24);
        let trial = if survey.is_text() { ON_TEXT } else { Trial { shortest_sample, ..ON_BINARY } };
        Rating { trial: Some(trial), ..Self::RATING }
    }
}
