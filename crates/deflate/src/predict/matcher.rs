//! Predicts tokens by searching for matches as zlib does: along a chain of the earlier positions
//! that have the same hash.
//!
//! The result is zlib's, but the search is shorter. A match that beats the best one so far must
//! share both its first bytes and the bytes that end just past that best length. So it lies on two
//! chains, and the search follows both and ends as soon as either does.

use codec::copies::common_prefix;

use super::chains::{Chains, LONG_STRING, Links};
use super::settings::Setting::*;
use super::settings::Settings;
use crate::format::{LONGEST_MATCH, SHORTEST_MATCH, Token, WINDOW};

/// How many positions are inserted at a time, if the settings insert every position.
const BATCH: usize = 4096;
/// How many positions of a chain can be named in a correction.
const LISTED: usize = 256;
/// For a search of this depth, chains of long strings save more time than it takes to make them.
const DEEP: usize = 128;

pub(crate) struct Matcher<'a> {
    chains: &'a mut Chains,
    settings: Settings,
    /// The history, and then the content whose tokens are predicted.
    pub(crate) content: &'a [u8],
    pub(crate) position: usize,
    has_long_chains: bool,
    /// The first position that has been neither inserted nor left out.
    inserted: usize,
    /// The first position that a predicted match may copy.
    floor: usize,
    /// The longer match that a lazy search found, and its position.
    deferred: (usize, Token),
}

impl<'a> Matcher<'a> {
    /// A matcher that stands after the first `history` bytes of `content`, which is under 2 GiB.
    pub(crate) fn new(
        chains: &'a mut Chains,
        settings: Settings,
        content: &'a [u8],
        history: usize,
    ) -> Self {
        chains.restart(content.len());
        let has_long_chains =
            !settings.is_sparse() && (settings[Chain] >= DEEP || settings[Shortest] >= LONG_STRING);
        let (floor, deferred) = (settings[Unmatched], (usize::MAX, Token::LITERAL));
        let mut matcher = Self {
            chains,
            settings,
            content,
            position: 0,
            has_long_chains,
            inserted: 0,
            floor,
            deferred,
        };
        matcher.skip(history);
        matcher
    }

    pub(crate) fn remaining(&self) -> usize {
        self.content.len() - self.position
    }

    /// Skips bytes whose tokens are not known. Where the hash chains depend on the tokens,
    /// predicted ones are used instead.
    pub(crate) fn skip(&mut self, length: usize) {
        let end = self.position + length;
        while self.settings.is_sparse() && self.position + LONGEST_MATCH <= end {
            let token = self.predict();
            self.advance(token);
        }
        self.position = end;
    }

    /// From here on, no match is predicted to copy what came before.
    pub(crate) fn forget(&mut self) {
        self.floor = self.position + self.settings[Unmatched];
    }

    /// The token that is expected at the current position, which is not the end.
    #[inline]
    pub(crate) fn predict(&mut self) -> Token {
        let (position, chain) = (self.position, self.settings[Chain]);
        self.insert();
        let found = match self.deferred {
            (at, token) if at == position => token,
            _ => self.search(position, self.settings[Shortest] - 1, chain),
        };
        if !found.is_literal() && found.length() < self.settings[Lazy] {
            let chain = if found.length() >= self.settings[Good] { chain / 4 } else { chain };
            let longer = self.search(position + 1, found.length(), chain);
            if !longer.is_literal() {
                self.deferred = (position + 1, longer);
                return Token::LITERAL;
            }
        }
        found
    }

    /// Whether the literal that was just predicted comes from lazy matching, which found a longer
    /// match at the next position.
    pub(crate) fn has_deferred(&self) -> bool {
        self.deferred.0 == self.position + 1
    }

    /// Moves past the actual token at the position where one was just predicted.
    #[inline]
    pub(crate) fn advance(&mut self, token: Token) {
        self.position += token.length();
        if !token.is_literal() && token.length() > self.settings[Inserted] {
            self.inserted = self.position - self.settings[Trailing];
        }
    }

    /// The longest match at `distance` from the current position. It may be too short to use.
    pub(crate) fn length_at(&self, distance: usize) -> usize {
        let ahead = &self.content[self.position..][..self.remaining().min(LONGEST_MATCH)];
        common_prefix(ahead, &self.content[self.position - distance..])
    }

    /// The matches on the chain where a token was just predicted, nearest first.
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = Token> {
        let depth = if self.remaining() >= self.settings[Hashed] { LISTED } else { 0 };
        let distances = (0..depth).scan(0, |distance, _| {
            *distance += self.chains.short.step(self.position - *distance);
            (*distance <= WINDOW).then_some(*distance)
        });
        let tokens = distances.map(|distance| Token::matching(self.length_at(distance), distance));
        tokens.filter(|token| token.length() >= SHORTEST_MATCH)
    }

