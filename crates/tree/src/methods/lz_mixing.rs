//! Decides when LZ77 with context mixing is tried. It is slow, so its trials are as short as
//! possible.

use prefilter::LzMixing;

use super::filter::{Rated, Rating, SHORTEST_STRUCTURED};
use crate::method::Trial;
use crate::survey::{Phase, Survey};

const ON_BINARY: Trial = Trial { risk: 0.03, ..Trial::fair(64 << 10) };
/// On text, it must clearly beat the fast coder of the preliminary round to have any prospect
/// against the strongest coder. It can still do a tenth worse on the whole text than on a sample.
/// It can also do better, if part of the stream is binary.
const ON_TEXT: Trial = Trial { slack: -0.04, risk: 0.08, upside: 0.04, ..Trial::fair(32 << 10) };

impl Rated for LzMixing {
    const RATING: Rating = Rating { cost: 300.0, gain: 0.07, trial: Some(ON_BINARY) };

    /// This method is listed in two phases. Binary data is tried in the earlier one. Text is tried
    /// in the later one, after the filters that work on lines, and so is a stream that skipped the
    /// earlier phase.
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
        // It learns more slowly than the context coder, so a short sample underestimates it.
        let shortest_sample = ON_BINARY.shortest_sample.max(survey.bytes.len() / 24);
        let trial = if survey.is_text() { ON_TEXT } else { Trial { shortest_sample, ..ON_BINARY } };
        Rating { trial: Some(trial), ..Self::RATING }
    }
}
