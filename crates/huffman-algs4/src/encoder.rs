//! Counts the bytes, then writes their codes several at a time.

use std::io::Write;

use codec::BitWriter;

use crate::Result;
use crate::header::Header;
use crate::trie::{Counts, Trie};

/// The input bytes coded between two writes to the output.
const CHUNK: usize = 2 * GROUP_PAIRS * 10_000;

/// The pairs of bytes whose codes are joined into one write, if they fit.
const GROUP_PAIRS: usize = 3;

/// A code of depth `d` needs a total weight of at least the Fibonacci number `F(d + 2)`, so no
/// input within the format's limit has one over 44 bits.
#[derive(Clone, Copy, Default)]
struct Code {
    value: u64,
    length: u32,
}

impl Code {
    /// This code followed by `next`. The value is meaningless once the length passes 64.
    #[inline]
    fn then(self, next: Self) -> Self {
        Self { value: self.value << next.length | next.value, length: self.length + next.length }
    }
}

/// How often each byte occurs in `input`.
pub fn count_bytes(input: &[u8]) -> Counts {
    // With one table, each increment in a run of equal bytes would wait for the one before.
    let mut tables = [[0; 256]; 8];
    let (groups, rest) = input.as_chunks::<8>();
    let mut count = |group: &[u8]| {
        tables.iter_mut().zip(group).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
    };
    groups.iter().for_each(|group| count(group));
    count(rest);
    std::array::from_fn(|byte| tables.iter().map(|table: &Counts| table[byte]).sum())
}

/// `input` is within the format's limit.
pub fn encode(input: &[u8], output: &mut dyn Write) -> Result<()> {
    let Some(trie) = Trie::optimal(&count_bytes(input)) else { return Ok(()) };
    let codes = CodeBook::new(&trie);
    let mut bits = BitWriter::new();
    Header { trie, length: input.len() as u32 }.write(&mut bits);
    for chunk in input.chunks(CHUNK) {
        codes.write(chunk, &mut bits);
        bits.drain(output)?;
    }
    Ok(output.write_all(&bits.finish())?)
}

/// The code of each byte, and of each pair of bytes, which halves the lookups and the shifts.
struct CodeBook {
    singles: [Code; 256],
    /// Each entry holds a code above its eight-bit length. Only the pairs that can occur in the
    /// input are filled in.
    pairs: Box<[u32; 1 << 16]>,
}

impl CodeBook {
    /// Marks a pair whose codes take over 24 bits. Its length is too large for any write, which
    /// sends the encoder to the slow path.
    const LONG_PAIR: u32 = 63;

    fn new(trie: &Trie) -> Self {
        let leaves = trie.codes();
        let mut singles = [Code::default(); 256];
        for (byte, path) in &leaves {
            let bits = path.iter().map(|&bit| Code { value: bit.into(), length: 1 });
            singles[usize::from(*byte)] = bits.fold(Code::default(), Code::then);
        }
        let mut pairs = vec![0; 1 << 16];
        for &(second, _) in &leaves {
            for &(first, _) in &leaves {
                let Code { value, length } =
                    singles[usize::from(first)].then(singles[usize::from(second)]);
                pairs[usize::from(u16::from_le_bytes([first, second]))] =
                    if length <= 24 { (value as u32) << 8 | length } else { Self::LONG_PAIR };
            }
        }
        Self { singles, pairs: pairs.try_into().expect("there are 2^16 pairs") }
    }

    // If this were inlined into its caller, the loop would run out of registers.
    #[inline(never)]
    fn write(&self, input: &[u8], bits: &mut BitWriter) {
        let (groups, rest) = input.as_chunks::<{ 2 * GROUP_PAIRS }>();
        let pairs = &*self.pairs;
        for group in groups {
            let codes = group.as_chunks().0.iter().map(|&pair| {
                let packed = pairs[usize::from(u16::from_le_bytes(pair))];
                Code { value: (packed >> 8).into(), length: packed & 0xff }
            });
            let joined = codes.fold(Code::default(), Code::then);
            if joined.length <= BitWriter::MAX_BITS {
                bits.write(joined.value, joined.length);
            } else {
                self.write_singly(group, bits);
            }
        }
        self.write_singly(rest, bits);
    }

    #[cold]
    fn write_singly(&self, input: &[u8], bits: &mut BitWriter) {
        for &byte in input {
            let Code { value, length } = self.singles[usize::from(byte)];
            bits.write(value, length);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An input with these counts would take 1.8 GB.
    #[test]
    fn writes_codes_of_over_32_bits() {
        let mut counts = [0; 256];
        counts[..2].fill(1);
        (2..44).for_each(|byte| counts[byte] = counts[byte - 1] + counts[byte - 2]);
        let trie = Trie::optimal(&counts).unwrap();
        let codes = CodeBook::new(&trie);
        assert_eq!(codes.singles[0].length, 43);

        let input = Vec::from_iter((0..44).cycle().take(1000));
        let mut bits = BitWriter::new();
        Header { trie, length: 1000 }.write(&mut bits);
        codes.write(&input, &mut bits);
        assert_eq!(crate::decode(&bits.finish(), crate::Limit::NONE).unwrap(), input);
    }
}
