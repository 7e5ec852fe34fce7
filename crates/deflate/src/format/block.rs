//! What a deflate stream is made of.

/// How far back a match can reach.
pub(crate) const WINDOW: usize = 1 << 15;
pub(crate) const SHORTEST_MATCH: usize = 3;
pub(crate) const LONGEST_MATCH: usize = 258;
pub(crate) const LONGEST_STORED: usize = 0xffff;
/// A deflate block with more tokens is handled in several [`Block`]s, which bounds memory.
pub(crate) const MOST_TOKENS: usize = 1 << 17;

pub(crate) const END_OF_BLOCK: usize = 256;
pub(crate) const LITERAL_SYMBOLS: usize = 286;
pub(crate) const DISTANCE_SYMBOLS: usize = 30;
pub(crate) const RUN_SYMBOLS: usize = 19;
/// The order in which a header gives the code lengths of its [`Run`] symbols.
pub(crate) const RUN_ORDER: [usize; RUN_SYMBOLS] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// A match, or a literal. The byte of a literal is found in the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) length: u16,
    pub(crate) distance: u16,
}

impl Token {
    pub(crate) const LITERAL: Self = Self { length: 1, distance: 0 };

    pub(crate) fn matching(length: usize, distance: usize) -> Self {
        Self { length: length as u16, distance: distance as u16 }
    }

    pub(crate) fn is_literal(self) -> bool {
        self.distance == 0
    }

    pub(crate) fn length(self) -> usize {
        self.length.into()
    }

    pub(crate) fn distance(self) -> usize {
        self.distance.into()
    }

    /// How the length of a match is written.
    #[inline]
    pub(crate) fn length_symbol(self) -> Symbol {
        match self.length() {
            LONGEST_MATCH => Symbol { number: 285, extra: 0, extra_bits: 0 },
            length => Symbol::of(length - SHORTEST_MATCH, 2, END_OF_BLOCK + 1),
        }
    }

    /// How the distance of a match is written.
    #[inline]
    pub(crate) fn distance_symbol(self) -> Symbol {
        Symbol::of(self.distance() - 1, 1, 0)
    }
}

/// A Huffman symbol, and the plain bits that follow it.
pub(crate) struct Symbol {
    pub(crate) number: usize,
    pub(crate) extra: usize,
    pub(crate) extra_bits: u32,
}

impl Symbol {
    /// Lengths and distances are floating-point numbers with a mantissa of `precision` bits.
    #[inline]
    fn of(value: usize, precision: u32, first: usize) -> Self {
        let extra_bits = (value | 1 << precision).ilog2() - precision;
        let number = first + ((extra_bits as usize) << precision) + (value >> extra_bits);
        Self { number, extra: value & ((1 << extra_bits) - 1), extra_bits }
    }

    /// The least value of the `index`th symbol, and the number of its extra bits.
    #[inline]
    pub(crate) fn range(index: usize, precision: u32) -> (usize, u32) {
        let extra_bits = (index >> precision).saturating_sub(1);
        ((index - (extra_bits << precision)) << extra_bits, extra_bits as u32)
    }
}

/// One step in a header's list of code lengths. Symbols up to 15 are one length each, 16 repeats the
/// length before, and 17 and 18 are runs of zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) symbol: u8,
    pub(crate) extra: u8,
}

impl Run {
    pub(crate) fn extra_bits(self) -> u32 {
        match self.symbol {
            16 => 2,
            17 => 3,
            18 => 7,
            _ => 0,
        }
    }

    /// How many code lengths it stands for.
    pub(crate) fn count(self) -> usize {
        usize::from(self.extra)
            + match self.symbol {
                16 | 17 => 3,
                18 => 11,
                _ => 1,
            }
    }
}

/// The header of a block with dynamic Huffman codes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    /// The code lengths of literals and match lengths.
    pub(crate) literals: Vec<u8>,
    pub(crate) distances: Vec<u8>,
    /// How those two lists are spelt.
    pub(crate) runs: Vec<Run>,
    /// The code lengths of the runs' symbols, in [`RUN_ORDER`].
    pub(crate) run_lengths: Vec<u8>,
}

/// The three types of block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Coding {
    /// `padding` is the value of the bits that are skipped to reach a byte boundary.
    Stored {
        padding: u8,
    },
    #[default]
    Fixed,
    Dynamic(Box<Header>),
}

/// A deflate block, or a stretch of one with Huffman codes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub(crate) coding: Coding,
    /// Whether the block is the last of its stream.
    pub(crate) is_final: bool,
    pub(crate) has_start: bool,
    pub(crate) has_end: bool,
    /// A stored block has none.
    pub(crate) tokens: Vec<Token>,
    /// The length of its content.
    pub(crate) length: usize,
}
