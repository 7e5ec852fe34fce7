//! Blocks on their way through the decoding threads, within the memory limit.

use std::collections::VecDeque;
use std::io::{self, BufRead};

use blocks::Pipeline;

use crate::block::{BlockDecoder, Buffers};
use crate::header::Header;
use crate::memory::{self, Crew};
use crate::source::Source;
use crate::{DecodeOptions, Result, STAGE};

type Jobs = Pipeline<(Header, u64, Buffers), Result<Buffers>>;

pub(crate) struct Unpacking {
    options: DecodeOptions,
    crew: Crew,
    pipeline: Jobs,
    /// Results from before the crew last changed. They come first.
    finished: VecDeque<Result<Buffers>>,
    /// Holds the block that was last waited for, until the next job needs its memory.
    current: Buffers,
}

impl Unpacking {
    pub(crate) fn new(options: &DecodeOptions) -> Self {
        let crew = Crew::fitting(options.threads, 1, u64::MAX);
        let (finished, current) = Default::default();
        Self { options: options.clone(), crew, pipeline: start(crew), finished, current }
    }

    /// Whether the caller should [`advance`](Self::advance) before it submits more.
    pub(crate) fn is_full(&self) -> bool {
        self.pipeline.is_full() || !self.finished.is_empty()
    }

    /// Reads the payload of the record at `offset` and queues it. This ends the current block.
    pub(crate) fn submit(
        &mut self,
        header: Header,
        offset: u64,
        source: &mut Source<impl BufRead>,
    ) -> Result<()> {
        let DecodeOptions { threads, memory, .. } = self.options;
        memory::admit(header.length, memory).map_err(|error| error.in_stage(STAGE).at(offset))?;
        // Workers keep their scratch, so the crew must suit the longest block so far.
        let crew = Crew::fitting(threads, header.length, memory);
        if crew < self.crew {
            self.finished.extend(std::iter::from_fn(|| self.pipeline.pop()));
            (self.crew, self.pipeline) = (crew, start(crew));
        }
        let mut buffers = std::mem::take(&mut self.current);
        memory::renew(&mut buffers.payload, header.payload_size as usize)?;
        source.bytes(header.payload_size, "block", &mut buffers.payload)?;
        self.pipeline.push((header, offset, buffers));
        Ok(())
    }

    /// Waits for the oldest block, which becomes the current one. False if there is none.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        let Some(result) = self.finished.pop_front().or_else(|| self.pipeline.pop()) else {
            self.current.block.clear();
            return Ok(false);
        };
        self.current = result?;
        Ok(true)
    }

    /// The current block, which has passed its checks.
    pub(crate) fn block(&self) -> &[u8] {
        &self.current.block
    }

    /// Forgets the blocks in flight.
    pub(crate) fn reset(&mut self) {
        *self = Self::new(&self.options);
    }
}

fn start(crew: Crew) -> Jobs {
    crew.start(|| {
        let mut decoder = BlockDecoder::default();
        move |(header, offset, mut buffers)| {
            decoder.decode(&header, offset, &mut buffers).map(|()| buffers)
        }
    })
}

/// `Read::read` for a reader whose own buffer is the block.
pub(crate) fn read_buffered(reader: &mut impl BufRead, buffer: &mut [u8]) -> io::Result<usize> {
    let count = io::Read::read(&mut reader.fill_buf()?, buffer)?;
    reader.consume(count);
    Ok(count)
}
