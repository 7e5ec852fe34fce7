//! The record of a filter that was applied: its bytes, and the way back.

use std::fmt;

use codec::{Error, ErrorKind, Result};

use crate::columns;
use crate::matches::Cuts;
use crate::samples::{Predictor, Sample, Samples};
use crate::x86::{self, Operands};

const X86: u8 = 1;
const COLUMNS: u8 = 2;
const SAMPLES: u8 = 3;
const LONG_MATCHES: u8 = 4;

/// What a filter did to one block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Applied {
    pub(crate) effect: Effect,
    /// The block's length before the filter.
    pub(crate) length: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    X86(Operands),
    Columns { width: u16 },
    Samples(Samples),
    LongMatches(Cuts),
}

impl Applied {
    /// The block's length after the filter.
    pub fn filtered_len(&self) -> usize {
        match &self.effect {
            Effect::LongMatches(cuts) => cuts.kept,
            _ => self.length,
        }
    }

    /// Restores the block as it was before the filter.
    pub fn undo(&self, block: &mut Vec<u8>) -> Result<()> {
        if block.len() != self.filtered_len() {
            return Err(Error::corrupt("a filter's record belongs to a block of another length"));
        }
        match &self.effect {
            Effect::X86(operands) => x86::make_relative(block, *operands),
            Effect::Columns { width } => *block = columns::by_records(block, (*width).into()),
            Effect::Samples(samples) => samples.add_predictions(block),
            Effect::LongMatches(cuts) => cuts.restore(block, self.length)?,
        }
        Ok(())
    }

    /// Appends the record as the `.bwc` format has it.
    pub fn write(&self, output: &mut Vec<u8>) {
        match &self.effect {
            Effect::X86(operands) => output.extend([X86, *operands as u8]),
            Effect::Columns { width } => {
                output.push(COLUMNS);
                output.extend(width.to_le_bytes());
            }
            Effect::Samples(Samples { sample, predictor, skip, near, far }) => {
                output.extend([SAMPLES, *sample as u8, *predictor as u8, *skip]);
                output.extend([near, far].iter().flat_map(|lag| lag.to_le_bytes()));
            }
            Effect::LongMatches(Cuts { kept, marker, list }) => {
                output.extend([LONG_MATCHES, *marker]);
                output.extend([*kept, list.len()].iter().flat_map(|&n| (n as u32).to_le_bytes()));
                output.extend(list);
            }
        }
    }

    /// Reads a record from the front of `input`, for a block of `length` bytes before the filter.
    pub fn read(input: &mut &[u8], length: usize) -> Result<Self> {
        let effect = match take(input)? {
            [X86] => Effect::X86(take_variant(input, &Operands::ALL, "x86 mode")?),
            [COLUMNS] => Effect::Columns { width: take_lag(input)? },
            [SAMPLES] => Effect::Samples(Samples {
                sample: take_variant(input, &Sample::ALL, "sample type")?,
                predictor: take_variant(input, &Predictor::ALL, "predictor")?,
                skip: u8::from_le_bytes(take(input)?),
                near: take_lag(input)?,
                far: take_lag(input)?,
            }),
            [LONG_MATCHES] => Effect::LongMatches(take_cuts(input, length)?),
            [other] => return Err(unknown("filter", other)),
        };
        Ok(Self { effect, length })
    }
}

fn take_cuts(input: &mut &[u8], length: usize) -> Result<Cuts> {
    let [marker] = take(input)?;
    let kept = u32::from_le_bytes(take(input)?) as usize;
    if kept > length {
        let message = format!("a filter claims to keep {kept} of {length} bytes");
        return Err(Error::corrupt(message).with_value(kept as u64));
    }
    let list_len = u32::from_le_bytes(take(input)?) as usize;
    let list = input.split_off(..list_len).ok_or_else(|| Error::truncated("a list of matches"))?;
    Ok(Cuts { kept, marker, list: list.to_vec() })
}

fn take<const N: usize>(input: &mut &[u8]) -> Result<[u8; N]> {
    let (bytes, rest) =
        input.split_first_chunk().ok_or_else(|| Error::truncated("a filter's record"))?;
    *input = rest;
    Ok(*bytes)
}

fn take_lag(input: &mut &[u8]) -> Result<u16> {
    match u16::from_le_bytes(take(input)?) {
        0 => Err(Error::corrupt("a filter's record gives a width of 0").with_value(0)),
        lag => Ok(lag),
    }
}

fn take_variant<T: Copy>(input: &mut &[u8], variants: &[T], what: &str) -> Result<T> {
    let [number] = take(input)?;
    variants.get(usize::from(number)).copied().ok_or_else(|| unknown(what, number))
}

fn unknown(what: &str, number: u8) -> Error {
    let message = format!("made by a newer bwc: unknown {what} {number}");
    Error::new(ErrorKind::Unsupported, message).with_value(number.into())
}

impl fmt::Display for Applied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.effect {
            Effect::X86(Operands::Calls) => write!(f, "x86 calls"),
            Effect::X86(Operands::CallsAndData) => write!(f, "x86-64 calls and data"),
            Effect::Columns { width } => write!(f, "columns of {width}-byte records"),
            Effect::Samples(samples) => samples.fmt(f),
            Effect::LongMatches(cuts) => {
                write!(f, "long matches, {} bytes cut", self.length - cuts.kept)
            }
        }
    }
}
