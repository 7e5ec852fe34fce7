//! The `range` coder's model. A triplet is coded as a series of binary decisions, and each decision
//! is predicted from a few features of the text and the dictionary.
//!
//! The distance is coded before the length, because it reveals the content, whose bytes say much
//! about where the match ends and what follows. Every feature is part of the format.

use super::interface::{TripletCoder, implied};
use super::predictor::Predictor;
use super::range::BitCoder;
use crate::context::{Head, head};
use crate::neighbourhood::Neighbourhood;
use crate::{Error, Form, Result, Triplet};

/// The number of the first feature of each kind of decision.
const MATCH: u8 = 0;
const SIDE: u8 = 8;
const CLASS: u8 = 16;
const OFFSET: u8 = 24;
const LONGER: u8 = 32;
const TAIL: u8 = 40;
const SYMBOL: u8 = 48;

/// Lengths under this are coded a byte at a time.
const SHORT: usize = 24;

pub(super) struct Model<C> {
    predictor: Predictor<C>,
    /// The bit widths of the counts that the last two triplets copied, the latest first.
    history: [u8; 2],
}

/// The surroundings of a triplet, from which the features are drawn.
struct Contexts<'a> {
    neighbourhood: &'a Neighbourhood<'a>,
    head: Head,
}

impl Contexts<'_> {
    /// How well the context at `distance` agrees with the current one: 0 if there is none, else 1
    /// to 9 for 0 to 8 bytes.
    #[inline(always)]
    fn likeness(&self, distance: i32) -> u8 {
        self.neighbourhood.entry(distance).map_or(0, |entry| {
            1 + (head(self.neighbourhood.past, entry) ^ self.head).leading_zeros() as u8 / 8
        })
    }

    /// The byte at `offset` in the content at `entry`. A match that reaches the current position
    /// overlaps its own output, and so repeats.
    #[inline(always)]
    fn content_byte(&self, entry: usize, offset: usize) -> u8 {
        let known = &self.neighbourhood.past[entry..];
        known.get(offset).copied().unwrap_or_else(|| known[offset % known.len()])
    }

    /// The byte that lies `back` places (1 to 8) before the end of the text, once `copied` bytes
    /// have been copied from `entry`.
    #[inline(always)]
    fn behind(&self, entry: usize, copied: usize, back: usize) -> u8 {
        match copied.checked_sub(back) {
            Some(offset) => self.content_byte(entry, offset),
            None => (self.head >> (Head::BITS as usize - 8 * (back - copied))) as u8,
        }
    }

    /// The place in a four-byte record after `copied` more bytes.
    fn phase(&self, copied: usize) -> u8 {
        ((self.neighbourhood.past.len() + copied) % 4) as u8
    }
}

/// The number of bits in `value`.
fn width(value: usize) -> u8 {
    (usize::BITS - value.leading_zeros()) as u8
}

impl<C: BitCoder> Model<C> {
    pub(super) fn new(coder: C, block_length: usize) -> Self {
        Self { predictor: Predictor::new(coder, block_length), history: [0; 2] }
    }

    fn is_match(&mut self, contexts: &Contexts, given: bool) -> bool {
        let [last, second] = self.history;
        let features =
            [[contexts.likeness(-1), contexts.likeness(0), 0], [last, second, contexts.phase(0)]];
        self.predictor.bit(&self.predictor.rows(MATCH, features), 0, given)
    }

    /// Codes the distance: first its sign, and then how many neighbours on that side are passed
    /// over. That number is coded as its bit width, called its class, followed by its lower bits.
    fn distance(&mut self, contexts: &Contexts, given: i32) -> i32 {
        let (below, above) = (contexts.likeness(-1), contexts.likeness(0));
        let features = [[below, above, 0], [contexts.likeness(-6), contexts.likeness(5), 0]];
        let is_below = self.predictor.bit(&self.predictor.rows(SIDE, features), 0, given < 0);
        // Inverting the bits of a negative distance gives the number of neighbours passed over, and
        // the other way round.
        let (side, flip) = (u8::from(is_below), -i32::from(is_below));
        let (near, across) = if is_below { (below, above) } else { (above, below) };
        let passed = (given ^ flip) as u32;

        // `from` and `to` say how well the contexts agree where this class and the next one begin.
        let (mut class, mut from, mut to) = (0, near, contexts.likeness(1 ^ flip));
        while class + 1 < contexts.neighbourhood.options.distance_bits {
            let rows = self.predictor.rows(CLASS, [[from, to, side], [near, across, side]]);
            if !self.predictor.bit(&rows, class as usize, passed >> class != 0) {
                break;
            }
            class += 1;
            (from, to) = (to, contexts.likeness((1 << class) ^ flip));
        }
        let plain = class.saturating_sub(3);
        let rows = self.predictor.rows(OFFSET, [[class as u8, u8::from(from == to), 0]]);
        let high = self.predictor.tree(&rows, class.saturating_sub(1) - plain, passed >> plain);
        (1 << class >> 1 | high << plain | self.predictor.plain(plain, passed)) as i32 ^ flip
    }

