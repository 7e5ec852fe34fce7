//! The inflater. It can stop after any token and resume from there. It treats damage like the end
//! of its input, and simply stops.

use std::iter;

use super::block::*;
use super::codes::{self, Decoder};

/// A block whose header has been read, but not yet its end.
#[derive(Clone, Debug)]
pub(crate) struct Open {
    coding: Coding,
    is_final: bool,
}

pub(crate) struct Parser<'a> {
    input: &'a [u8],
    /// The number of bits that have been read.
    pub(crate) position: u64,
    pub(crate) open: Option<Open>,
}

/// Where a parser puts the content.
pub(crate) trait Output {
    fn literal(&mut self, byte: u8);
    fn stored(&mut self, bytes: &[u8]);
    fn copy(&mut self, length: usize, distance: usize);
}

/// For a caller that has the content already.
impl Output for () {
    fn literal(&mut self, _: u8) {}
    fn stored(&mut self, _: &[u8]) {}
    fn copy(&mut self, _: usize, _: usize) {}
}

impl Output for Vec<u8> {
    #[inline(always)]
    fn literal(&mut self, byte: u8) {
        self.push(byte);
    }

    fn stored(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }

    #[inline(always)]
    fn copy(&mut self, length: usize, distance: usize) {
        let (source, end) = (self.len() - distance, self.len() + length);
        // A copy of fixed size is much quicker than a call.
        if let Some(&chunk) = self[source..].first_chunk::<16>().filter(|_| length <= 16) {
            self.extend_from_slice(&chunk);
            self.truncate(end);
        }
        while self.len() < end {
            self.extend_from_within(source..self.len().min(source + end - self.len()));
        }
    }
}

impl<'a> Parser<'a> {
    pub(crate) fn new(input: &'a [u8], position: u64, open: Option<Open>) -> Self {
        Self { input, position, open }
    }

    /// Reads the next block, or as much of it as is valid and has at most `room` bytes of content.
    /// Its matches may reach `history` bytes back. If nothing can be read, it returns `None` and
    /// the parser is unchanged.
    pub(crate) fn next(
        &mut self,
        history: usize,
        room: usize,
        output: &mut impl Output,
    ) -> Option<Block> {
        let start = self.position;
        let Some(block) = self.block(history, room, output) else {
            self.position = start;
            return None;
        };
        let open = || Open { coding: block.coding.clone(), is_final: block.is_final };
        self.open = (!block.has_end).then(open);
        Some(block)
    }

    fn block(&mut self, history: usize, room: usize, output: &mut impl Output) -> Option<Block> {
        let has_start = self.open.is_none();
        let Open { coding, is_final } = self.open.clone().or_else(|| self.start())?;
        let mut block = Block { coding, is_final, has_start, ..Block::default() };
        if let Coding::Stored { .. } = block.coding {
            let (length, complement) = (self.bits(16)?, self.bits(16)?);
            if length ^ complement != 0xffff || length > room {
                return None;
            }
            output.stored(self.input[(self.position / 8) as usize..].get(..length)?);
            self.position += 8 * length as u64;
            (block.length, block.has_end) = (length, true);
        } else {
            let [literals, distances] = match &block.coding {
                Coding::Fixed => Decoder::fixed(),
                dynamic => &codes::lengths_of(dynamic).map(Decoder::new),
            };
            let decoders = [literals.as_deref()?, distances.as_deref()?];
            self.tokens(&mut block, decoders, history, room, output);
        }
        (block.has_end || block.length > 0).then_some(block)
    }

    fn start(&mut self) -> Option<Open> {
        let is_final = self.bits(1)? == 1;
        let coding = match self.bits(2)? {
            0 => {
                let to_boundary = self.position.wrapping_neg() % 8;
                Coding::Stored { padding: self.bits(to_boundary as u32)? as u8 }
            }
            1 => Coding::Fixed,
            2 => Coding::Dynamic(self.header()?.into()),
            _ => return None,
        };
        Some(Open { coding, is_final })
    }

