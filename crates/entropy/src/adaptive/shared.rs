//! The adaptive coder on two threads: one for the ranks and one for the lengths.
//!
//! Decoding a length needs the run's rank, so the lengths lag one batch behind. Only the lengths
//! tell where the column ends, so the rank decoder overshoots. It is then rewound and decodes the
//! last batch again, so that it can check the end of its stream.

use blocks::{Pool, Threads};
use codec::Result;
use simd::{Path, Simd};

use super::classes::Class;
use super::model::{LengthModel, RankClasses, RankModel};
use crate::range::{Decoder, Encoder};
use crate::ranks::{self, Queue, Ranked};
use crate::runs::{RunEnds, RunWriter};

/// The number of runs between two synchronisations of the threads: 0.1 to 0.2 ms of work.
const BATCH: usize = 1 << 13;

/// Whether `len` bytes are worth two threads. A single thread is faster if it interleaves the two
/// streams.
pub(super) fn is_worthwhile(pool: &Pool, len: usize) -> bool {
    len >= 4 * BATCH && pool.available() > Threads::ONE
}

pub(super) fn encode(pool: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let path = Path::current();
    let ranked = simd::dispatch!(path, |simd| Ranked::new(simd, column))?;
    let (ranks, lengths) = pool.join(
        || simd::dispatch!(path, |simd| encode_stream::<true>(simd, column, &ranked)),
        || simd::dispatch!(path, |simd| encode_stream::<false>(simd, column, &ranked)),
    );
    ranked.write(&[&ranks, &lengths], output);
    Ok(())
}

#[inline(always)]
fn encode_stream<const OF_RANKS: bool>(simd: impl Simd, column: &[u8], ranked: &Ranked) -> Vec<u8> {
    let (mut stream, mut lasts) = (Vec::new(), [Class::default(); 256]);
    let mut coder = Encoder::new(&mut stream);
    let (mut rank_model, mut length_model) = (RankModel::new(), LengthModel::new());
    let (mut scanner, mut ranks, mut start) = (RunEnds::new(column), ranked.ranks(), 0);
    while let Some(ends) = scanner.next_batch(simd) {
        for (&end, rank) in ends.iter().zip(&mut ranks) {
            let byte = column[end as usize];
            if OF_RANKS {
                rank_model.code(simd, &mut coder, byte, rank);
            } else {
                let classes = RankClasses::following(&mut lasts, byte, rank);
                length_model.code(simd, &mut coder, byte, classes, end + 1 - start);
            }
            start = end + 1;
        }
    }
    coder.finish();
    stream
}

/// A run whose byte and rank are decoded, but whose length is not yet.
type Pending = (u8, RankClasses);

/// The whole state of rank decoding, so that a clone can rewind it.
#[derive(Clone)]
struct RankDecoder<'a> {
    model: Box<RankModel>,
    coder: Decoder<'a>,
    order: Vec<u8>,
}

impl RankDecoder<'_> {
    #[inline(always)]
    fn decode(&mut self, simd: impl Simd, runs: &mut [Pending]) {
        let (mut tail, mut coder) = ([0; _], self.coder);
        let mut queue = Queue::new(simd, &self.order, &mut tail);
        for run in runs {
            let (classes, rank) = self.model.code(simd, &mut coder, queue.front(), 1);
            *run = (queue.front(), classes);
            queue.send_back(rank);
        }
        (self.order, self.coder) = (queue.to_vec(), coder);
    }
}

pub(super) fn decode(pool: &Pool, input: &[u8], column: &mut [u8]) -> Result<()> {
    let (order, [ranks, lengths]) = ranks::split(input)?;
    let mut ranks =
        RankDecoder { model: RankModel::new(), coder: Decoder::new(ranks), order: order.to_vec() };
    let (mut model, mut coder, mut writer) =
        (LengthModel::new(), Decoder::new(lengths), RunWriter::new(column));
    let path = Path::current();
    let decode_ranks = |ranks: &mut RankDecoder, runs: &mut [Pending]| {
        simd::dispatch!(path, |simd| ranks.decode(simd, runs))
    };
    let (mut batch, mut next) = (vec![Pending::default(); BATCH], vec![Pending::default(); BATCH]);
    let mut before_batch = ranks.clone();
    decode_ranks(&mut ranks, &mut batch);
    loop {
        let (before_next, used) = pool.join(
            || {
                let before = ranks.clone();
                decode_ranks(&mut ranks, &mut next);
                before
            },
            || {
                simd::dispatch!(path, |simd| write_runs(
                    simd,
                    &mut model,
                    &mut coder,
                    &batch,
                    &mut writer
                ))
            },
        );
        let used = used?;
        if writer.is_full() {
            decode_ranks(&mut before_batch, &mut batch[..used]);
            return before_batch.coder.finish().and(coder.finish());
        }
        (before_batch, batch, next) = (before_next, next, batch);
    }
}

/// Decodes the lengths of `runs` until the column is full. Returns how many that took.
#[inline(always)]
fn write_runs(
    simd: impl Simd,
    model: &mut LengthModel,
    shared_coder: &mut Decoder,
    runs: &[Pending],
    shared_writer: &mut RunWriter,
) -> Result<usize> {
    // Local copies stay in registers, and share no cache line with the other thread.
    let (mut coder, mut writer, mut used) = (*shared_coder, std::mem::take(shared_writer), 0);
    while let Some(&(byte, classes)) = runs.get(used).filter(|_| !writer.is_full()) {
        writer.write(byte, model.code(simd, &mut coder, byte, classes, 1))?;
        used += 1;
    }
    (*shared_coder, *shared_writer) = (coder, writer);
    Ok(used)
}
