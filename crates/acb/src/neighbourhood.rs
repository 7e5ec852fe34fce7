//! The neighbours of the current context, and the search among them for the best content.
//!
//! Neighbours are tried nearest first, at distances -1, 0, -2, 1 and so on, and the first of the
//! longest matches wins. Every nearer neighbour therefore matches less, and shares with the winner
//! exactly as much as it matches. The decoder can measure that prefix, so `lcp` does not write it.

use codec::copies::common_prefix;

use crate::{Acb, Error, Form, Result, Triplet};

/// With `lcp`, matches are measured up to this many times the largest length.
const HORIZON: usize = 8;

/// What encoder and decoder both know before a triplet.
pub(crate) struct Neighbourhood<'a> {
    pub(crate) options: &'a Acb,
    /// The block so far.
    pub(crate) past: &'a [u8],
    /// The positions within reach, in the dictionary's order.
    pub(crate) entries: &'a [u32],
    /// The place in `entries` of distance 0.
    pub(crate) centre: usize,
}

/// The distances in the order of search. A `turn` counts from 0.
fn distance_at(turn: usize) -> i32 {
    (turn / 2) as i32 ^ ((turn % 2) as i32 - 1)
}

fn turn_of(distance: i32) -> usize {
    (if distance < 0 { 2 * !distance } else { 2 * distance + 1 }) as usize
}

impl Neighbourhood<'_> {
    /// The position at `distance`, if there is one within reach.
    #[inline]
    pub(crate) fn entry(&self, distance: i32) -> Option<usize> {
        let place = self.centre.wrapping_add_signed(distance as isize);
        self.entries.get(place).map(|&entry| entry as usize)
    }

    /// The position at a `distance` that was read from a stream.
    #[inline]
    pub(crate) fn content(&self, distance: i32) -> Result<usize> {
        self.entry(distance).ok_or_else(|| {
            let size = self.past.len();
            Error::corrupt(format!("distance {distance} is outside the dictionary of size {size}"))
                .with_value(distance.unsigned_abs().into())
        })
    }

    /// The triplet that starts the rest of `block`.
    pub(crate) fn best_triplet(&self, block: &[u8]) -> Triplet {
        let (form, max_length) = (self.options.form, self.options.max_length());
        let ahead = &block[self.past.len()..];
        // Only `salomon` may match the last byte, since the others need a symbol after the match.
        let room = ahead.len() - usize::from(form != Form::Salomon);
        let longest = room.min(self.horizon());
        let Some((distance, matched)) = self.best_match(block, &ahead[..longest]) else {
            return Triplet { symbol: Some(ahead[0]), ..Triplet::default() };
        };
        let implied = self.implied(distance);
        let length = (matched - implied).min(max_length);
        let symbol = (form != Form::Salomon).then(|| ahead[implied + length]);
        Triplet { distance, length, implied, symbol }
    }

    /// The distance and length of the best match for `wanted`, unless no byte matches.
    fn best_match(&self, block: &[u8], wanted: &[u8]) -> Option<(i32, usize)> {
        let (mut best, mut length, mut next) = (None, 0, *wanted.first()?);
        // The search mispredicts branches too often for the processor to start these loads early by
        // itself.
        self.entries.iter().for_each(|&entry| simd::machine::prefetch(block, entry as usize));
        let turns = 2 * self.centre.max(self.entries.len() - self.centre);
        for distance in (0..turns).map(distance_at) {
            // A longer match must get the byte right that the best so far gets wrong.
            let Some(entry) = self.entry(distance).filter(|at| block[at + length] == next) else {
                continue;
            };
            let matched = common_prefix(&block[entry..], wanted);
            if matched > length {
                (best, length) = (Some((distance, matched)), matched);
                let Some(&byte) = wanted.get(length) else { break };
                next = byte;
            }
        }
        best
    }

    /// For `lcp`, the longest prefix that the content at `distance` shares with a nearer one, as
    /// far as both are known. For the other forms, 0.
    pub(crate) fn implied(&self, distance: i32) -> usize {
        let Some(best) = self.entry(distance).filter(|_| self.options.form == Form::Lcp) else {
            return 0;
        };
        let best = &self.past[best..self.past.len().min(best + self.horizon())];
        let turn = turn_of(distance);
        let below = self.centre.saturating_sub(turn.div_ceil(2));
        let nearer = &self.entries[below..self.entries.len().min(self.centre + turn / 2)];
        let shared = |&entry: &u32| common_prefix(&self.past[entry as usize..], best);
        nearer.iter().map(shared).max().unwrap_or(0)
    }

    fn horizon(&self) -> usize {
        self.options.max_length() * if self.options.form == Form::Lcp { HORIZON } else { 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Example 3.3.1 of the thesis, which gives the dictionary's contents and omits their contexts.
    #[test]
    fn the_second_best_content_shortens_the_length() {
        let block = b"alfx alfaaxy alfaaxz alfab ao alfaab";
        let (past, entries) = (&block[..30], &[0, 5, 13, 21, 27]);
        let best = |form| {
            let options = &Acb { form, ..Acb::default() };
            Neighbourhood { options, past, entries, centre: 0 }.best_triplet(block)
        };
        let symbol = Some(b'b');
        assert_eq!(best(Form::Valach), Triplet { distance: 1, length: 5, implied: 0, symbol });
        assert_eq!(best(Form::Lcp), Triplet { distance: 1, length: 2, implied: 3, symbol });
    }
}
