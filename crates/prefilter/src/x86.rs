//! Relative addresses in x86 code, made absolute.
//!
//! Two calls of one function hold different displacements but the same target, so targets sort
//! and code better. Jumps are left alone: their targets are near and seldom shared.

use std::array::from_fn;
use std::fmt;

use blocks::Pool;
use codec::Result;
use simd::Simd;

use crate::fields::take_variant;
use crate::filter::Filter;
use crate::recurrences;
use crate::survey::Survey;

/// Makes relative addresses in x86 code absolute. The discriminants are stored in the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum X86 {
    /// Only calls.
    Calls = 0,
    /// Also the commonest x86-64 instructions that address memory relative to themselves.
    CallsAndData = 1,
}

impl Filter for X86 {
    type Record<'a> = Self;

    fn propose(survey: &Survey) -> Vec<Self> {
        Vec::from_iter(detect(survey.block))
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, _: &Pool) -> Option<()> {
        make_absolute(block, self);
        fields.push(self as u8);
        Some(())
    }

    fn read(input: &mut &[u8], length: usize) -> Result<(Self, usize)> {
        Ok((take_variant(input, &[Self::Calls, Self::CallsAndData], "x86 mode")?, length))
    }

    fn undo(operands: Self, block: &mut Vec<u8>, _: usize, _: &Pool) -> Result<()> {
        make_relative(block, operands);
        Ok(())
    }
}

impl fmt::Display for X86 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Calls => "x86 calls",
            Self::CallsAndData => "x86-64 calls and data",
        })
    }
}

const CALL: u8 = 0xe8;
/// `mov`, `lea`, and indirect calls and jumps.
const DATA_OPCODES: [u8; 4] = [0x89, 0x8b, 0x8d, 0xff];
/// The bytes that are searched at once.
const LINE: usize = 64;

fn make_absolute(block: &mut [u8], operands: X86) {
    rewrite(block, operands, |operand, end| {
        let displacement = i32::from_le_bytes(operand);
        let target =
            if is_near(displacement) { wrap(displacement.wrapping_add(end)) } else { displacement };
        target.to_be_bytes()
    });
}

fn make_relative(block: &mut [u8], operands: X86) {
    rewrite(block, operands, |operand, end| {
        let target = i32::from_be_bytes(operand);
        let displacement = if is_near(target) { wrap(target.wrapping_sub(end)) } else { target };
        displacement.to_le_bytes()
    });
}

/// Sign-extends the low 25 bits. Values in that range thus map to values in that range, so no flag
/// is needed to mark which operands were converted.
fn wrap(value: i32) -> i32 {
    value << 7 >> 7
}

fn is_near(value: i32) -> bool {
    wrap(value) == value
}

/// Passes each operand through `convert`. The search resumes after each operand, so it depends only
/// on bytes that are never rewritten, and the encoder and the decoder find the same operands.
fn rewrite(block: &mut [u8], operands: X86, convert: impl Fn([u8; 4], i32) -> [u8; 4]) {
    simd::dispatch!(|simd| {
        let mut resume = 0;
        for start in (0..block.len()).step_by(LINE) {
            let [calls, loads] = match block[start..].first_chunk() {
                Some(line) => opcodes(simd, line),
                None => opcodes(simd, &from_fn(|at| block.get(start + at).copied().unwrap_or(0))),
            };
            let mut found = if operands == X86::Calls { calls } else { calls | loads };
            while found != 0 {
                let place = found.trailing_zeros() as usize;
                found &= found - 1;
                let first = start + place + 1 + (loads >> place & 1) as usize;
                if start + place >= resume
                    && let Some(operand) = block[first..].first_chunk_mut()
                {
                    resume = first + 4;
                    *operand = convert(*operand, resume as i32);
                }
            }
        }
    });
}

/// A bit for each call in `line`, and a bit for each opcode that [addresses data](addresses_data).
#[inline(always)]
fn opcodes(simd: impl Simd, line: &[u8; LINE + 1]) -> [u64; 2] {
    let ([opcodes @ .., _], [_, modes @ ..]) = (*line, *line);
    let (opcodes, modes) = (simd.load(opcodes), simd.load(modes));
    let mut is_load = simd.splat(0);
    for opcode in DATA_OPCODES {
        is_load = is_load | opcodes.equal(simd.splat(opcode));
    }
    let is_relative = (modes & simd.splat(0xc7)).equal(simd.splat(0x05));
    [opcodes.equal(simd.splat(CALL)).long_bitmask(), (is_load & is_relative).long_bitmask()]
}

/// Whether the operand is relative to the instruction pointer.
fn addresses_data(opcode: u8, mode: u8) -> bool {
    DATA_OPCODES.contains(&opcode) && mode & 0xc7 == 0x05
}

/// Chooses the operands whose targets recur more often than their displacements do.
fn detect(block: &[u8]) -> Option<X86> {
    if !targets_recur(block, memchr::memchr_iter(CALL, block).map(|at| at + 1)) {
        return None;
    }
    let loads = memchr::memchr2_iter(0x8b, 0x8d, block)
        .filter(|&at| block.get(at + 1).is_some_and(|&mode| addresses_data(block[at], mode)));
    let is_64_bit = targets_recur(block, loads.map(|at| at + 2));
    Some(if is_64_bit { X86::CallsAndData } else { X86::Calls })
}

fn targets_recur(block: &[u8], operands: impl Iterator<Item = usize>) -> bool {
    let references = operands.filter_map(|start| {
        let displacement = i32::from_le_bytes(*block[start..].first_chunk()?);
        is_near(displacement).then_some((start as i32, displacement))
    });
    recurrences::gain(references) > 16 + block.len() / 16_384
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Goes byte by byte, as the specification does.
    fn naive(mut block: Vec<u8>, operands: X86) -> Vec<u8> {
        let mut at = 0;
        while at < block.len() {
            let is_load = |&mode| operands == X86::CallsAndData && addresses_data(block[at], mode);
            let skipped = usize::from(block.get(at + 1).is_some_and(is_load));
            let has_operand = block[at] == CALL || skipped == 1;
            at += 1 + skipped;
            if has_operand && let Some(operand) = block[at..].first_chunk_mut::<4>() {
                at += 4;
                *operand = (at as i32 ^ i32::from_le_bytes(*operand)).to_be_bytes();
            }
        }
        block
    }

    #[test]
    fn every_path_finds_the_operands_that_a_plain_loop_does() {
        let letters = [CALL, 0x8b, 0xff, 0x05, 0x0d, 0, 0x90, 0x89];
        for length in 0..300 {
            let random = testkit::random(length, length as u64).into_iter();
            let code = Vec::from_iter(random.map(|byte| letters[usize::from(byte) % 8]));
            for operands in [X86::Calls, X86::CallsAndData] {
                let found = simd::compare_paths(|| {
                    let mut block = code.clone();
                    let convert = |old, end: i32| (end ^ i32::from_le_bytes(old)).to_be_bytes();
                    rewrite(&mut block, operands, convert);
                    block
                });
                assert_eq!(found, naive(code.clone(), operands), "{code:x?}");
            }
        }
    }
}