    fn header(&mut self) -> Option<Header> {
        let literal_count = self.bits(5)? + END_OF_BLOCK + 1;
        let total = literal_count + self.bits(5)? + 1;
        let (run_count, mut by_symbol) = (self.bits(4)? + 4, [0; RUN_SYMBOLS]);
        for &symbol in &RUN_ORDER[..run_count] {
            by_symbol[symbol] = self.bits(3)? as u8;
        }
        let decoder = Decoder::new(&by_symbol)?;
        let (mut literals, mut runs) = (Vec::with_capacity(total), Vec::with_capacity(total));
        while literals.len() < total {
            let (symbol, code_length) = decoder.decode(self.peek(self.position))?;
            self.position += u64::from(code_length);
            let mut run = Run { symbol: symbol as u8, extra: 0 };
            run.extra = self.bits(run.extra_bits())? as u8;
            let length = match run.symbol {
                16 => *literals.last()?,
                17 | 18 => 0,
                length => length,
            };
            literals.extend(iter::repeat_n(length, run.count()));
            runs.push(run);
        }
        let run_lengths = RUN_ORDER[..run_count].iter().map(|&symbol| by_symbol[symbol]).collect();
        (literals.len() == total).then(|| {
            let distances = literals.split_off(literal_count);
            Header { literals, distances, runs, run_lengths }
        })
    }

    fn tokens(
        &mut self,
        block: &mut Block,
        [literals, distances]: [&Decoder; 2],
        history: usize,
        room: usize,
        output: &mut impl Output,
    ) {
        let (mut position, end, mut length) = (self.position, 8 * self.input.len() as u64, 0);
        loop {
            let bits = self.peek(position);
            let Some((symbol, mut used)) = literals.decode(bits) else { break };
            let mut token = Token::LITERAL;
            if symbol > END_OF_BLOCK {
                let Some(found) = read_match(symbol, bits, &mut used, distances) else { break };
                token = found;
            }
            if position + u64::from(used) > end {
                break;
            } else if symbol == END_OF_BLOCK {
                position += u64::from(used);
                block.has_end = true;
                break;
            } else if token.distance() > history + length
                || length + token.length() > room
                || block.tokens.len() == MOST_TOKENS
            {
                break;
            } else if token.is_literal() {
                output.literal(symbol as u8);
            } else {
                output.copy(token.length(), token.distance());
            }
            position += u64::from(used);
            length += token.length();
            block.tokens.push(token);
        }
        (self.position, block.length) = (position, length);
    }

    /// At least 57 bits, which is more than any token takes. They are zeros past the end.
    #[inline(always)]
    fn peek(&self, position: u64) -> u64 {
        let rest = self.input.get((position / 8) as usize..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word >> (position % 8)
    }

    fn bits(&mut self, count: u32) -> Option<usize> {
        let value = low_bits(self.peek(self.position), count);
        self.position += u64::from(count);
        (self.position <= 8 * self.input.len() as u64).then_some(value)
    }
}

#[inline(always)]
fn low_bits(bits: u64, count: u32) -> usize {
    (bits & ((1 << count) - 1)) as usize
}

/// Reads the rest of a match, of which `used` of the `bits` have been read.
#[inline(always)]
fn read_match(symbol: usize, bits: u64, used: &mut u32, distances: &Decoder) -> Option<Token> {
    let length = match symbol {
        285 => LONGEST_MATCH,
        LITERAL_SYMBOLS.. => return None,
        _ => {
            let (least, extra_bits) = Symbol::range(symbol - END_OF_BLOCK - 1, 2);
            let length = SHORTEST_MATCH + least + low_bits(bits >> *used, extra_bits);
            *used += extra_bits;
            // Symbol 284 could spell the longest length too, but RFC 1951 does not allow it.
            (length < LONGEST_MATCH).then_some(length)?
        }
    };
    let (symbol, code_length) = distances.decode(bits >> *used)?;
    let (least, extra_bits) = Symbol::range(symbol, 1);
    let distance = 1 + least + low_bits(bits >> (*used + code_length), extra_bits);
    *used += code_length + extra_bits;
    (symbol < DISTANCE_SYMBOLS).then(|| Token::matching(length, distance))
}
