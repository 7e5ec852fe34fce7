//! Codes each token as the predicted one, or else as a choice among the other matches at its place.

use std::cmp::Reverse;

use codec::range::{Counter, RangeCoder};

use super::number::Number;
use crate::format::{SHORTEST_MATCH, Token, WINDOW};
use crate::predict::Matcher;

/// The kinds of prediction that [`class`] tells apart.
const CLASSES: usize = 18;

pub(super) struct TokenModel {
    /// One bit for each of the last 64 tokens, which is set if it was mispredicted. The latest is
    /// lowest.
    misses: u64,
    /// The counter that is used while none of the last 64 tokens was mispredicted. A stream that is
    /// predicted exactly has only this one probability to learn.
    is_first_miss: Counter,
    is_miss: [[Counter; 4]; CLASSES],
    is_literal: [Counter; CLASSES],
    is_listed: [Counter; CLASSES],
    length_rank: [[Number; 3]; CLASSES],
    distance_rank: [Number; 2],
    distance: Number,
    shortfall: [Number; 3],
    alternatives: Vec<Token>,
    lengths: Vec<u16>,
}

impl TokenModel {
    pub(super) fn new() -> Self {
        Self {
            misses: 0,
            is_first_miss: Counter::EVEN,
            is_miss: [[Counter::EVEN; _]; _],
            is_literal: [Counter::EVEN; _],
            is_listed: [Counter::EVEN; _],
            length_rank: [const { [Number::NEW; _] }; _],
            distance_rank: [Number::NEW; _],
            distance: Number::NEW,
            shortfall: [Number::NEW; _],
            alternatives: Vec::new(),
            lengths: Vec::new(),
        }
    }

    /// Codes the token at the matcher's position, and moves past it.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        coder: &mut impl RangeCoder,
        matcher: &mut Matcher,
        token: Token,
    ) -> Option<Token> {
        let predicted = matcher.predict();
        let counter = match self.misses {
            0 => &mut self.is_first_miss,
            misses => &mut self.is_miss[class(predicted, matcher)][(misses % 4) as usize],
        };
        let is_miss = counter.code(coder, token != predicted);
        self.misses = self.misses << 1 | u64::from(is_miss);
        let token =
            if is_miss { self.correct(coder, matcher, predicted, token)? } else { predicted };
        matcher.advance(token);
        Some(token)
    }

    #[inline(never)]
    fn correct(
        &mut self,
        coder: &mut impl RangeCoder,
        matcher: &Matcher,
        predicted: Token,
        token: Token,
    ) -> Option<Token> {
        let class = class(predicted, matcher);
        if !predicted.is_literal() && self.is_literal[class].code(coder, token.is_literal()) {
            return Some(Token::LITERAL);
        }
        self.alternatives.clear();
        self.alternatives.extend(matcher.alternatives());
        let listed = self.alternatives.iter().copied().find(|it| it.distance == token.distance);
        let is_listed = self.is_listed[class].code(coder, listed.is_some());
        let longest = if is_listed {
            self.alternative(coder, class, predicted, listed.unwrap_or(token))?
        } else {
            let distance = self.distance.code(coder, token.distance().saturating_sub(1)) + 1;
            let is_in_reach = distance <= matcher.position.min(WINDOW);
            is_in_reach.then(|| Token::matching(matcher.length_at(distance), distance))?
        };
        let context = if longest == predicted { 2 } else { usize::from(is_listed) };
        let shortfall = longest.length().saturating_sub(token.length());
        let length =
            longest.length().checked_sub(self.shortfall[context].code(coder, shortfall))?;
        (length >= SHORTEST_MATCH).then(|| Token::matching(length, longest.distance()))
    }

    /// Codes which of the alternative matches was chosen: first its length, and then its rank among
    /// those of that length.
    fn alternative(
        &mut self,
        coder: &mut impl RangeCoder,
        class: usize,
        predicted: Token,
        chosen: Token,
    ) -> Option<Token> {
        self.lengths.clear();
        for alternative in &self.alternatives {
            let order = |&length: &u16| Reverse(length);
            if let Err(at) = self.lengths.binary_search_by_key(&Reverse(alternative.length), order)
            {
                self.lengths.insert(at, alternative.length);
            }
        }
        let rank_of = |token: Token| self.lengths.partition_point(|&length| length > token.length);
        let model = &mut self.length_rank[class][rank_of(predicted).min(2)];
        let length = *self.lengths.get(model.code(coder, rank_of(chosen)))?;
        let mut equals = self.alternatives.iter().copied().filter(|it| it.length == length);
        let rank = equals.clone().position(|it| it == chosen).unwrap_or(0);
        equals.nth(self.distance_rank[usize::from(length == predicted.length)].code(coder, rank))
    }
}

#[inline(always)]
fn class(predicted: Token, matcher: &Matcher) -> usize {
    let by_length = match predicted.length {
        1 => return usize::from(matcher.has_deferred()),
        3 => 1,
        4 => 2,
        5 => 3,
        6..8 => 4,
        8..12 => 5,
        12..32 => 6,
        32..258 => 7,
        _ => 8,
    };
    2 * by_length + usize::from(predicted.distance > 1024)
}
