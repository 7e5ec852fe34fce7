//! What lies between blocks: stream headers, magic numbers, end markers and trailing garbage.

use codec::{Error, ErrorKind, Streams};

use super::input::{Halt, Input, check_crc};
use super::magic::{self, Magic};
use crate::field::Label;
use crate::format::{LARGEST_BLOCK, MAGIC_BITS, SIGNATURE, combine_crcs};
use crate::options::Level;

const STRAY_BYTES: &str = "trailing garbage follows a stream, and may be another that is damaged";

/// What comes next in the file. A CRC is unknown if blocks were skipped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Framing {
    FirstStream,
    Magic {
        capacity: usize,
        crc: Option<u32>,
    },
    Trailer {
        crc: Option<u32>,
    },
    NextStream,
    /// Anything, up to the next block magic.
    Searching,
    /// Zeros after the last stream.
    Padding,
}

pub(super) enum Next {
    /// A block of at most `capacity` packed bytes, whose magic has just been read.
    Block { capacity: usize },
    /// The end of the only stream that is wanted.
    End,
    /// Bytes that follow a stream and do not begin another.
    Garbage,
}

impl Framing {
    /// Reads up to the next block's contents, or to the end.
    pub(super) fn next(&mut self, input: &mut Input, streams: Streams) -> Result<Next, Halt> {
        loop {
            *self = match *self {
                Self::NextStream if streams == Streams::One => return Ok(Next::End),
                Self::FirstStream | Self::NextStream => match read_level(input)? {
                    Some(level) => Self::Magic { capacity: level.block_capacity(), crc: Some(0) },
                    None if *self == Self::NextStream => return Ok(Next::Garbage),
                    None => {
                        let message = "not a bzip2 file: it does not begin with BZh1 to BZh9";
                        return Err(Error::new(ErrorKind::Unsupported, message).at(0).into());
                    }
                },
                Self::Magic { capacity, crc } => match read_magic(input)? {
                    Magic::Block => return Ok(Next::Block { capacity }),
                    Magic::End => Self::Trailer { crc },
                },
                Self::Trailer { crc } => read_trailer(input, crc).map(|()| Self::NextStream)?,
                Self::Padding => return Err(skip_zeros(input)),
                Self::Searching => {
                    skip_to_block(input)?;
                    Self::Magic { capacity: LARGEST_BLOCK, crc: None }
                }
            };
        }
    }

    /// Takes note of a block that was read.
    pub(super) fn count(&mut self, block_crc: u32) {
        if let Self::Magic { crc: Some(crc), .. } = self {
            *crc = combine_crcs(*crc, block_crc);
        }
    }

    /// Whether the input may end here.
    pub(super) fn may_end(self, input: &Input) -> bool {
        matches!(self, Self::Searching | Self::Padding)
            || self == Self::NextStream && input.position() == input.end()
    }
}

/// The level of the stream that `bytes` begin, if they begin one. As in bzip2, a header that is
/// right as far as it goes is a truncated stream, not garbage.
pub(super) fn level_of(bytes: &[u8]) -> Result<Option<Level>, Halt> {
    match bytes.strip_prefix(SIGNATURE) {
        Some([digit, ..]) => Ok(Level::new(digit.wrapping_sub(b'0')).ok()),
        Some([]) => Err(Halt::Starved(Label::Level)),
        None if SIGNATURE.starts_with(bytes) => Err(Halt::Starved(Label::Signature)),
        None => Ok(None),
    }
}

fn read_level(input: &mut Input) -> Result<Option<Level>, Halt> {
    let Some(level) = level_of(input.bytes_from(input.position()))? else { return Ok(None) };
    input.field(24, Label::Signature)?;
    input.claim(8, Label::Level)?;
    input.report(Label::Level, input.position() - 8, level.get().into());
    Ok(Some(level))
}

fn read_magic(input: &mut Input) -> Result<Magic, Halt> {
    let start = input.position();
    let bits = input.bits(MAGIC_BITS, Label::BlockMagic)?;
    let magic = Magic::from_bits(bits).ok_or_else(|| {
        let message = format!("{bits:012x} begins neither a block nor the end of the stream");
        Error::corrupt(message).with_value(bits).at(start / 8)
    })?;
    let label = if magic == Magic::Block { Label::BlockMagic } else { Label::EndMagic };
    input.report(label, start, bits);
    Ok(magic)
}

fn read_trailer(input: &mut Input, computed: Option<u32>) -> Result<(), Halt> {
    let offset = input.position() / 8;
    let stored = input.field(32, Label::StreamCrc)? as u32;
    if let padding @ 1.. = input.position().wrapping_neg() % 8 {
        input.field(padding as u32, Label::Padding)?;
    }
    let outcome = check_crc(Label::StreamCrc, stored, computed.unwrap_or(stored));
    Ok(outcome.map_err(|error| error.at(offset))?)
}

/// Halts at the end of the input, or with an error at a byte that is not zero.
fn skip_zeros(input: &mut Input) -> Halt {
    let bytes = input.bytes_from(input.position());
    let (zeros, all) = (bytes.iter().take_while(|&&byte| byte == 0).count(), bytes.len());
    input.seek(input.position() + 8 * zeros as u64);
    input.mark = input.position();
    if zeros == all {
        return Halt::Starved(Label::TrailingGarbage);
    }
    Error::corrupt(STRAY_BYTES).at(input.mark / 8).into()
}

fn skip_to_block(input: &mut Input) -> Result<(), Halt> {
    let mut position = input.position();
    let found = loop {
        match magic::search(input, &mut position) {
            Some(Magic::End) => position += 1,
            found => break found,
        }
    };
    input.seek(position);
    input.mark = position;
    found.map(drop).ok_or(Halt::Starved(Label::BlockMagic))
}
