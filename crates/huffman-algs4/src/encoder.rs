//! Counts the bytes, then writes their codes several at a time.

use std::io::Write;

use codec::BitWriter;

use crate::Result;
use crate::header::Header;
use crate::trie::{Counts, Trie};

/// The input bytes coded between two writes to the output.
const CHUNK: usize = 64 << 10;

/// The codes that are joined into one write, if they fit.
const GROUP: usize = 6;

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
    let codes = code_table(&trie);
    let mut bits = BitWriter::new();
    Header { trie, length: input.len() as u32 }.write(&mut bits);
    for chunk in input.chunks(CHUNK) {
        bits = write_codes(chunk, &codes, bits);
        bits.drain(output)?;
    }
    Ok(output.write_all(&bits.finish())?)
}

fn code_table(trie: &Trie) -> [Code; 256] {
    let mut codes = [Code::default(); 256];
    for (byte, path) in trie.codes() {
        let bits = path.into_iter().map(|bit| Code { value: bit.into(), length: 1 });
        codes[usize::from(byte)] = bits.fold(Code::default(), Code::then);
    }
    codes
}

/// Takes the writer by value, so that its state can stay in registers.
fn write_codes(input: &[u8], codes: &[Code; 256], mut bits: BitWriter) -> BitWriter {
    let code_of = |&byte: &u8| codes[usize::from(byte)];
    let (groups, rest) = input.as_chunks::<GROUP>();
    for group in groups {
        let joined = group.iter().map(code_of).fold(Code::default(), Code::then);
        if joined.length <= BitWriter::MAX_BITS {
            bits.write(joined.value, joined.length);
        } else {
            group.iter().map(code_of).for_each(|code| bits.write(code.value, code.length));
        }
    }
    rest.iter().map(code_of).for_each(|code| bits.write(code.value, code.length));
    bits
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
        let codes = code_table(&trie);
        assert_eq!(codes[0].length, 43);

        let input = Vec::from_iter((0..44).cycle().take(1000));
        let mut bits = BitWriter::new();
        Header { trie, length: 1000 }.write(&mut bits);
        let encoded = write_codes(&input, &codes, bits).finish();
        assert_eq!(crate::decode(&encoded, crate::Limit::NONE).unwrap(), input);
    }
}
