//! One block's way into a record and back. This is what runs on the worker threads.

use std::mem;

use crate::check::Check;
use crate::header::{Header, Kind};
use crate::sorted::{Packed, Packer, Plan, Unpacker};
use crate::source::damaged;
use crate::{Error, ErrorKind, Options, Result, STAGE, Timings, chained, memory};

/// A block, encoded.
pub(crate) struct Encoded {
    pub(crate) header: Header,
    /// In the buffer that brought the block, so that a job in flight holds only one.
    pub(crate) payload: Vec<u8>,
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

    /// Encodes `block`, which starts at `position` in its frame.
    pub(crate) fn encode(&mut self, position: u64, mut block: Vec<u8>) -> Result<Encoded> {
        let (length, content) = (block.len(), Check::of(&[&block]));
        let mut timings = Timings::default();
        let Self { options, packer, payload } = self;
        payload.clear();
        let (kind, packed) = match &options.chain {
            Some(recipe) => (Kind::Chain, chained::pack(recipe, &block, payload, &mut timings)?),
            None => {
                let is_alone = position == 0 && length < options.chosen_block_size();
                let plan = Plan::new(options.level, options.filters, length, is_alone);
                (Kind::Sorted, packer.pack(&mut block, plan, payload, &mut timings)?)
            }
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
        Ok(Encoded { header, payload: block, timings })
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
