//! A naive writer that shares no code with the crate's, and in which a test can alter every field.

use codec::BitWriter;

pub const BLOCK_MAGIC: u64 = 0x3141_5926_5359;

#[derive(Clone)]
pub struct Block {
    pub crc: u32,
    pub is_randomised: bool,
    pub row: u32,
    pub used: Vec<u8>,
    pub selectors: Vec<usize>,
    /// Code lengths.
    pub tables: Vec<Vec<u8>>,
    /// Needless steps up and down before each code length.
    pub detours: usize,
    pub symbols: Vec<usize>,
}

impl Block {
    /// The block of a text with no four equal bytes in a row.
    pub fn of(text: &[u8]) -> Self {
        Self::packed(text, text)
    }

    /// The block that holds `packed` and has the CRC of `original`.
    pub fn packed(packed: &[u8], original: &[u8]) -> Self {
        let (doubled, length) = (packed.repeat(2), packed.len());
        let mut rotations: Vec<_> = doubled.windows(length).take(length).collect();
        rotations.sort();
        let column: Vec<_> = rotations.iter().map(|rotation| rotation[length - 1]).collect();
        Self::column(&column, rotations.partition_point(|&other| other < packed), original)
    }

    pub fn column(column: &[u8], row: usize, original: &[u8]) -> Self {
        let used: Vec<u8> = (0..=255).filter(|byte| column.contains(byte)).collect();
        let symbols = symbols(column, used.clone());
        Self {
            crc: crc(original),
            is_randomised: false,
            row: row as u32,
            selectors: vec![0; symbols.len().div_ceil(50)],
            tables: vec![vec![9; used.len() + 2]; 2],
            detours: 0,
            used,
            symbols,
        }
    }

    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// A stream of this block alone.
    pub fn stream(&self) -> Vec<u8> {
        stream(9, std::slice::from_ref(self))
    }

    fn write(&self, bits: &mut BitWriter) {
        bits.write(BLOCK_MAGIC, 48);
        bits.write(self.crc.into(), 32);
        bits.write(self.is_randomised.into(), 1);
        bits.write(self.row.into(), 24);
        let has_range = |range: u8| self.used.iter().any(|byte| byte / 16 == range);
        (0..16).for_each(|range| bits.write(has_range(range).into(), 1));
        for byte in (0..=255).filter(|byte| has_range(byte / 16)) {
            bits.write(self.used.contains(&byte).into(), 1);
        }
        bits.write(self.tables.len() as u64, 3);
        bits.write(self.selectors.len() as u64, 15);
        let mut list: Vec<_> = (0..8).collect();
        for &selector in &self.selectors {
            let rank = move_to_front(&mut list, selector);
            bits.write((2 << rank) - 2, rank as u32 + 1);
        }
        self.tables.iter().for_each(|lengths| self.write_lengths(bits, lengths));
        for (index, &symbol) in self.symbols.iter().enumerate() {
            let table = self.selectors.get(index / 50).and_then(|&table| self.tables.get(table));
            write_code(bits, table.unwrap_or(&self.tables[0]), symbol);
        }
    }

    fn write_lengths(&self, bits: &mut BitWriter, lengths: &[u8]) {
        let mut current = lengths[0];
        bits.write(current.into(), 5);
        for &length in lengths {
            (0..self.detours).for_each(|_| bits.write(0b1011, 4));
            (current..length).for_each(|_| bits.write(0b10, 2));
            (length..current).for_each(|_| bits.write(0b11, 2));
            bits.write(0, 1);
            current = length;
        }
    }
}

pub fn stream(level: u8, blocks: &[Block]) -> Vec<u8> {
    let mut bits = BitWriter::appending_to(vec![b'B', b'Z', b'h', b'0' + level]);
    blocks.iter().for_each(|block| block.write(&mut bits));
    bits.write(0x1772_4538_5090, 48);
    bits.write(blocks.iter().fold(0u32, |crc, block| crc.rotate_left(1) ^ block.crc).into(), 32);
    bits.finish()
}

fn crc(bytes: &[u8]) -> u32 {
    let divide = |crc: u32| (0..8).fold(crc, |crc, _| crc << 1 ^ ((crc >> 31) * 0x04c1_1db7));
    let table: Vec<_> = (0..256).map(|byte| divide(byte << 24)).collect();
    !bytes
        .iter()
        .fold(!0, |crc: u32, &byte| crc << 8 ^ table[usize::from((crc >> 24) as u8 ^ byte)])
}

fn move_to_front<T: PartialEq>(list: &mut [T], item: T) -> usize {
    let rank = list.iter().position(|other| *other == item).unwrap();
    list[..=rank].rotate_right(1);
    rank
}

fn symbols(column: &[u8], mut list: Vec<u8>) -> Vec<usize> {
    let end = list.len();
    let ranks = column.iter().map(|&byte| move_to_front(&mut list, byte)).chain([end]);
    let (mut symbols, mut zeros) = (Vec::new(), 0);
    for rank in ranks {
        if rank == 0 {
            zeros += 1;
            continue;
        }
        while zeros > 0 {
            symbols.push((zeros - 1) % 2);
            zeros = (zeros - 1) / 2;
        }
        symbols.push(rank + 1);
    }
    symbols
}

/// A symbol past the table stands for twenty ones.
fn write_code(bits: &mut BitWriter, lengths: &[u8], symbol: usize) {
    let Some(&length) = lengths.get(symbol) else { return bits.write((1 << 20) - 1, 20) };
    let earlier = lengths.iter().zip(0..).filter(|&(&other, at)| (other, at) < (length, symbol));
    let code: u64 = earlier.map(|(other, _)| 1 << (length - other)).sum();
    bits.write(code, length.into());
}
