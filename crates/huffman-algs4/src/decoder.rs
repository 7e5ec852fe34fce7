//! Looks up the next few bits in a table that gives all the codes inside them at once.
//!
//! Longer codes, and the last few of the stream, walk the trie a bit at a time.

use std::io::{BufRead, BufReader, Write};

use codec::{BitReader, Sink};

use crate::header::Header;
use crate::trie::{Node, Trie};
use crate::{Limit, Result};

/// The table's 2^11 entries take 16 KiB, and so stay in the first-level cache.
const WINDOW: u32 = 11;

/// How many lookups can follow one refill of 56 bits.
const LOOKUPS: usize = 5;

/// The most bytes that one lookup gives.
const ENTRY_BYTES: usize = 6;

/// How many bytes are decoded between two writes to the output.
const CHUNK: usize = 64 << 10;

/// From the low byte up: the bits used, the number of bytes that they decode to, and those bytes.
/// It is all zeros if the first code is longer than the window.
#[derive(Clone, Copy)]
struct Entry(u64);

impl Entry {
    fn new(trie: &Trie, window: usize) -> Self {
        let (mut fields, mut count, mut node) = ([0; 8], 0, trie.root());
        for used in 1..=WINDOW {
            if let Node::Inner(fork) = node {
                node = trie.child(fork, window >> (WINDOW - used) & 1 == 1);
            }
            if let Node::Leaf(byte) = node {
                fields[2 + count] = byte;
                count += 1;
                (fields[0], fields[1], node) = (used as u8, count as u8, trie.root());
            }
            if count == ENTRY_BYTES {
                break;
            }
        }
        Self(u64::from_le_bytes(fields))
    }

    #[inline]
    fn bits(self) -> u32 {
        u32::from(self.0 as u8)
    }

    #[inline]
    fn count(self) -> usize {
        usize::from((self.0 >> 8) as u8)
    }

    /// The decoded bytes, padded.
    #[inline]
    fn bytes(self) -> [u8; 8] {
        (self.0 >> 16).to_le_bytes()
    }
}

type Table = [Entry; 1 << WINDOW];

pub fn decode(input: &mut dyn BufRead, output: &mut dyn Write, limit: Limit) -> Result<()> {
    // With a concrete reader type, the compiler can inline the refills.
    let mut bits = BitReader::new(BufReader::with_capacity(CHUNK, input));
    bits.refill()?;
    if bits.available() == 0 {
        return Ok(());
    }
    let Header { trie, length } = Header::read(&mut bits)?;
    limit.check(length.into())?;
    if let Node::Leaf(byte) = trie.root() {
        bits.expect_end()?;
        let mut sink = Sink::new(output, limit);
        sink.repeat(byte, length.into())?;
        return sink.finish();
    }

    let table: Table = std::array::from_fn(|window| Entry::new(&trie, window));
    let mut left = length as usize;
    let mut chunk = vec![0; left.min(CHUNK)];
    while left > CHUNK {
        bits = read_codes(bits, &trie, &table, &mut chunk)?;
        output.write_all(&chunk)?;
        left -= CHUNK;
    }
    // Checked first, so that a small damaged input prints nothing but the error.
    read_codes(bits, &trie, &table, &mut chunk[..left])?.expect_end()?;
    Ok(output.write_all(&chunk[..left])?)
}

/// Fills `output`. Takes the reader by value, so that its state can stay in registers.
fn read_codes<R: BufRead>(
    mut bits: BitReader<R>,
    trie: &Trie,
    table: &Table,
    output: &mut [u8],
) -> Result<BitReader<R>> {
    let mut done = 0;
    while done < output.len() {
        bits.refill()?;
        let has_room = output.len() - done >= LOOKUPS * ENTRY_BYTES + size_of::<Entry>();
        if has_room && bits.available() >= LOOKUPS as u32 * WINDOW {
            let mut last_count = 0;
            // An entry of zeros makes no progress, so one test after the loop finds it.
            for _ in 0..LOOKUPS {
                let entry = table[bits.peek(WINDOW) as usize];
                output[done..][..size_of::<Entry>()].copy_from_slice(&entry.bytes());
                bits.skip(entry.bits());
                last_count = entry.count();
                done += last_count;
            }
            if last_count > 0 {
                continue;
            }
        }
        output[done] = read_code(&mut bits, trie)?;
        done += 1;
    }
    Ok(bits)
}

#[inline]
fn read_code(bits: &mut BitReader<impl BufRead>, trie: &Trie) -> Result<u8> {
    let mut node = trie.root();
    loop {
        match node {
            Node::Leaf(byte) => return Ok(byte),
            Node::Inner(fork) => node = trie.child(fork, bits.read(1, "the body")? == 1),
        }
    }
}