    /// Asks at each byte of the content at `entry` whether the match goes on.
    fn length(
        &mut self,
        contexts: &Contexts,
        entry: usize,
        start: Triplet,
        given: usize,
    ) -> Result<usize> {
        let Triplet { distance, implied, .. } = start;
        let max_length = contexts.neighbourhood.options.max_length();
        let (likeness, far) =
            (contexts.likeness(distance), width(distance.unsigned_abs() as usize));
        let [mut c1, mut c2] = [1, 2].map(|back| contexts.behind(entry, implied + 1, back));
        for length in 1..max_length.min(SHORT) {
            let next = contexts.content_byte(entry, implied + length);
            let features = [
                [(implied + length).min(16) as u8, likeness, far],
                [c1, length.min(3) as u8, 0],
                [c1, next, 0],
                [c1, next, c2],
            ];
            if !self.predictor.bit(&self.predictor.rows(LONGER, features), 0, given > length) {
                return Ok(length);
            }
            (c1, c2) = (next, c1);
        }
        if max_length < SHORT { Ok(max_length) } else { self.long_length(max_length, given) }
    }

    /// Codes a length of at least [`SHORT`]: the maximum, or an Elias gamma code of the excess.
    fn long_length(&mut self, max_length: usize, given: usize) -> Result<usize> {
        let rows = self.predictor.rows(TAIL, [[0; 3], [self.history[0], 0, 0]]);
        if self.predictor.bit(&rows, 0, given == max_length) {
            return Ok(max_length);
        }
        let (excess, mut bits) = ((given + 1).saturating_sub(SHORT) as u32, 0);
        while bits < 15 && self.predictor.bit(&rows, bits as usize + 1, excess >> bits > 1) {
            bits += 1;
        }
        let length = SHORT - 1 + (1 << bits | self.predictor.plain(bits, excess)) as usize;
        if length >= max_length {
            let message = format!("length {length} is out of range");
            return Err(Error::corrupt(message).with_value(length as u64));
        }
        Ok(length)
    }

    /// Codes the byte that follows `copied` bytes of the content at `entry`, four bits at a time.
    /// It is rarely the next byte of that content, or the match would have been longer. Without a
    /// match, the same holds for the nearest content.
    fn symbol(
        &mut self,
        contexts: &Contexts,
        entry: Option<usize>,
        copied: usize,
        given: u8,
    ) -> u8 {
        let [c1, c2, c4] = [1, 2, 4].map(|back| contexts.behind(entry.unwrap_or(0), copied, back));
        let refused = entry
            .or(contexts.neighbourhood.entry(-1))
            .map_or(0, |at| contexts.content_byte(at, copied));
        let matched = u8::from(entry.is_some());
        let mut half = |high: u8, value: u8| {
            let features = [
                [high, matched, contexts.phase(copied)],
                [high, c1, 0],
                [high, c1, c2],
                [high, refused, matched],
                [high, c4, 0],
            ];
            self.predictor.tree(&self.predictor.rows(SYMBOL, features), 4, value.into()) as u8
        };
        let high = half(16, given >> 4);
        high << 4 | half(high, given)
    }
}

impl<C: BitCoder> TripletCoder for Model<C> {
    type Output = C::Output;

    fn code(&mut self, neighbourhood: &Neighbourhood, given: Triplet) -> Result<Triplet> {
        let contexts =
            Contexts { neighbourhood, head: head(neighbourhood.past, neighbourhood.past.len()) };
        let (mut triplet, mut content) = (Triplet::default(), None);
        self.predictor.begin_triplet();
        if self.is_match(&contexts, given.length > 0) {
            triplet.distance = self.distance(&contexts, given.distance);
            self.predictor.coder.check()?;
            let entry = neighbourhood.content(triplet.distance)?;
            triplet.implied = implied(neighbourhood, triplet.distance, given);
            triplet.length = self.length(&contexts, entry, triplet, given.length)?;
            content = Some(entry);
        }
        if content.is_none() || neighbourhood.options.form != Form::Salomon {
            let symbol = given.symbol.unwrap_or(0);
            triplet.symbol = Some(self.symbol(&contexts, content, triplet.copied(), symbol));
        }
        self.history = [width(triplet.copied()), self.history[0]];
        self.predictor.coder.check()?;
        Ok(triplet)
    }

    fn finish(self) -> Result<C::Output> {
        self.predictor.coder.finish()
    }
}
