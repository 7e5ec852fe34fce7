//! Finds the longest known string, again and again.
//!
//! An entry is a known string plus one byte. It is filed under a hash of its *bytes*, not of the
//! shorter string's code, so the processor can start each look-up before the last one is back.

use std::io::{BufRead, Write};

use codec::{BitWriter, for_each_chunk};

use crate::options::Layout;
use crate::{Error, Result};

/// Most searches that fail should end at their first slot.
const SLOTS_PER_CODE_BITS: u32 = 3;

/// What the encoder did for one code.
pub(crate) struct Emitted {
    pub code: usize,
    /// The offset of the first byte after the code's string.
    pub end: u64,
    /// The code of that string plus that byte, unless the table is full.
    pub added: Option<usize>,
}

/// A known string.
#[derive(Clone, Copy)]
struct Match {
    code: u16,
    hash: u64,
}

impl Match {
    #[inline]
    fn of(byte: u8) -> Self {
        Self { code: byte.into(), hash: extend_hash(0, byte) }
    }
}

#[inline]
fn extend_hash(hash: u64, byte: u8) -> u64 {
    (hash ^ (u64::from(byte) | 0x100)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// An open-addressed table.
struct Encoder {
    /// The shorter string's code, the byte, and a 1; or 0 in an empty slot.
    keys: Vec<u32>,
    codes: Vec<u16>,
    layout: Layout,
    bits: BitWriter,
    offset: u64,
}

pub(crate) fn encode(
    layout: Layout,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    mut watch: impl FnMut(Emitted),
) -> Result<()> {
    let slots = 1 << (layout.width + SLOTS_PER_CODE_BITS);
    let (keys, codes) = (vec![0; slots], vec![0; slots]);
    let mut encoder = Encoder { keys, codes, layout, bits: BitWriter::new(), offset: 0 };
    let mut open = None;
    for_each_chunk(input, |mut chunk| {
        encoder.check_alphabet(chunk)?;
        let known = open.unwrap_or_else(|| {
            let first = Match::of(chunk[0]);
            (chunk, encoder.offset) = (&chunk[1..], 1);
            first
        });
        open = Some(encoder.extend(known, chunk, &mut watch));
        encoder.bits.drain(output)
    })?;
    for code in open.map(|last| last.code.into()).into_iter().chain([encoder.layout.end]) {
        encoder.bits.write(code as u64, encoder.layout.width);
        watch(Emitted { code, end: encoder.offset, added: None });
    }
    Ok(output.write_all(&encoder.bits.finish())?)
}

impl Encoder {
    fn check_alphabet(&self, chunk: &[u8]) -> Result<()> {
        if self.layout.letters > u8::MAX.into() || chunk.is_ascii() {
            return Ok(());
        }
        let index = chunk.iter().take_while(|byte| byte.is_ascii()).count();
        let error = Error::corrupt(format!("byte {:#04x} is not ASCII", chunk[index]));
        Err(error.with_value(chunk[index].into()).at(self.offset + index as u64))
    }

    /// Codes `chunk`, which follows the string `known`, and returns the string at its end.
    fn extend(&mut self, mut known: Match, chunk: &[u8], watch: &mut impl FnMut(Emitted)) -> Match {
        let (width, mask) = (self.layout.width, self.keys.len() - 1);
        let (keys, codes) = (&mut self.keys[..=mask], &mut self.codes[..=mask]);
        let shift = u64::BITS - width - SLOTS_PER_CODE_BITS;
        for (index, &byte) in chunk.iter().enumerate() {
            let key = u32::from(known.code) << 16 | u32::from(byte) << 8 | 1;
            let hash = extend_hash(known.hash, byte);
            let mut slot = (hash >> shift) as usize & mask;
            known = loop {
                if keys[slot] == key {
                    break Match { code: codes[slot], hash };
                }
                if keys[slot] == 0 {
                    self.bits.write(known.code.into(), width);
                    let added = self.layout.strings.next();
                    if let Some(code) = added {
                        (keys[slot], codes[slot]) = (key, code as u16);
                    }
                    watch(Emitted {
                        code: known.code.into(),
                        end: self.offset + index as u64,
                        added,
                    });
                    break Match::of(byte);
                }
                slot = (slot + 1) & mask;
            };
        }
        self.offset += chunk.len() as u64;
        known
    }
}
