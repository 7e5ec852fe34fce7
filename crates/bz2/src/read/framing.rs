//! What lies between blocks: stream headers, magic numbers, end markers and trailing garbage.

use super::check_crc;
use super::input::Input;
use crate::format::{BLOCK_MAGIC, END_MAGIC, LARGEST_BLOCK, MAGIC_BITS, SIGNATURE, combine_crcs};
use crate::trace::Label;
use crate::{Error, ErrorKind, Level, Result};

/// Where in the file the reader is.
#[derive(Default)]
pub(super) enum Framing {
    #[default]
    Start,
    /// The CRC is unknown if blocks were skipped.
    InStream {
        capacity: usize,
        crc: Option<u32>,
    },
    AfterStream,
}

pub(super) enum Next {
    /// A block of at most `capacity` packed bytes, whose magic has just been read.
    Block {
        capacity: usize,
    },
    End,
    /// Bytes that follow a stream and do not begin another.
    Garbage {
        offset: u64,
    },
}

impl Framing {
    /// The state at a block that was found by searching.
    pub(super) const ADRIFT: Self = Self::InStream { capacity: LARGEST_BLOCK, crc: None };

    /// Reads up to the next block's contents, or to the end.
    pub(super) fn next(&mut self, input: &mut Input) -> Result<Next> {
        loop {
            let offset = input.position() / 8;
            if let Self::InStream { capacity, crc } = *self {
                if read_magic(input)? == Label::BlockMagic {
                    return Ok(Next::Block { capacity });
                }
                *self = Self::AfterStream;
                read_trailer(input, crc)?;
            } else if matches!(self, Self::AfterStream) && input.is_at_end()? {
                return Ok(Next::End);
            } else if let Some(level) = read_level(input)? {
                *self = Self::InStream { capacity: level.block_capacity(), crc: Some(0) };
            } else if matches!(self, Self::AfterStream) {
                return Ok(Next::Garbage { offset });
            } else {
                let message = "not a bzip2 file: it does not begin with BZh1 to BZh9";
                return Err(Error::new(ErrorKind::Unsupported, message).at(offset));
            }
        }
    }

    /// Takes note of a block that was read.
    pub(super) fn count(&mut self, block_crc: u32) {
        if let Self::InStream { crc: Some(crc), .. } = self {
            *crc = combine_crcs(*crc, block_crc);
        }
    }
}

/// Reads a stream's header, stopping with `None` at the first wrong byte. As in bzip2, a header
/// that is right as far as it goes is a truncated stream, not garbage.
fn read_level(input: &mut Input) -> Result<Option<Level>> {
    let start = input.position();
    let mut signature = 0;
    for &expected in SIGNATURE {
        if input.bits(8, Label::Signature)? != u64::from(expected) {
            return Ok(None);
        }
        signature = signature << 8 | u64::from(expected);
    }
    let digit = input.bits(8, Label::Level)? as u8;
    let Ok(level) = Level::new(digit.wrapping_sub(b'0')) else { return Ok(None) };
    // Only now is it known that these were fields, and not garbage.
    input.window.seek(start + 24);
    input.report(Label::Signature, start, signature);
    input.window.seek(start + 32);
    input.report(Label::Level, start + 24, level.get().into());
    Ok(Some(level))
}

fn read_magic(input: &mut Input) -> Result<Label> {
    let start = input.position();
    let magic = input.bits(MAGIC_BITS, Label::BlockMagic)?;
    let label = match magic {
        BLOCK_MAGIC => Label::BlockMagic,
        END_MAGIC => Label::EndMagic,
        _ => {
            let message = format!("{magic:012x} begins neither a block nor the end of the stream");
            return Err(Error::corrupt(message).with_value(magic).at(start / 8));
        }
    };
    input.report(label, start, magic);
    Ok(label)
}

fn read_trailer(input: &mut Input, computed: Option<u32>) -> Result<()> {
    let offset = input.position() / 8;
    let stored = input.field(32, Label::StreamCrc)? as u32;
    if let padding @ 1.. = input.position().wrapping_neg() % 8 {
        input.field(padding as u32, Label::Padding)?;
    }
    check_crc(Label::StreamCrc, stored, computed.unwrap_or(stored))
        .map_err(|error| error.at(offset))
}
