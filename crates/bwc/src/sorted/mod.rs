//! The payload of a sorted block: filters, starting rows and the coded last column.

use codec::{Error, ErrorKind, Result};

use crate::{Field, Filters, Level, Timings};

/// The block size that suits `level`.
pub(crate) fn default_block_size(level: Level) -> usize {
    match level.get() {
        1 => 1 << 20,
        9 => 64 << 20,
        _ => 16 << 20,
    }
}

/// What became of a block.
pub(crate) enum Packed {
    /// The payload is shorter than the block was.
    #[allow(dead_code)]
    Smaller,
    /// The block is as it was, and should be stored.
    Declined,
}

/// Makes payloads, keeping its scratch memory between blocks.
#[derive(Default)]
pub(crate) struct Packer {}

impl Packer {
    /// Appends the payload of `block`, which it uses up as working space.
    #[allow(clippy::ptr_arg)]
    pub(crate) fn pack(
        &mut self,
        _block: &mut Vec<u8>,
        _level: Level,
        _filters: Filters,
        _payload: &mut Vec<u8>,
        _timings: &mut Timings,
    ) -> Result<Packed> {
        Ok(Packed::Declined)
    }
}

/// Undoes [`Packer`], keeping its scratch memory between blocks.
#[derive(Default)]
pub(crate) struct Unpacker {}

impl Unpacker {
    /// Replaces the content of `block` by the `length` bytes that `payload` stands for.
    #[allow(clippy::ptr_arg)]
    pub(crate) fn unpack(
        &mut self,
        payload: &[u8],
        length: usize,
        _block: &mut Vec<u8>,
    ) -> Result<()> {
        describe(payload, length).map(drop)
    }
}

/// The fields of `payload`, with ranges counted from its first byte.
pub(crate) fn describe(_payload: &[u8], _length: usize) -> Result<Vec<Field>> {
    Err(Error::new(ErrorKind::Unsupported, "made by a newer bwc: unknown coder"))
}
