//! The adaptive coder: each run's rank and length under a mean of adaptive distributions.
//!
//! Ranks and lengths have a range coder each, so that a processor can work on both at once.

mod classes;
mod model;

use codec::Result;

use crate::lanes::{Kernel, Lanes};
use crate::range::{Decoder, Encoder};
use crate::ranks::{self, Queue, Ranked, Run};
use crate::runs::{RunEnds, RunWriter};
use model::Model;

pub(crate) struct Encode<'a> {
    pub(crate) column: &'a [u8],
    pub(crate) output: &'a mut Vec<u8>,
}

impl Kernel for Encode<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Result<()> {
        let Self { column, output } = self;
        let ranked = Ranked::new(lanes, column)?;
        let (mut rank_bytes, mut length_bytes) = (Vec::new(), Vec::new());
        let mut coders = [Encoder::new(&mut rank_bytes), Encoder::new(&mut length_bytes)];
        let mut model = Model::new();
        let (mut scanner, mut ranks, mut start) = (RunEnds::new(column), ranked.ranks(), 0);
        while let Some(ends) = scanner.next_batch(lanes) {
            for (&end, rank) in ends.iter().zip(&mut ranks) {
                let run = Run { rank, length: end + 1 - start };
                model.code_run(lanes, &mut coders, column[end as usize], run);
                start = end + 1;
            }
        }
        coders.into_iter().for_each(Encoder::finish);
        ranked.write(&[&rank_bytes, &length_bytes], output);
        Ok(())
    }
}

pub(crate) struct Decode<'a> {
    pub(crate) input: &'a [u8],
    pub(crate) column: &'a mut [u8],
}

impl Kernel for Decode<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Result<()> {
        const UNKNOWN: Run = Run { rank: 1, length: 1 };
        let (order, [ranks, lengths]) = ranks::split(self.input)?;
        let mut coders = [Decoder::new(ranks), Decoder::new(lengths)];
        let mut model = Model::new();
        let mut tail = [0; _];
        let (mut queue, mut writer) = (Queue::new(order, &mut tail), RunWriter::new(self.column));
        while !writer.is_full() {
            let byte = queue.front();
            let run = model.code_run(lanes, &mut coders, byte, UNKNOWN);
            queue.send_back(run.rank);
            writer.write(byte, run.length)?;
        }
        let [ranks, lengths] = coders;
        ranks.finish().and(lengths.finish())
    }
}
