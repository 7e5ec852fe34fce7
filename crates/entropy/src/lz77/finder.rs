//! Finds matches through hash chains. Matching is lazy: a match is taken only if no better one
//! starts at the next byte.

use std::io;

use codec::Result;
use codec::copies::common_prefix;

use super::model::Token;

const HASH_BITS: u32 = 16;

/// How many earlier places with the same hash are compared.
const MAX_CANDIDATES: usize = 24;

/// After every this many literals in a row, the search skips one more position at each step. This
/// keeps incompressible data fast.
const SKIP_INTERVAL: usize = 64;

/// The approximate cost in bits of a literal, and of a match without its distance.
const LITERAL_BITS: usize = 5;
const MATCH_BITS: usize = 9;

/// Positions are stored plus one, so that zero ends a chain.
#[derive(Default)]
pub(super) struct Finder {
    /// The latest position with each hash.
    heads: Vec<u32>,
    /// For each position, the one before it with the same hash.
    chain: Vec<u32>,
    /// The end of the latest match, or the start of the piece.
    literals_start: usize,
    next_search: usize,
}

impl Finder {
    /// Prepares for a piece from `start` up to `length`.
    pub(super) fn begin(&mut self, start: usize, length: usize) -> Result<()> {
        (self.literals_start, self.next_search) = (start, start);
        self.chain.try_reserve(length - self.chain.len()).map_err(io::Error::from)?;
        self.heads.try_reserve((1 << HASH_BITS) - self.heads.len()).map_err(io::Error::from)?;
        self.heads.resize(1 << HASH_BITS, 0);
        Ok(())
    }

    /// The token for `content` at `position`. A match at the `latest` distance is cheaper.
    pub(super) fn choose(&mut self, content: &[u8], position: usize, latest: usize) -> Token {
        if position >= self.next_search {
            let (gain, token) = self.best(content, position, latest);
            if gain > 0 && self.best(content, position + 1, latest).0 <= gain {
                self.literals_start = position + token.length();
                return token;
            }
            self.next_search = position + 1 + (position - self.literals_start) / SKIP_INTERVAL;
        }
        Token::Literal(content[position])
    }

    /// The match at `position` that saves the most bits, and how many that is.
    fn best(&mut self, content: &[u8], position: usize, latest: usize) -> (usize, Token) {
        while self.chain.len() < position
            && let Some(hash) = hash(&content[self.chain.len()..])
        {
            self.chain.push(self.heads[hash]);
            self.heads[hash] = self.chain.len() as u32;
        }
        let ahead = &content[position..];
        let earlier = |link: u32| (link as usize).checked_sub(1);
        let first = hash(ahead).and_then(|hash| earlier(self.heads[hash]));
        let sources = std::iter::successors(first, |&source| earlier(self.chain[source]));
        let sources = position.checked_sub(latest).into_iter().chain(sources.take(MAX_CANDIDATES));

        let (mut most, mut best) = (0, Token::Literal(0));
        for source in sources {
            // Later candidates are further away, so they must be longer to be better.
            let longest = best.length();
            if longest >= ahead.len() {
                break;
            } else if content[source + longest] != ahead[longest] {
                continue;
            }
            let length = common_prefix(ahead, &content[source..]);
            let distance = position - source;
            let cost = MATCH_BITS + if distance == latest { 0 } else { distance.ilog2() as usize };
            let gain = (length * LITERAL_BITS).saturating_sub(cost);
            if gain > most {
                (most, best) = (gain, Token::Match { length, distance });
            }
        }
        (most, best)
    }
}

fn hash(bytes: &[u8]) -> Option<usize> {
    let word = u32::from_le_bytes(*bytes.first_chunk()?);
    Some((word.wrapping_mul(0x9e37_79b1) >> (u32::BITS - HASH_BITS)) as usize)
}
