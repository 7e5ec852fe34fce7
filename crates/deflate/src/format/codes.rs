//! Canonical Huffman codes, as deflate packs them: with the first bit lowest.

use std::sync::OnceLock;

use super::block::Coding;

const LONGEST_CODE: usize = 15;
/// Codes up to this long are decoded by one look-up.
const TABLE_BITS: u32 = 10;

static FIXED_LITERALS: [u8; 288] = {
    let (mut lengths, mut symbol) = ([8; 288], 144);
    while symbol < 280 {
        lengths[symbol] = if symbol < 256 { 9 } else { 7 };
        symbol += 1;
    }
    lengths
};

/// The code lengths of a block's literals and of its distances.
pub(crate) fn lengths_of(coding: &Coding) -> [&[u8]; 2] {
    match coding {
        Coding::Dynamic(header) => [&header.literals, &header.distances],
        _ => [&FIXED_LITERALS, &[5; 32]],
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Code {
    pub(super) bits: u16,
    pub(super) length: u8,
}

fn count(lengths: &[u8]) -> [u32; LONGEST_CODE + 1] {
    let mut counts = [0; LONGEST_CODE + 1];
    lengths.iter().for_each(|&length| counts[usize::from(length)] += 1);
    counts[0] = 0;
    counts
}

/// The code of each symbol. Lengths that no prefix code has give useless codes, but no failure.
pub(super) fn assign(lengths: &[u8]) -> impl Iterator<Item = Code> {
    let (counts, mut next) = (count(lengths), [0; LONGEST_CODE + 1]);
    for length in 1..=LONGEST_CODE {
        next[length] = (next[length - 1] + counts[length - 1]) << 1;
    }
    lengths.iter().map(move |&length| {
        let code = &mut next[usize::from(length)];
        let bits = (u64::from(code.reverse_bits()) >> (32 - length)) as u16;
        *code += 1;
        Code { bits, length }
    })
}

/// Finds the symbol that some bits start with.
pub(super) struct Decoder {
    /// A symbol times 16 plus the length of its code, or 0 if that code is longer or unused.
    table: [u16; 1 << TABLE_BITS],
    /// The longer codes, shortest first, with their symbols.
    long_codes: Vec<(Code, u16)>,
}

impl Decoder {
    /// Like zlib, this accepts an incomplete code only if it has no code of more than one bit.
    pub(super) fn new(lengths: &[u8]) -> Option<Box<Self>> {
        let counts = count(lengths);
        let space = counts.iter().fold(0, |space, count| 2 * space + count);
        let is_trivial = counts[1] <= 1 && counts[2..].iter().all(|&count| count == 0);
        if space != 1 << LONGEST_CODE && !is_trivial {
            return None;
        }
        let mut decoder = Box::new(Self { table: [0; _], long_codes: Vec::new() });
        for (code, symbol) in assign(lengths).zip(0..).filter(|(code, _)| code.length > 0) {
            if u32::from(code.length) > TABLE_BITS {
                decoder.long_codes.push((code, symbol));
            } else {
                let slots = decoder.table[code.bits.into()..].iter_mut().step_by(1 << code.length);
                slots.for_each(|slot| *slot = symbol << 4 | u16::from(code.length));
            }
        }
        decoder.long_codes.sort_by_key(|(code, _)| code.length);
        Some(decoder)
    }

    /// The decoders for the fixed Huffman codes. They are built only once, because most false
    /// starts of a stream need them.
    pub(super) fn fixed() -> &'static [Option<Box<Self>>; 2] {
        static FIXED: OnceLock<[Option<Box<Decoder>>; 2]> = OnceLock::new();
        FIXED.get_or_init(|| lengths_of(&Coding::Fixed).map(Self::new))
    }

    /// The symbol, and the length of its code.
    #[inline(always)]
    pub(super) fn decode(&self, bits: u64) -> Option<(usize, u32)> {
        match self.table[bits as usize % (1 << TABLE_BITS)] {
            0 => self.decode_long(bits as u16),
            entry => Some((usize::from(entry >> 4), u32::from(entry & 15))),
        }
    }

    #[cold]
    fn decode_long(&self, bits: u16) -> Option<(usize, u32)> {
        let fits = |code: Code| bits & ((1 << code.length) - 1) == code.bits;
        let &(code, symbol) = self.long_codes.iter().find(|(code, _)| fits(*code))?;
        Some((symbol.into(), code.length.into()))
    }
}
