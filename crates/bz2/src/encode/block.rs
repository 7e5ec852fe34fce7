//! Encodes one block, from its packed bytes to its bits.

use bwt::{Forward, Row};
use codec::{BitWriter, Error, Result};

use super::lengths::LONGEST_WRITTEN;
use super::packer::Packed;
use super::symbols::Symbols;
use super::tables::{self, Plan};
use crate::decode::{Block, BlockDecoder, Input};
use crate::format::{BLOCK_MAGIC, GROUP, MAGIC_BITS, SelectorList};

/// A block to code, and how.
pub(super) struct Job {
    pub(super) packed: Packed,
    /// The bits of the stream's last byte that are in use, if the block is to end on a whole byte.
    pub(super) align_from: Option<u32>,
}

/// A block as it goes into the stream.
pub(super) struct Coded {
    /// The buffer that held the packed bytes, now holding the bits.
    pub(super) bytes: Vec<u8>,
    pub(super) bit_len: u64,
    pub(super) crc: u32,
}

impl Coded {
    /// Appends the bits to `stream`, wherever in a byte that stands.
    pub(super) fn append_to(&self, stream: &mut BitWriter) {
        let (whole, last) = self.bytes.split_at((self.bit_len / 8) as usize);
        let mut words = whole;
        while let Some(word) = words.first_chunk() {
            stream.write(u64::from_be_bytes(*word) >> 8, 56);
            words = &words[7..];
        }
        words.iter().for_each(|&byte| stream.write(byte.into(), 8));
        if let [byte] = *last {
            let count = (self.bit_len % 8) as u32;
            stream.write(u64::from(byte) >> (8 - count), count);
        }
    }
}

/// Codes blocks, keeping its working memory between them.
#[derive(Default)]
pub(super) struct BlockEncoder {
    forward: Forward,
    symbols: Symbols,
    verifier: Option<Box<Verifier>>,
}

impl BlockEncoder {
    pub(super) fn new(verifies: bool) -> Self {
        Self { verifier: verifies.then(Box::default), ..Self::default() }
    }

    pub(super) fn encode(&mut self, job: Job) -> Result<Coded> {
        let Packed { mut bytes, crc } = job.packed;
        if let Some(verifier) = &mut self.verifier {
            verifier.packed.clone_from(&bytes);
        }
        let Row(row) = self.forward.transform(&mut bytes)?;
        self.symbols.code(&bytes)?;
        let plan = tables::plan(self.symbols.as_slice(), self.symbols.alphabet());
        let mut coded = self.write(bytes, crc, row, &plan, 0);
        if let Some(used) = job.align_from
            && let padding @ 1.. = (coded.bit_len + u64::from(used)).wrapping_neg() % 8
        {
            coded = self.write(coded.bytes, crc, row, &plan, padding as u8);
        }
        self.verifier.as_mut().map_or(Ok(()), |verifier| verifier.check(&coded))?;
        Ok(coded)
    }

    /// Writes the block with `padding` extra bits, at most 7. An unused selector adds one bit.
    /// Starting the first code length too high adds two bits for each step back down.
    fn write(&self, mut bytes: Vec<u8>, crc: u32, row: u32, plan: &Plan, padding: u8) -> Coded {
        bytes.clear();
        let mut bits = BitWriter::appending_to(bytes);
        bits.write(BLOCK_MAGIC, MAGIC_BITS);
        bits.write(crc.into(), 32);
        bits.write(0, 1); // not randomised
        bits.write(row.into(), 24);
        write_used(&mut bits, self.symbols.used());
        bits.write(plan.tables.len() as u64, 3);
        write_selectors(&mut bits, &plan.selectors, (padding % 2).into());
        for (table, lengths) in plan.tables.iter().enumerate() {
            write_lengths(&mut bits, lengths, if table == 0 { padding / 2 } else { 0 });
        }
        let bits = simd::dispatch!(|_| write_symbols(bits, self.symbols.as_slice(), plan));
        Coded { bit_len: bits.bit_len(), bytes: bits.finish(), crc }
    }
}

/// Decodes a block again. It compares the packed bytes, and the CRC covers their expansion.
#[derive(Default)]
struct Verifier {
    packed: Vec<u8>,
    input: Input,
    decoder: BlockDecoder,
    block: Block,
}

