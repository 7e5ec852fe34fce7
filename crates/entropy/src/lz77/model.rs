//! The probabilities of literals and matches. The same function encodes and decodes a token.

use codec::range::{Counter, RangeCoder};

/// The most bits of a number, after its leading one, that have probabilities of their own.
const MODELLED_BITS: u32 = 4;

/// The bits that say how long a number is.
const WIDTH_BITS: u32 = 5;

#[derive(Clone, Copy)]
pub(super) enum Token {
    Literal(u8),
    /// A copy of the bytes that start `distance` before it.
    Match {
        length: usize,
        distance: usize,
    },
}

impl Token {
    pub(super) fn length(self) -> usize {
        match self {
            Self::Literal(_) => 1,
            Self::Match { length, .. } => length,
        }
    }
}

/// What came before a token.
#[derive(Clone, Copy, Default)]
enum Context {
    #[default]
    Start,
    Literal,
    Match,
}

#[derive(Default)]
pub(super) struct Model {
    context: Context,
    /// The distance of the latest match, minus one.
    distance: usize,
    tables: Box<Tables>,
}

struct Tables {
    is_match: [Counter; 3],
    is_repeat: [Counter; 3],
    /// By the high four bits of the byte before.
    literals: [[Counter; 256]; 16],
    /// For a match at a new distance, and for one that repeats the latest.
    lengths: [Numbers; 2],
    distances: Numbers,
}

impl Default for Tables {
    fn default() -> Self {
        Self {
            is_match: [Counter::EVEN; _],
            is_repeat: [Counter::EVEN; _],
            literals: [[Counter::EVEN; _]; _],
            lengths: [Numbers::EVEN; _],
            distances: Numbers::EVEN,
        }
    }
}

impl Model {
    /// The distance that is cheap to use again.
    pub(super) fn distance(&self) -> usize {
        self.distance + 1
    }

    /// Codes the token that follows `before`, where the piece has `left` bytes to go. A decoder
    /// ignores `token`, and must check that the match that it gets is within bounds.
    pub(super) fn code(
        &mut self,
        coder: &mut impl RangeCoder,
        token: Token,
        before: &[u8],
        left: usize,
    ) -> Token {
        let (byte, length, distance) = match token {
            Token::Literal(byte) => (byte, 0, 0),
            Token::Match { length, distance } => (0, length, distance),
        };
        let (context, latest, tables) = (self.context as usize, self.distance(), &mut self.tables);
        let token = if tables.is_match[context].code(coder, length > 0) {
            let is_repeat = tables.is_repeat[context].code(coder, distance == latest);
            if !is_repeat {
                self.distance = tables.distances.code(coder, distance) - 1;
            }
            // No match is one byte long, so 1 can mean the rest of the piece.
            let stated = if length == left { 1 } else { length };
            let stated = tables.lengths[usize::from(is_repeat)].code(coder, stated);
            Token::Match {
                length: if stated == 1 { left } else { stated },
                distance: self.distance(),
            }
        } else {
            let tree = &mut tables.literals[usize::from(before.last().unwrap_or(&0) >> 4)];
            Token::Literal(code_bits(coder, tree, byte.into(), 8) as u8)
        };
        self.context = match token {
            _ if token.length() == left => Context::Start,
            Token::Literal(_) => Context::Literal,
            Token::Match { .. } => Context::Match,
        };
        token
    }
}

/// Codes the low `count` bits of `value`, highest first, each given those before it.
fn code_bits(coder: &mut impl RangeCoder, tree: &mut [Counter], value: u32, count: u32) -> u32 {
    let descend = |node: u32, shift: u32| {
        node << 1 | u32::from(tree[node as usize].code(coder, value >> shift & 1 == 1))
    };
    (0..count).rev().fold(1, descend) - (1 << count)
}

/// Numbers from 1 up, as Elias's gamma code has them: the width, and then the bits.
#[derive(Clone, Copy)]
struct Numbers {
    widths: [Counter; 1 << WIDTH_BITS],
    high_bits: [[Counter; 1 << MODELLED_BITS]; 1 << WIDTH_BITS],
}

impl Numbers {
    const EVEN: Self = Self { widths: [Counter::EVEN; _], high_bits: [[Counter::EVEN; _]; _] };

    fn code(&mut self, coder: &mut impl RangeCoder, number: usize) -> usize {
        let number = number as u32;
        let width = code_bits(coder, &mut self.widths, (number | 1).ilog2(), WIDTH_BITS);
        let low_count = width.saturating_sub(MODELLED_BITS);
        let tree = &mut self.high_bits[width as usize];
        let high = code_bits(coder, tree, number >> low_count, width - low_count);
        (1 << width | high << low_count | coder.wide_bits(number, low_count)) as usize
    }
}
