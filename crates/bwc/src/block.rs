//! One block's way into a record and back. This is what runs on the worker threads.

use std::mem;
use std::time::Instant;

use crate::check::Check;
use crate::header::{Header, Kind};
use crate::sorted::{self, Packed, Packer, Plan, Unpacker};
use crate::source::damaged;
use crate::{Error, ErrorKind, Options, Result, STAGE, Timings, chained, memory};

/// A block, encoded.
pub(crate) struct Record {
    pub(crate) header: Header,
    /// In the buffer that brought the block, which can then be used again.
    pub(crate) payload: Vec<u8>,
}

/// The blocks made of one buffer of input, in order.
pub(crate) struct Encoded {
    pub(crate) records: Vec<Record>,
    pub(crate) timings: Timings,
}

pub(crate) struct BlockEncoder {
    options: Options,
    packer: Packer,
    payload: Vec<u8>,
}

impl BlockEncoder {
    pub(crate) fn new(options: Options) -> Self {
        Self { options, packer: Packer::default(), payload: Vec::new() }
    }

    /// Encodes `input`, which starts at `position` in its frame, as one or more blocks.
    pub(crate) fn encode(&mut self, position: u64, mut input: Vec<u8>) -> Result<Encoded> {
        let options = &self.options;
        let is_alone = position == 0 && input.len() < options.chosen_block_size();
        let plan = Plan::new(options.level, options.filters, input.len(), is_alone);
        let (mut timings, started) = (Timings::default(), Instant::now());
        if options.chain.is_some() {
            let records = vec![self.record(position, input, plan, &mut timings)?];
            return Ok(Encoded { records, timings });
        }
        let mut parts = sorted::parts(&input);
        timings.filter = started.elapsed();

        // A copy of the longest part might not fit the budget, so it goes last, and in place.
        parts.sort_by_key(|part| part.len());
        let longest = parts.pop().expect("there is a part");
        let mut encode =
            |start, block| self.record(position + start as u64, block, plan, &mut timings);
        let mut records = Vec::new();
        for part in parts {
            let mut record = encode(part.start, input[part].to_vec())?;
            record.payload.shrink_to_fit();
            records.push(record);
        }
        input.truncate(longest.end);
        input.drain(..longest.start);
        records.push(encode(longest.start, input)?);
        records.sort_by_key(|record| record.header.position);
        Ok(Encoded { records, timings })
    }

    fn record(
        &mut self,
        position: u64,
        mut block: Vec<u8>,
        plan: Plan,
        timings: &mut Timings,
    ) -> Result<Record> {
        let (length, content) = (block.len(), Check::of(&[&block]));
        let Self { options, packer, payload } = self;
        payload.clear();
        let (kind, packed) = match &options.chain {
            Some(recipe) => (Kind::Chain, chained::pack(recipe, &block, payload, timings)?),
            None => (Kind::Sorted, packer.pack(&mut block, plan, payload, timings)?),
        };
        let kind = match packed {
            Packed::Declined => Kind::Stored,
            Packed::Smaller => {
                assert!(payload.len() <= length, "no decoder would accept this payload");
                block.clone_from(payload);
                kind
            }
        };
        let header = Header::new(kind, position, length as u64, content, &block);
        Ok(Record { header, payload: block })
    }
}

/// A payload, and room for the block that it stands for. They are recycled together.
#[derive(Default)]
pub(crate) struct Buffers {
    pub(crate) payload: Vec<u8>,
    pub(crate) block: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct BlockDecoder {
    unpacker: Unpacker,
}

impl BlockDecoder {
    /// Decodes the payload of the record at `offset` into the block, checking both.
    pub(crate) fn decode(
        &mut self,
        header: &Header,
        offset: u64,
        buffers: &mut Buffers,
    ) -> Result<()> {
        header.check_payload(&buffers.payload, offset)?;
        self.restore(header, buffers).map_err(|error| in_block(error, offset))?;
        let block = &buffers.block;
        if block.len() as u64 == header.length && header.content.matches(Check::of(&[block])) {
            return Ok(());
        }
        Err(damaged("a block's content fails its check", offset))
    }

    fn restore(&mut self, header: &Header, Buffers { payload, block }: &mut Buffers) -> Result<()> {
        let length = header.length as usize;
        match header.kind {
            Kind::Sorted => {
                memory::renew(block, length)?;
                self.unpacker.unpack(payload, length, block)?;
            }
            Kind::Chain => *block = chained::unpack(payload, length)?,
            _ => mem::swap(payload, block),
        }
        Ok(())
    }
}

/// `error`, met in the payload of the record at `offset`. The record is whole, so a payload that
/// ends early or runs over a limit is simply wrong.
pub(crate) fn in_block(error: Error, offset: u64) -> Error {
    match error.kind() {
        ErrorKind::Io => error,
        ErrorKind::Unsupported => error.in_stage(STAGE).at(offset),
        _ => damaged(format_args!("a block does not decode: {error}"), offset),
    }
}
