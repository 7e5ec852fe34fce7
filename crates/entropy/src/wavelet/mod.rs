//! The wavelet coder, which codes the column as the bits of a wavelet tree, sixteen at a time.
//!
//! A coder that reads a column in order must fetch each symbol's statistics, and finish one symbol
//! before it can model the next. A wavelet tree stores all the bits of one node together, so their
//! statistics are just a few moving averages. Vector lanes can then code stretches of it
//! independently, with logistic mixing, in a few cycles a bit.
//!
//! A long column is cut into segments, which are coded in parallel. If this model does not suit the
//! column, the adaptive coder codes the segments instead.
//!
//! Invariant: the encoder and the decoder both use `lanes::code`, whose arithmetic is all in
//! integers.

mod bits;
mod buffers;
mod digits;
mod lanes;
mod levels;
mod model;
mod parameters;
mod plan;
mod portable;
mod ranges;
mod repeats;
mod segment;
mod shape;
mod trial;

use std::sync::{Mutex, PoisonError};

use blocks::Pool;
use codec::{Error, Result};
use simd::Path;

use crate::adaptive::Adaptive;
use crate::method::Method;
use plan::{Kind, Plan};
use segment::{Decoding, Encoding, Scratch};

pub(crate) struct Wavelet;

impl Method for Wavelet {
    const NUMBER: u8 = 4;
    const NAME: &str = "wavelet";

    fn encode(pool: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let coded_len = |kind, sample: &[u8]| {
            let (plan, mut coded) = (Plan::one_segment(kind, sample), Vec::new());
            encode(&Pool::serial(), &plan, sample, &mut coded).map(|()| coded.len())
        };
        let coded_lens = |sample: &[u8]| {
            let (adaptive, wavelet) = pool
                .join(|| coded_len(Kind::Adaptive, sample), || coded_len(Kind::Wavelet, sample));
            Ok([adaptive?, wavelet?])
        };
        encode(pool, &Plan::for_column(column, coded_lens)?, column, output)
    }

    fn decode(pool: &Pool, mut input: &[u8], mut column: &mut [u8]) -> Result<()> {
        let truncated = || Error::truncated(crate::PART);
        let (plan, path) = (Plan::read(&mut input, column.len())?, Path::current());
        let segments =
            plan.lengths.iter().map(|&length| column.split_off_mut(..length).unwrap_or_default());
        let sizes = input.split_off(..4 * (segments.len() - 1)).ok_or_else(truncated)?;
        let mut streams = Vec::with_capacity(segments.len());
        for &size in sizes.as_chunks().0 {
            streams
                .push(input.split_off(..u32::from_le_bytes(size) as usize).ok_or_else(truncated)?);
        }
        streams.push(input);
        let jobs = streams.into_iter().zip(segments);
        if plan.kind == Kind::Adaptive {
            let decode =
                |(stream, segment)| Adaptive::decode(plan.pool_within(pool), stream, segment);
            return pool.map(jobs, decode).into_iter().collect();
        }
        let decoded = in_groups(pool, path, jobs, |group, scratches| {
            let start = |((stream, segment), scratch)| Decoding::new(scratch, stream, segment);
            let segments = group.into_iter().zip(scratches).map(start);
            segment::code_all(path, &mut segments.collect::<Result<Vec<_>>>()?)
        });
        decoded.map(drop)
    }
}

fn encode(pool: &Pool, plan: &Plan, mut column: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let path = Path::current();
    let segments =
        plan.lengths.iter().map(|&length| column.split_off(..length).unwrap_or_default());
    let streams: Vec<_> = match plan.kind {
        Kind::Adaptive => {
            let streams = pool.map(segments, |segment| {
                let mut stream = Vec::new();
                Adaptive::encode(plan.pool_within(pool), segment, &mut stream).map(|()| stream)
            });
            streams.into_iter().collect::<Result<_>>()?
        }
        Kind::Wavelet => {
            let streams = in_groups(pool, path, segments, |group, scratches| {
                let start = |(segment, scratch)| Encoding::new(path, scratch, segment);
                let mut segments = Vec::from_iter(group.into_iter().zip(scratches).map(start));
                segment::code_all(path, &mut segments)?;
                Ok(Vec::from_iter(segments.into_iter().map(Encoding::finish)))
            });
            streams?.into_iter().flatten().collect()
        }
    };
    plan.write(output);
    for stream in &streams[..streams.len() - 1] {
        output.extend((stream.len() as u32).to_le_bytes());
    }
    streams.iter().for_each(|stream| output.extend_from_slice(stream));
    Ok(())
}

/// Shares `jobs`, one for each segment, among the threads. A thread takes as many at once as fit its
/// vectors, unless that would leave another thread idle.
fn in_groups<J: Send, T: Send>(
    pool: &Pool,
    path: Path,
    mut jobs: impl ExactSizeIterator<Item = J>,
    work: impl Fn(Vec<J>, &mut [Scratch]) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let each = (jobs.len() / pool.available().get()).clamp(1, lanes::segments_at_once(path));
    let groups = (0..jobs.len().div_ceil(each)).map(|_| Vec::from_iter(jobs.by_ref().take(each)));
    // The scratch buffers that no thread is using. Reusing them saves page faults in every group.
    let spares = Mutex::new(Vec::<[Scratch; 2]>::new());
    let spares = || spares.lock().unwrap_or_else(PoisonError::into_inner);
    let results = pool.map(Vec::from_iter(groups), |group| {
        let mut scratches = spares().pop().unwrap_or_default();
        let result = work(group, &mut scratches);
        spares().push(scratches);
        result
    });
    results.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_segment_may_be_all_repeats_or_all_one_byte() {
        let (pool, plan) = (Pool::serial(), Plan { kind: Kind::Wavelet, lengths: vec![4096; 2] });
        let column = [[0; 4096], [7; 4096]].concat();
        let (mut coded, mut decoded) = (Vec::new(), vec![1; column.len()]);
        encode(&pool, &plan, &column, &mut coded).unwrap();
        Wavelet::decode(&pool, &coded, &mut decoded).unwrap();
        assert!(decoded == column);
    }

    #[test]
    fn segments_side_by_side_have_the_bytes_that_they_have_alone() {
        let segments =
            [testkit::text(9000, 1), testkit::random(3000, 2), vec![7; 5], testkit::text(5001, 3)];
        let plan = Plan { kind: Kind::Wavelet, lengths: segments.iter().map(Vec::len).collect() };
        let (pool, column) = (Pool::serial(), segments.concat());
        simd::compare_paths(|| {
            let (mut coded, mut decoded) = (Vec::new(), vec![0; column.len()]);
            encode(&pool, &plan, &column, &mut coded).unwrap();
            Wavelet::decode(&pool, &coded, &mut decoded).unwrap();
            assert!(decoded == column);
            coded
        });
    }
}
