//! Turns a column into runs with forward-looking ranks, which the fast and the adaptive coder both
//! code.
//!
//! A run has a length and a rank. The rank is the number of distinct bytes that appear before the
//! run's byte does again, which is move-to-front applied from the column's end. The decoder knows a
//! run's byte before it reads either number, so that byte's history can be the context of both. The
//! idea is that of Ghido's quantized local frequency coding (QLFC).
//!
//! Invariant: the queue lists the bytes in the order in which they will next appear.
//!
//! ```text
//! column   aaa  b  aa  c  b        order of first appearance: a b c
//! length   3    1  2   1  1
//! rank     1    2  2   1  1        a last appearance ranks behind all bytes still to come
//! ```

mod queue;

use codec::{Error, Result};
use simd::Simd;

use crate::runs::RunEnds;
pub(crate) use queue::Queue;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    /// At least 1.
    pub(crate) rank: u8,
    /// At least 1.
    pub(crate) length: u32,
}

pub(crate) struct Ranked {
    /// The bytes in order of first appearance.
    list: mtf::List,
    /// The ranks in reverse order, last run first.
    ranks: Vec<u8>,
}

impl Ranked {
    /// Ranks the runs of a column that is not empty.
    #[inline(always)]
    pub(crate) fn new(simd: impl Simd, column: &[u8]) -> Result<Self> {
        let (mut scanner, mut runs) = (RunEnds::new(column), Vec::with_capacity(column.len()));
        simd::machine::prefer_huge_pages(runs.spare_capacity_mut());
        while let Some(ends) = scanner.next_batch(simd) {
            runs.extend(ends.iter().map(|&end| column[end as usize]));
        }
        runs.reverse();
        let mut list = mtf::List::with_alphabet(&distinct_bytes(&runs))?;
        list.encode(&mut runs)?;
        // The last run alone ranks 0, and its rank is never used.
        runs[0] = 1;
        Ok(Self { list, ranks: runs })
    }

    /// The ranks, first run first.
    pub(crate) fn ranks(&self) -> impl ExactSizeIterator<Item = u8> {
        self.ranks.iter().rev().copied()
    }

    /// Writes the order of first appearance and then `streams`. Each stream but the last is
    /// preceded by its size.
    pub(crate) fn write(&self, streams: &[&[u8]], output: &mut Vec<u8>) {
        output.push((self.list.symbols().len() - 1) as u8);
        output.extend_from_slice(self.list.symbols());
        for (index, stream) in streams.iter().enumerate() {
            if index + 1 < streams.len() {
                output.extend((stream.len() as u32).to_le_bytes());
            }
            output.extend_from_slice(stream);
        }
    }
}

fn distinct_bytes(bytes: &[u8]) -> Vec<u8> {
    let mut is_new = [true; 256];
    let mut distinct = Vec::new();
    for &byte in bytes {
        if is_new[usize::from(byte)] {
            is_new[usize::from(byte)] = false;
            distinct.push(byte);
        }
    }
    distinct
}

/// Undoes [`Ranked::write`].
pub(crate) fn split<const N: usize>(mut input: &[u8]) -> Result<(&[u8], [&[u8]; N])> {
    let truncated = || Error::truncated(crate::PART);
    let last_place = *input.split_off_first().ok_or_else(truncated)?;
    let order = input.split_off(..usize::from(last_place) + 1).ok_or_else(truncated)?;
    let mut streams = [input; N];
    for stream in &mut streams[..N - 1] {
        let (size, rest) = input.split_first_chunk().ok_or_else(truncated)?;
        (*stream, input) =
            rest.split_at_checked(u32::from_le_bytes(*size) as usize).ok_or_else(truncated)?;
    }
    streams[N - 1] = input;
    Ok((order, streams))
}
