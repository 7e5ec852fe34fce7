//! Repeatedly finds the longest string in the table that starts the remaining input.
//!
//! An entry is a known string plus one byte. It is stored under a hash of its bytes. A hash of the
//! shorter string's code would make each lookup wait for the result of the one before.

use std::io::{BufRead, Write};

use codec::{BitWriter, for_each_chunk};

use crate::frozen::Frozen;
use crate::options::Layout;
use crate::{Error, Result};

/// Most searches that fail should end at their first slot.
const SLOTS_PER_CODE_BITS: u32 = 3;

/// Converting a full table to an automaton pays only if the input is longer than this.
const FREEZE_AFTER: u64 = 64 << 10;

/// What the encoder did for one code.
pub(crate) struct Emitted {
    pub code: usize,
    /// The code of that string plus the next byte, unless the table is full.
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

struct Encoder {
    /// An open-addressed hash table. A key packs the shorter string's code, the byte and a 1 bit,
    /// so that 0 can mark an empty slot.
    keys: Vec<u32>,
    codes: Vec<u16>,
    /// What replaces that table once it is full.
    frozen: Option<Frozen>,
    layout: Layout,
    bits: BitWriter,
}

pub(crate) fn encode(
    layout: Layout,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    mut watch: impl FnMut(Emitted),
) -> Result<()> {
    let slots = 1 << (layout.width + SLOTS_PER_CODE_BITS);
    let (keys, codes) = (vec![0; slots], vec![0; slots]);
    let mut encoder = Encoder { keys, codes, frozen: None, layout, bits: BitWriter::new() };
    let (mut open, mut offset) = (None, 0);
    for_each_chunk(input, |chunk| {
        encoder.check_alphabet(chunk, offset)?;
        if offset >= FREEZE_AFTER {
            encoder.freeze_if_full();
        }
        offset += chunk.len() as u64;
        open = Some(match open {
            Some(known) => encoder.extend(known, chunk, &mut watch),
            None => encoder.extend(Match::of(chunk[0]), &chunk[1..], &mut watch),
        });
        encoder.bits.drain(output)
    })?;
    for code in open.map(|last| last.code.into()).into_iter().chain([encoder.layout.end]) {
        encoder.bits.write(code as u64, encoder.layout.width);
        watch(Emitted { code, added: None });
    }
    Ok(output.write_all(&encoder.bits.finish())?)
}

impl Encoder {
    fn check_alphabet(&self, chunk: &[u8], offset: u64) -> Result<()> {
        if self.layout.letters > u8::MAX.into() || chunk.is_ascii() {
            return Ok(());
        }
        let index = chunk.iter().take_while(|byte| byte.is_ascii()).count();
        let error = Error::corrupt(format!("byte {:#04x} is not ASCII", chunk[index]));
        Err(error.with_value(chunk[index].into()).at(offset + index as u64))
    }

    fn freeze_if_full(&mut self) {
        let Layout { width, ref strings, .. } = self.layout;
        if self.frozen.is_none() && strings.is_empty() && width <= Frozen::WIDEST {
            let used = self.keys.iter().zip(&self.codes).filter(|(key, _)| **key != 0);
            let entries = used.map(|(&key, &code)| ((key >> 16) as u16, (key >> 8) as u8, code));
            self.frozen = Some(Frozen::new(self.layout.clone(), entries));
        }
    }

    /// Codes `chunk`, which follows the string `known`, and returns the string at its end.
    fn extend(&mut self, known: Match, chunk: &[u8], watch: &mut impl FnMut(Emitted)) -> Match {
        let Some(frozen) = &mut self.frozen else { return self.search(known, chunk, watch) };
        let (code, written) = frozen.extend(known.code, chunk, &mut self.bits);
        written.iter().for_each(|&code| watch(Emitted { code: code.into(), added: None }));
        Match { code, hash: 0 }
    }

    fn search(&mut self, mut known: Match, chunk: &[u8], watch: &mut impl FnMut(Emitted)) -> Match {
        let (width, mask) = (self.layout.width, self.keys.len() - 1);
        let (keys, codes) = (&mut self.keys[..=mask], &mut self.codes[..=mask]);
        let shift = u64::BITS - width - SLOTS_PER_CODE_BITS;
        for &byte in chunk {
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
                    watch(Emitted { code: known.code.into(), added });
                    break Match::of(byte);
                }
                slot = (slot + 1) & mask;
            };
        }
        known
    }
}
