//! Chooses the canonical Huffman codes of a segment, codes their lengths, and builds their decoding
//! tables.

use codec::huffman::limited_lengths;
use codec::{BitWriter, Error, Result};
use simd::Simd;

use super::symbol::Symbol;
use crate::range::RangeCoder;
use crate::table::{Role, Table, code_symbol};

pub(crate) const MAX_CODE_LENGTH: u32 = 15;
/// Codes up to this long are found by one look-up.
const LOOKUP_BITS: u32 = 10;

/// Each symbol's code length in one context; 0 if it does not occur.
pub(crate) type Lengths = [u8; 256];

pub(crate) fn choose_lengths(counts: &[u32; 256]) -> Lengths {
    let used: Vec<_> = (0..256).filter(|&symbol| counts[symbol] > 0).collect();
    let weights: Vec<_> = used.iter().map(|&symbol| counts[symbol]).collect();
    let chosen =
        if used.len() > 1 { limited_lengths(&weights, MAX_CODE_LENGTH as u8) } else { vec![1] };
    let mut lengths = [0; 256];
    used.into_iter().zip(chosen).for_each(|(symbol, length)| lengths[symbol] = length);
    lengths
}

/// The model under which the code lengths themselves are range coded. A length's context is the
/// lengths of neighbouring symbols, and its own in the previous table.
pub(crate) struct CodeLengthModel {
    by_neighbours: [Table; 256],
    by_last_context: [Table; 256],
    last: Lengths,
}

impl CodeLengthModel {
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self {
            by_neighbours: [Table::uniform(); _],
            by_last_context: [Table::uniform(); _],
            last: [0; _],
        })
    }

    #[inline(always)]
    pub(crate) fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        lengths: &mut Lengths,
    ) {
        const ROLE: Role = Role { weight: 8, rate_bias: 4 };
        if coder.plain_bits((*lengths != [0; 256]).into(), 1) == 0 {
            return;
        }
        for symbol in 0..256usize {
            let shorter = if symbol % 16 == 0 { 0 } else { usize::from(lengths[symbol - 1]) };
            let nearer = symbol.checked_sub(16).map_or(0, |other| usize::from(lengths[other]));
            let by_neighbours = &mut self.by_neighbours[shorter * 16 + nearer];
            let by_last_context =
                &mut self.by_last_context[shorter * 16 + usize::from(self.last[symbol])];
            let tables = [(by_neighbours, ROLE), (by_last_context, ROLE)];
            lengths[symbol] = code_symbol(simd, coder, tables, lengths[symbol].into()) as u8;
        }
        self.last = *lengths;
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Code {
    /// Padded on the right to the longest length.
    pub(crate) bits: u16,
    pub(crate) length: u8,
    pub(crate) symbol: u8,
}

impl Code {
    /// The code without its padding, times 256, plus its length.
    pub(crate) fn packed(self) -> u32 {
        let length = u32::from(self.length);
        u32::from(self.bits) >> (MAX_CODE_LENGTH - length) << 8 | length
    }
}

/// Writes the [packed](Code::packed) code of each cell, three codes at a time.
#[inline(always)]
pub(crate) fn write_codes(writer: &mut BitWriter, cells: &[u16], code_of: impl Fn(usize) -> u32) {
    let join = |cells: &[u16]| {
        cells.iter().map(|&cell| code_of(cell.into())).fold((0, 0), |(bits, count), code| {
            (bits << (code & 0xff) | u64::from(code >> 8), count + (code & 0xff))
        })
    };
    let (triples, rest) = cells.as_chunks::<3>();
    for (bits, count) in triples.iter().map(|triple| join(triple)).chain([join(rest)]) {
        writer.write(bits, count);
    }
}

/// The codes in ascending order: shorter ones first, then smaller symbols.
pub(crate) fn canonical_codes(lengths: &Lengths) -> Result<Vec<Code>> {
    let used = lengths.iter().zip(0..=u8::MAX).filter(|&(&length, _)| length > 0);
    let mut codes: Vec<_> =
        used.map(|(&length, symbol)| Code { bits: 0, length, symbol }).collect();
    codes.sort_by_key(|code| code.length);
    let mut next = 0u32;
    for code in &mut codes {
        code.bits = next as u16;
        next += 1 << (MAX_CODE_LENGTH - u32::from(code.length));
    }
    if next > 1 << MAX_CODE_LENGTH {
        return Err(Error::corrupt("a Huffman table has more codes than fit"));
    }
    Ok(codes)
}

/// The Huffman decoding tables of all contexts.
pub(crate) struct DecodeTables<const CONTEXTS: usize> {
    /// The code length and the symbol for each context and each prefix. A length of 0 means that
    /// the code is longer, and must be searched for in `codes`.
    lookup: Box<[[[u8; 2]; 1 << LOOKUP_BITS]; CONTEXTS]>,
    codes: [Vec<Code>; CONTEXTS],
}

impl<const CONTEXTS: usize> DecodeTables<CONTEXTS> {
    pub(crate) fn new() -> Self {
        Self {
            lookup: crate::boxed([[0; 2]; 1 << LOOKUP_BITS]),
            codes: [const { Vec::new() }; CONTEXTS],
        }
    }

    pub(crate) fn set(&mut self, context: usize, lengths: &Lengths) -> Result<()> {
        self.codes[context] = canonical_codes(lengths)?;
        let mut unset = &mut self.lookup[context][..];
        for code in
            self.codes[context].iter().take_while(|code| u32::from(code.length) <= LOOKUP_BITS)
        {
            let (entries, rest) = unset.split_at_mut(1 << (LOOKUP_BITS - u32::from(code.length)));
            entries.fill([code.length, code.symbol]);
            unset = rest;
        }
        unset.fill([0; 2]);
        Ok(())
    }

    /// The symbol and the length of its code, given the next [`MAX_CODE_LENGTH`] bits.
    #[inline(always)]
    pub(crate) fn find(&self, context: usize, bits: u64) -> Result<(Symbol, u32)> {
        let [length, symbol] =
            match self.lookup[context][(bits >> (MAX_CODE_LENGTH - LOOKUP_BITS)) as usize] {
                [0, _] => self.search(context, bits as u16)?,
                found => found,
            };
        Ok((Symbol(symbol), length.into()))
    }

    /// This is inlined, since a call would make the decoder's loop keep its state in memory.
    #[inline(always)]
    fn search(&self, context: usize, bits: u16) -> Result<[u8; 2]> {
        std::hint::cold_path();
        let codes = &self.codes[context];
        let nearest = codes[..codes.partition_point(|code| code.bits <= bits)].last();
        let found = nearest
            .filter(|code| (bits - code.bits) >> (MAX_CODE_LENGTH - u32::from(code.length)) == 0);
        let code =
            found.ok_or_else(|| Error::corrupt("the bits are no code of their Huffman table"))?;
        Ok([code.length, code.symbol])
    }
}
