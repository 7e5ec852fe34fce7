//! A canonical code: its description in the stream, and its use in both directions.
//!
//! The description lists the levels from the root down until the tree is full. A level is its
//! number of bytes, those bytes, and in a code with words its number of words, which are the next
//! of the word list. Leaves take the lowest free codes of their level, in that order.

use std::cmp::Reverse;
use std::io::BufRead;

use codec::{BitReader, BitWriter};

use crate::shape::{ByteCounts, Shape};
use crate::{Error, Result, gamma};

/// Symbols are numbered bytes first, then words by rank.
pub(crate) const FIRST_WORD: usize = 256;

/// The greatest depth of a code. An input of up to 2^31 bytes never needs more than 45.
const DEEPEST: u32 = 48;
const LOOKUP_BITS: u32 = 12;

/// A code's bits above its six-bit length.
#[derive(Clone, Copy, Default)]
pub(crate) struct Codeword(u64);

impl Codeword {
    #[inline]
    pub fn write(self, bits: &mut BitWriter) {
        bits.write(self.0 >> 6, self.0 as u32 % 64);
    }
}

/// Writes the description of the code of this shape, and returns each symbol's codeword.
pub(crate) fn describe(shape: &Shape, counts: &ByteCounts, bits: &mut BitWriter) -> Vec<Codeword> {
    let mut bytes: Vec<_> = (0..FIRST_WORD).collect();
    bytes.sort_by_key(|&byte| Reverse(counts[byte]));
    let mut bytes = bytes.into_iter();
    let (mut codewords, mut free) = (vec![Codeword::default(); FIRST_WORD], 0);
    for (depth, level) in (0..).zip(&shape.levels) {
        let mut take = || {
            free += 1;
            Codeword((free - 1) << 6 | depth)
        };
        gamma::write(bits, level.bytes);
        for byte in bytes.by_ref().take(level.bytes as usize) {
            bits.write(byte as u64, 8);
            codewords[byte] = take();
        }
        if shape.has_words() {
            gamma::write(bits, level.words);
            codewords.extend((0..level.words).map(|_| take()));
        }
        free *= 2;
    }
    codewords
}

#[derive(Clone, Copy, Default)]
struct Depth {
    /// An upper bound on the codes of this depth or less, when they are padded to [`DEEPEST`] bits.
    end: u64,
    /// Subtracting this from a code of this depth gives its index among all the leaves.
    skipped: u64,
}

/// Finds which leaf a code is.
pub(crate) struct Reader {
    /// The symbol of each leaf, in the order of their codes.
    pub symbols: Vec<u32>,
    depths: [Depth; 64],
    /// The least depth of a code that starts with these bits.
    shallowest: [u8; 1 << LOOKUP_BITS],
}

impl Reader {
    /// Reads the description of a code that has `words` words.
    pub fn new(bits: &mut BitReader<impl BufRead>, words: usize) -> Result<Self> {
        let mut reader =
            Self { symbols: Vec::new(), depths: [Depth::default(); _], shallowest: [0; _] };
        let (mut unplaced, mut seen) = (FIRST_WORD..FIRST_WORD + words, [false; FIRST_WORD]);
        let (mut room, mut looked_up) = (1u64, 0);
        for depth in 0..=DEEPEST {
            let skipped = (1 << depth) - room - reader.symbols.len() as u64;
            for _ in 0..gamma::read(bits, room, "a level's number of bytes")? {
                let byte = bits.read(8, "the code's description")?;
                if std::mem::replace(&mut seen[byte as usize], true) {
                    let error = Error::corrupt(format!("byte {byte:#04x} has two codes"));
                    return Err(error.with_value(byte).at(bits.bit_position() / 8));
                }
                reader.symbols.push(byte as u32);
                room -= 1;
            }
            if words > 0 {
                let most = room.min(unplaced.len() as u64);
                let count = gamma::read(bits, most, "a level's number of words")?;
                reader
                    .symbols
                    .extend(unplaced.by_ref().take(count as usize).map(|word| word as u32));
                room -= count;
            }
            let end = ((1 << depth) - room) << (DEEPEST - depth);
            reader.depths[depth as usize] = Depth { end, skipped };
            let reached = end.div_ceil(1 << (DEEPEST - LOOKUP_BITS)) as usize;
            reader.shallowest[looked_up..reached].fill(depth as u8);
            (room, looked_up) = (2 * room, reached);
            if room == 0 {
                break;
            }
        }
        let fault = match (room, unplaced.len()) {
            (0, 0) => return Ok(reader),
            (0, left) => format!("the code leaves out {left} of the listed words"),
            _ => format!("the code is deeper than {DEEPEST} bits"),
        };
        Err(Error::corrupt(fault).at(bits.bit_position() / 8))
    }

    /// Reads one code. Returns its place in [`symbols`](Self::symbols), its bits and their number.
    #[inline]
    pub fn read(
        &self,
        bits: &mut BitReader<impl BufRead>,
        part: &str,
    ) -> Result<(usize, u64, u32)> {
        // An empty code needs no bits. A refill at the end of the input would make a system call
        // for every symbol.
        if self.symbols.len() > 1 {
            bits.refill()?;
        }
        let ahead = bits.peek(DEEPEST);
        let mut depth = usize::from(self.shallowest[bits.peek(LOOKUP_BITS) as usize]);
        while ahead >= self.depths[depth % 64].end {
            depth += 1;
        }
        let code = bits.read(depth as u32, part)?;
        Ok(((code - self.depths[depth % 64].skipped) as usize, code, depth as u32))
    }
}
