//! The stage, which encodes or decodes several blocks at a time.

use std::io::{BufRead, Read, Write};

use blocks::{Pipeline, Pool};

use crate::format::{self, Block, Reader};
use crate::{Acb, Limit, Result, STAGE, Stage, Threads, Triplet, trace};

impl Stage for Acb {
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        self.validate()?;
        output.write_all(&format::header(self))?;
        let (mut total, mut ended) = (0, false);
        let next_block = || {
            let (start, most) = (total, if ended { 0 } else { self.block_size });
            let block = codec::read_all(&mut (&mut *input).take(most), most as usize)?;
            total += block.len() as u64;
            // A terminal reports its end only once.
            ended = total - start < self.block_size;
            Ok((total > start).then_some((block, start)))
        };
        let options = self.clone();
        let encode =
            move |(block, start): (Vec<u8>, _)| format::encode_block(&options, &block, start);
        run_in_order(self.threads, next_block, encode, output)?;
        Ok(output.write_all(&format::end_mark(total))?)
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        let mut reader = Reader::new(input, self.index, limit);
        let decode = |block: Block| block.decode(|_| ());
        run_in_order(self.threads, || reader.next_block(), decode, output)
    }
}

/// Writes what `work` makes of each job. A failure comes after the output of all earlier jobs,
/// whatever the number of threads.
fn run_in_order<Job: Send + 'static>(
    threads: Threads,
    mut next_job: impl FnMut() -> Result<Option<Job>>,
    work: impl Fn(Job) -> Result<Vec<u8>> + Clone + Send + 'static,
    output: &mut dyn Write,
) -> Result<()> {
    let mut pipeline = Pipeline::new(&Pool::new(threads), move || work.clone());
    let mut ending = None;
    loop {
        while ending.is_none() && !pipeline.is_full() {
            match next_job() {
                Ok(Some(job)) => pipeline.push(job),
                outcome => ending = outcome.map(drop).into(),
            }
        }
        match pipeline.pop() {
            Some(bytes) => output.write_all(&bytes.map_err(|error| error.in_stage(STAGE))?)?,
            None => return ending.unwrap_or(Ok(())).map_err(|error| error.in_stage(STAGE)),
        }
    }
}

impl Acb {
    /// The triplets that these options make of `input`, block after block.
    ///
    /// # Errors
    /// If an option is out of range.
    pub fn triplets(&self, input: &[u8]) -> Result<Vec<Triplet>> {
        let mut triplets = Vec::new();
        trace::encode(self, input, |step| triplets.push(step.triplet))?;
        Ok(triplets)
    }
}

/// Compresses `input` with the default options, on one thread.
///
/// # Errors
/// Never. It returns a `Result` only so that all stages have the same signature.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    Acb::default().encode(input)
}

/// Decodes a stream made with any options, or several joined, giving no more bytes than `limit`
/// allows.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    Acb::default().decode(input, limit)
}
