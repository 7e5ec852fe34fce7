//! Finds matches in data that has few.
//!
//! The [predictor](crate::predict) has to search as zlib does, which on random bytes is mostly
//! mispredicted branches. Here a chain is followed only if its first position matches. That misses
//! the start of some matches, which is then found by extending them backwards.

use codec::copies::{common_prefix, common_suffix};

use crate::format::{LONGEST_MATCH, SHORTEST_MATCH, Token, WINDOW};

/// The most positions of a chain that are compared.
const DEPTH: usize = 128;
/// From further away, a match of three bytes costs more than its literals.
const REACH_OF_SHORTEST: usize = 2048;

/// Positions are kept modulo 2^16. A stale one only costs a comparison.
pub(super) struct Finder<'a> {
    content: &'a [u8],
    /// Where the next token starts.
    pub(super) position: usize,
    /// The latest position with each hash, and for each position the one before it with its hash.
    heads: Box<[u16; 1 << 16]>,
    links: Box<[u16; WINDOW]>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(content: &'a [u8]) -> Self {
        let (heads, links) = (vec![0; 1 << 16].try_into(), vec![0; WINDOW].try_into());
        Self {
            content,
            position: 0,
            heads: heads.expect("it fits"),
            links: links.expect("it fits"),
        }
    }

    /// The next `count` tokens, or all that are left.
    pub(super) fn tokens(&mut self, count: usize) -> Vec<Token> {
        let (mut tokens, mut position) = (Vec::with_capacity(count), self.position);
        while tokens.len() < count && position < self.content.len() {
            let token = if self.insert(position) { self.longest(position) } else { Token::LITERAL };
            if token.is_literal() {
                tokens.push(token);
                position += 1;
            } else {
                position = self.push_match(token, position, &mut tokens);
            }
        }
        self.position = position;
        tokens
    }

    /// Appends `token`, which was found at `position`, or a better match. Returns where that ends.
    fn push_match(
        &mut self,
        mut token: Token,
        mut position: usize,
        tokens: &mut Vec<Token>,
    ) -> usize {
        // Lazy matching: a longer match one byte later is worth a literal.
        loop {
            self.insert(position + 1);
            let later = self.longest(position + 1);
            if later.length <= token.length {
                break;
            }
            tokens.push(Token::LITERAL);
            (position, token) = (position + 1, later);
        }
        let end = position + token.length();
        (position + 2..end).for_each(|inside| _ = self.insert(inside));

        let recent = tokens.iter().rev().take(LONGEST_MATCH - token.length());
        let literals = recent.take_while(|token| token.is_literal()).count();
        let source = &self.content[..position - token.distance()];
        let missed = common_suffix(&self.content[position - literals..position], source);
        tokens.truncate(tokens.len() - missed);
        tokens.push(Token::matching(token.length() + missed, token.distance()));
        end
    }

    /// Adds `position` to its chain, and says whether the one before it starts with the same bytes.
    #[inline(always)]
    fn insert(&mut self, position: usize) -> bool {
        let start =
            |at: usize| Some(u32::from_le_bytes(*self.content.get(at..)?.first_chunk()?) << 8);
        let Some(here) = start(position) else { return false };
        let hash = here.wrapping_mul(0x9e37_79b1) >> 16;
        let earlier = std::mem::replace(&mut self.heads[hash as usize], position as u16);
        self.links[position % WINDOW] = earlier;
        start(position.wrapping_sub((position as u16).wrapping_sub(earlier).into())) == Some(here)
    }

    /// The nearest of the longest matches at `position`, or a literal.
    fn longest(&self, position: usize) -> Token {
        let ahead = &self.content[position..self.content.len().min(position + LONGEST_MATCH)];
        let (mut best, mut distance) = (Token::LITERAL, 0);
        for _ in 0..DEPTH {
            let link = self.links[(position - distance) % WINDOW];
            let further = usize::from((position as u16).wrapping_sub(link));
            if further <= distance || further > position.min(WINDOW) {
                break;
            }
            distance = further;
            let length = common_prefix(ahead, &self.content[position - distance..]);
            let shortest = SHORTEST_MATCH + usize::from(distance > REACH_OF_SHORTEST);
            if length > best.length() && length >= shortest {
                best = Token::matching(length, distance);
            }
        }
        best
    }
}
