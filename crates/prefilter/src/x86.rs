//! Relative addresses in x86 code, made absolute.
//!
//! Two calls of one function hold different displacements but the same target, so targets sort
//! and code better. Jumps are left alone: their targets are near and seldom shared.

use std::fmt;

use blocks::Pool;
use codec::Result;

use crate::fields::take_variant;
use crate::filter::Filter;
use crate::recurrences;
use crate::survey::Survey;

/// Makes relative addresses in x86 code absolute. The numbers are those of the format.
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

/// Keeps 25 bits, signed. Near values thus map onto near values, and no flag is needed.
fn wrap(value: i32) -> i32 {
    value << 7 >> 7
}

fn is_near(value: i32) -> bool {
    wrap(value) == value
}

/// The search resumes after each operand, so it reads only bytes that are never rewritten and
/// finds the same operands in both directions.
fn rewrite(block: &mut [u8], operands: X86, convert: impl Fn([u8; 4], i32) -> [u8; 4]) {
    let mut position = 0;
    while let Some(offset) = find_operand(&block[position..], operands)
        && let Some(operand) = block[position + offset..].first_chunk_mut()
    {
        position += offset + 4;
        *operand = convert(*operand, position as i32);
    }
}

fn find_operand(code: &[u8], operands: X86) -> Option<usize> {
    match operands {
        X86::Calls => memchr::memchr(CALL, code).map(|at| at + 1),
        X86::CallsAndData => {
            let mut previous = 0;
            let is_last_before_operand = |&byte: &u8| {
                (byte == CALL) | addresses_data(std::mem::replace(&mut previous, byte), byte)
            };
            code.iter().position(is_last_before_operand).map(|at| at + 1)
        }
    }
}

/// `mov`, `lea`, or an indirect call or jump, relative to the instruction pointer.
fn addresses_data(opcode: u8, mode: u8) -> bool {
    (mode & 0xc7 == 0x05) & (matches!(opcode, 0x89 | 0x8b | 0x8d) | (opcode == 0xff))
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