impl Verifier {
    fn check(&mut self, coded: &Coded) -> Result<()> {
        self.input.replace(&coded.bytes, MAGIC_BITS.into());
        let end = self.decoder.decode_whole(&mut self.input, &mut self.block);
        if end == Some(coded.bit_len) && self.block.packed() == self.packed {
            return Ok(());
        }
        Err(Error::corrupt("verification failed: a block does not decode to its input"))
    }
}

fn write_used(bits: &mut BitWriter, used: &[u8]) {
    let mut maps = [0; 16];
    used.iter().for_each(|&byte| maps[usize::from(byte / 16)] |= 0x8000 >> (byte % 16));
    maps.iter().for_each(|&map| bits.write(u64::from(map != 0), 1));
    maps.iter().filter(|&&map| map != 0).for_each(|&map| bits.write(map, 16));
}

fn write_selectors(bits: &mut BitWriter, selectors: &[u8], spare: u32) {
    bits.write(selectors.len() as u64 + u64::from(spare), 15);
    let mut list = SelectorList::new();
    for &table in selectors {
        let rank = list.rank_of(table);
        list.promote(rank);
        bits.write((2 << rank) - 2, rank + 1);
    }
    bits.write(0, spare);
}

fn write_lengths(bits: &mut BitWriter, lengths: &[u8], detour: u8) {
    let mut previous = lengths[0] + detour;
    bits.write(previous.into(), 5);
    for &length in lengths {
        let step = if length > previous { 0b10 } else { 0b11 };
        (0..length.abs_diff(previous)).for_each(|_| bits.write(step, 2));
        bits.write(0, 1);
        previous = length;
    }
}

#[derive(Clone, Copy, Default)]
struct Code {
    bits: u32,
    length: u32,
}

/// Canonical codes, in a table that a mask can index.
fn assign_codes(lengths: &[u8]) -> [Code; 512] {
    let mut next = [0; LONGEST_WRITTEN + 2];
    lengths.iter().for_each(|&length| next[usize::from(length) + 1] += 1);
    (1..next.len()).for_each(|length| next[length] = 2 * (next[length - 1] + next[length]));
    let mut codes = [Code::default(); _];
    for (code, &length) in codes.iter_mut().zip(lengths) {
        *code = Code { bits: next[usize::from(length)], length: length.into() };
        next[usize::from(length)] += 1;
    }
    codes
}

#[inline(always)]
fn write_symbols(mut bits: BitWriter, symbols: &[u16], plan: &Plan) -> BitWriter {
    const PER_WRITE: usize = BitWriter::MAX_BITS as usize / LONGEST_WRITTEN;
    let tables: Vec<_> = plan.tables.iter().map(|lengths| assign_codes(lengths)).collect();
    for (group, &selector) in symbols.chunks(GROUP).zip(&plan.selectors) {
        let codes = &tables[usize::from(selector)];
        let (batches, rest) = group.as_chunks::<PER_WRITE>();
        for batch in batches {
            write_batch(&mut bits, codes, batch);
        }
        write_batch(&mut bits, codes, rest);
    }
    bits
}

#[inline(always)]
fn write_batch(bits: &mut BitWriter, codes: &[Code; 512], symbols: &[u16]) {
    let (mut word, mut length) = (0, 0);
    for &symbol in symbols {
        let code = codes[usize::from(symbol) % codes.len()];
        word = word << code.length | u64::from(code.bits);
        length += code.length;
    }
    bits.write(word, length);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encode::packer::Packer;

    #[test]
    fn verification_notices_a_wrong_crc_wrong_bits_and_other_bytes() {
        let job = |crc_error: u32| {
            let mut packer = Packer::new(100_000);
            packer.pack(b"abracadabra");
            let mut packed = packer.take(Vec::new());
            packed.crc ^= crc_error;
            Job { packed, align_from: None }
        };
        assert!(BlockEncoder::new(false).encode(job(1)).is_ok());
        let mut encoder = BlockEncoder::new(true);
        assert!(encoder.encode(job(1)).is_err());
        let mut coded = encoder.encode(job(0)).unwrap();
        let mut verifier = encoder.verifier.unwrap();
        coded.bytes[13] ^= 1;
        assert!(verifier.check(&coded).is_err());
        coded.bytes[13] ^= 1;
        assert!(verifier.check(&coded).is_ok());
        verifier.packed[0] ^= 1;
        assert!(verifier.check(&coded).is_err());
    }
}
