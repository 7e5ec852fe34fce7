//! Relative addresses in ARM64 and RISC-V code, made absolute, so that references to one target
//! become equal.
//!
//! Instructions are recognised by bits that are never rewritten, so the encoder and the decoder
//! find the same ones.

use std::fmt;

use blocks::Pool;
use codec::Result;

use crate::fields::take_variant;
use crate::filter::Filter;
use crate::recurrences;
use crate::survey::{Survey, pieces};

/// The discriminants are stored in the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Processor {
    Arm64 = 0,
    RiscV = 1,
}

/// Makes relative addresses in ARM64 and RISC-V code absolute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BranchTargets {
    processor: Processor,
    /// Bytes before the first instruction.
    skip: u8,
}

impl Filter for BranchTargets {
    type Record<'a> = Self;

    fn propose(survey: &Survey) -> Vec<Self> {
        if survey.is_text {
            return Vec::new();
        }
        let sample: Vec<_> = pieces(survey.block, 16, 4 << 10).collect();
        let least = 16 + sample.iter().map(|piece| piece.len()).sum::<usize>() / 2048;
        let arm = (0..4).map(|skip| Self { processor: Processor::Arm64, skip });
        let risc_v = (0..2).map(|skip| Self { processor: Processor::RiscV, skip });
        let gains = arm.chain(risc_v).map(|branches| (branches.gain(&sample), branches));
        let best = gains.filter(|&(gain, _)| gain > least).max_by_key(|&(gain, _)| gain);
        Vec::from_iter(best.map(|(_, branches)| branches))
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, _: &Pool) -> Option<()> {
        self.rewrite::<true>(block);
        fields.extend([self.processor as u8, self.skip]);
        Some(())
    }

    fn read(input: &mut &[u8], length: usize) -> Result<(Self, usize)> {
        let processor = take_variant(input, &[Processor::Arm64, Processor::RiscV], "processor")?;
        Ok((Self { processor, skip: take_variant(input, &[0, 1, 2, 3], "alignment")? }, length))
    }

    fn undo(branches: Self, block: &mut Vec<u8>, _: usize, _: &Pool) -> Result<()> {
        branches.rewrite::<false>(block);
        Ok(())
    }
}

impl BranchTargets {
    /// Scores how much `sample` looks like code for this processor and alignment, by how often the
    /// targets of its calls recur.
    fn gain(self, sample: &[&[u8]]) -> usize {
        let mut calls = Vec::new();
        for piece in sample {
            let code = piece.get(self.skip.into()..).unwrap_or_default();
            let stride = if self.processor == Processor::Arm64 { 4 } else { 2 };
            for at in (0..code.len().saturating_sub(7)).step_by(stride) {
                let (word, next) = (word_at(code, at), word_at(code, at + 4));
                let displacement = match self.processor {
                    Processor::Arm64 if is_bl(word) => word << 6 >> 4,
                    Processor::RiscV if is_jal(word) => jal_offset(word),
                    Processor::RiscV if is_pair(word, next) => pair_offset(word, next),
                    _ => continue,
                };
                calls.push((at as i32, displacement as i32));
            }
        }
        recurrences::gain(calls.into_iter())
    }

    fn rewrite<const FORWARD: bool>(self, block: &mut [u8]) {
        let code = block.get_mut(self.skip.into()..).unwrap_or_default();
        match self.processor {
            Processor::Arm64 => rewrite_arm64::<FORWARD>(code),
            Processor::RiscV => rewrite_risc_v::<FORWARD>(code),
        }
    }
}

fn word_at(code: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([code[at], code[at + 1], code[at + 2], code[at + 3]])
}

fn is_bl(word: u32) -> bool {
    word >> 26 == 0x25
}

fn rewrite_arm64<const FORWARD: bool>(code: &mut [u8]) {
    let signed = |by: u32| if FORWARD { by } else { by.wrapping_neg() };
    for (index, bytes) in (0u32..).zip(code.as_chunks_mut().0) {
        let word = u32::from_le_bytes(*bytes);
        let call = word & 0xfc00_0000 | word.wrapping_add(signed(index)) & 0x03ff_ffff;
        // `adrp` counts in pages of 1,024 instructions, and stores the two lowest bits of its
        // offset in a separate field.
        let page = (word >> 3 & 0x1f_fffc | word >> 29 & 3).wrapping_add(signed(index >> 10));
        let adrp = word & 0x9f00_001f | (page & 3) << 29 | (page & 0x1f_fffc) << 3;
        let other = if word & 0x9f00_0000 == 0x9000_0000 { adrp } else { word };
        *bytes = if is_bl(word) { call } else { other }.to_le_bytes();
    }
}

/// `jal ra`, a near call.
fn is_jal(word: u32) -> bool {
    word & 0xfff == 0x0ef
}

/// The offset of a `jal` instruction, modulo 2^21.
fn jal_offset(word: u32) -> u32 {
    word >> 11 & 0x10_0000 | word >> 20 & 0x7fe | word >> 9 & 0x800 | word & 0xf_f000
}

fn jal(offset: u32) -> u32 {
    let high = (offset & 0x10_0000) << 11 | (offset & 0x7fe) << 20;
    high | (offset & 0x800) << 9 | offset & 0xf_f000 | 0x0ef
}

fn is_auipc(word: u32) -> bool {
    word & 0x7f == 0x17
}

/// `auipc`, and then a load, `addi` or `jalr` that adds the low bits to the same register.
fn is_pair(word: u32, next: u32) -> bool {
    is_auipc(word) && matches!(next & 0x7f, 0x03 | 0x13 | 0x67) && word >> 7 & 31 == next >> 15 & 31
}

fn pair_offset(word: u32, next: u32) -> u32 {
    (word & !0xfff).wrapping_add_signed(next as i32 >> 20)
}

fn rewrite_risc_v<const FORWARD: bool>(code: &mut [u8]) {
    let mut at = 0;
    while at + 8 <= code.len() {
        let (mut word, mut next, here) = (word_at(code, at), word_at(code, at + 4), at as u32);
        if !is_jal(word) && !is_auipc(word) {
            at += if word & 3 == 3 { 4 } else { 2 };
            continue;
        }
        if is_jal(word) && FORWARD {
            word = jal_offset(word).wrapping_add(here) << 11 | 0x0ef;
        } else if is_jal(word) {
            word = jal((word >> 12 << 1).wrapping_sub(here));
        } else if is_pair(word, next) && FORWARD {
            let target = pair_offset(word, next).wrapping_add(here);
            (word, next) = (target & !0xfff | word & 0xfff, target << 20 | next & 0xf_ffff);
        } else if is_pair(word, next) {
            let offset = (word & !0xfff | next >> 20).wrapping_sub(here);
            word = offset.wrapping_add(0x800) & !0xfff | word & 0xfff;
            next = offset << 20 | next & 0xf_ffff;
        }
        code[at..at + 8]
            .copy_from_slice((u64::from(next) << 32 | u64::from(word)).to_le_bytes().as_slice());
        // The word after `auipc` decided whether this is a pair, so skip it. If it were rewritten
        // as an instruction of its own, the decoder could decide differently.
        at += if is_auipc(word) { 8 } else { 4 };
    }
}

impl fmt::Display for BranchTargets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.processor {
            Processor::Arm64 => "ARM64 branches",
            Processor::RiscV => "RISC-V branches",
        })
    }
}