    /// Inserts the positions that a prediction needs. If the settings insert every position, it
    /// inserts a batch in advance.
    #[inline]
    fn insert(&mut self) {
        let (needed, ahead) =
            if self.settings.is_sparse() { (1, 1) } else { (LONGEST_MATCH + 2, BATCH) };
        if self.inserted >= self.position + needed {
            return;
        }
        let (positions, bits) = (self.inserted..self.position + ahead, self.settings[HashBits]);
        let (shift, mask) = (bits.div_ceil(3), (1 << bits) - 1);
        self.inserted = positions.end;
        if self.has_long_chains {
            self.chains.insert_long(self.content, positions.clone());
        }
        if self.settings[Hashed] == 3 {
            self.chains.insert(self.content, positions, |bytes: [u8; 3]| {
                bytes.iter().fold(0, |hash, &byte| hash << shift ^ u32::from(byte)) & mask
            });
        } else {
            self.chains.insert(self.content, positions, |bytes| {
                u32::from_le_bytes(bytes).wrapping_mul(0x9e37_79b1) >> 16 & mask
            });
        }
    }

    /// The chain that every match at `position` must lie on if it is longer than `best`, and the
    /// position that it starts from.
    #[inline(always)]
    fn chain_of_end(&self, position: usize, best: usize) -> (&Links, usize) {
        if self.has_long_chains && best + 1 >= LONG_STRING {
            (&self.chains.long, position + best + 1 - LONG_STRING)
        } else if self.settings.is_sparse() {
            (&self.chains.short, position)
        } else {
            (&self.chains.short, position + best + 1 - self.settings[Hashed])
        }
    }

    /// The nearest of the longest matches at `position` that are longer than `best`, among the first
    /// `chain` positions of its chain. A literal stands for none.
    #[inline(always)]
    fn search(&self, position: usize, mut best: usize, chain: usize) -> Token {
        let (settings, content, mut found) = (&self.settings, self.content, Token::LITERAL);
        let ahead = &content[position..content.len().min(position + LONGEST_MATCH)];
        let short = &self.chains.short;
        let mut by_start = short.step(position);
        if best >= ahead.len() || by_start > settings[Reach] {
            return found;
        }
        // In zlib, only the first position of a chain can be at the greatest distance.
        let reach = by_start.max(settings[Reach] - 1).min(position.saturating_sub(self.floor));
        let nice = settings[Nice].min(ahead.len());
        let pair = |bytes: &[u8], at: usize| bytes[at - 1..=at].as_array::<2>().copied();

        let ((mut links, mut end), mut wanted) =
            (self.chain_of_end(position, best), pair(ahead, best));
        let mut by_end = links.step(end);
        for _ in 0..chain {
            let distance = by_start.max(by_end);
            if distance > reach {
                break;
            }
            let source = position - distance;
            if pair(content, source + best) == wanted {
                let length = common_prefix(ahead, &content[source..]);
                if length > best {
                    if self.chains.depth(position, source) > chain {
                        break;
                    }
                    (best, found) = (length, Token::matching(length, distance));
                    if length >= nice {
                        break;
                    }
                    ((links, end), wanted) = (self.chain_of_end(position, best), pair(ahead, best));
                    (by_start, by_end) = (distance + short.step(source), links.step(end));
                    continue;
                }
            }
            by_start += short.step(position - by_start);
            by_end += links.step(end - by_end);
        }
        let is_too_far = best == settings[Shortest] && found.distance() > settings[Far];
        if is_too_far { Token::LITERAL } else { found }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The search as the specification words it, for settings that hash three bytes and insert all.
    fn plain_search(content: &[u8], position: usize, mut best: usize, settings: Settings) -> Token {
        let (bits, mut found) = (settings[HashBits], Token::LITERAL);
        let hash = |at: usize| {
            let [a, b, c] = content[at..].first_chunk()?.map(usize::from);
            Some((a << (2 * bits.div_ceil(3)) ^ b << bits.div_ceil(3) ^ c) % (1 << bits))
        };
        let chain = (0..position).rev().filter(|&source| hash(source) == hash(position));
        for (depth, source) in chain.take(settings[Chain]).enumerate() {
            let distance = position - source;
            if source < settings[Unmatched] || distance + usize::from(depth > 0) > settings[Reach] {
                break;
            }
            let length = common_prefix(&content[position..], &content[source..]).min(LONGEST_MATCH);
            if length > best {
                (best, found) = (length, Token::matching(length, distance));
                if length >= settings[Nice] {
                    break;
                }
            }
        }
        let is_too_far = best == settings[Shortest] && found.distance() > settings[Far];
        if is_too_far { Token::LITERAL } else { found }
    }

    #[test]
    fn following_two_chains_finds_what_following_one_does() {
        let (mut rng, mut chains) = (testkit::Rng(1), Chains::new());
        for seed in 0..40 {
            let noise = testkit::random(700, seed).into_iter().map(|byte| byte % 3).collect();
            let content = [noise, testkit::fibonacci(400), testkit::text(500, seed)].concat();
            let settings = Settings::DEFAULT
                .with(Chain, 1 << rng.below(10))
                .with(Nice, 4 << rng.below(7))
                .with(Shortest, 3 + rng.below(5))
                .with(Reach, 1 + rng.below(1000))
                .with(Far, 1 + rng.below(500))
                .with(HashBits, 8 + rng.below(9));
            let mut matcher = Matcher::new(&mut chains, settings, &content, 0);
            for position in 0..content.len() {
                matcher.insert();
                let best = settings[Shortest] - 1 + rng.below(3) * rng.below(5);
                let found = matcher.search(position, best, settings[Chain]);
                assert_eq!(found, plain_search(&content, position, best, settings), "{settings:?}");
                matcher.advance(Token::LITERAL);
            }
        }
    }
}
