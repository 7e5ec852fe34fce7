//! The Burrows-Wheeler transform. Its parameters are the rows of the sorted matrix from which the
//! inverse transform can start.

use std::mem;

use bwt::{Forward, Inverse, Row, Starts};
use codec::{BitReader, BitWriter, Content, Error, Result, Split, Stream};

use crate::method::{Candidate, Method, Outline, Scratch, Trial, Undo};
use crate::price::Cost;
use crate::survey::Survey;
use crate::workspace::Workspace;

pub(crate) const COST: Cost = 14.0;

/// For a stream at least this long, the sort's working memory is freed before the coder allocates
/// its own.
const LARGE: usize = 4 << 20;

const PART: &str = "the list of starting rows";

pub(crate) struct Sort;

impl Method for Sort {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        if survey.is_noise() {
            return Vec::new();
        }
        let trial = (survey.origin.content == Content::Symbols).then_some(Trial::fair(16 << 10));
        vec![Candidate { apply: Box::new(transform), cost: COST, gain: 1.0, trial }]
    }

    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        output.extend(&split.parameters);
    }

    fn read<'a>(&self, input: &mut &'a [u8], length: usize) -> Result<(&'a [u8], Vec<usize>)> {
        let bits = (1 + Starts::row_count(length)) * index_bits(length) as usize;
        let rows = input.split_off(..bits.div_ceil(8)).ok_or_else(|| Error::truncated(PART))?;
        Ok((rows, vec![length]))
    }

    fn undo(&self, mut undo: Undo, workspace: &Workspace) -> Result<Vec<u8>> {
        let (starts, mut bytes) = (starts(undo.parameters, undo.length)?, undo.only_stream()?);
        let mut inverse = workspace.inverse.take().unwrap_or_else(|| Inverse::new(&workspace.pool));
        inverse.invert_from(&mut bytes, &starts)?;
        workspace.inverse.put(inverse);
        Ok(bytes)
    }

    fn scratch(&self, outline: Outline) -> Scratch {
        Scratch { kept: outline.length as u64 * 9 / 4, passing: 0 }
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        let Starts { origin, rows } = starts(outline.parameters, outline.length)?;
        Ok(vec![("block sort", format!("origin {origin}, {} walks", rows.len() + 1))])
    }
}

fn transform(bytes: &mut Vec<u8>, workspace: &Workspace) -> Result<Option<Split>> {
    let mut forward = workspace.forward.take().unwrap_or_else(|| Forward::new(&workspace.pool));
    let Starts { origin, rows } = forward.transform_with_starts(bytes)?;
    if bytes.len() < LARGE {
        workspace.forward.put(forward);
    }
    let mut bits = BitWriter::new();
    for index in [origin].into_iter().chain(rows.iter().map(|row| row.0)) {
        bits.write(index.into(), index_bits(bytes.len()));
    }
    let column = Stream { bytes: mem::take(bytes), content: Content::Runs };
    Ok(Some(Split { parameters: bits.finish(), streams: vec![column] }))
}

/// Enough bits for any index into `length` bytes.
fn index_bits(length: usize) -> u32 {
    usize::BITS - length.saturating_sub(1).leading_zeros()
}

fn starts(parameters: &[u8], length: usize) -> Result<Starts> {
    let mut bits = BitReader::new(parameters);
    let mut read = || bits.read(index_bits(length), PART).map(|index| index as u32);
    let origin = read()?;
    let rows = (0..Starts::row_count(length)).map(|_| read().map(Row)).collect::<Result<_>>()?;
    Ok(Starts { origin, rows })
}
