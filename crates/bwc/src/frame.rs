//! A frame is what one run of the encoder writes: a signature, blocks, an end record and a footer.
//!
//! The end record follows from the blocks' headers. So the encoder and the decoder keep the same
//! [`Tally`]: one writes the record that it gives, and the other expects it.

use std::io::BufRead;

use crate::check::Check;
use crate::header::{Header, Kind};
use crate::source::{Source, damaged, push_number};
use crate::{Error, Result, STAGE, made_by_newer};

/// The first bytes of every `.bwc` file.
pub const MAGIC: [u8; 4] = *b"\x89BWC";

const VERSION: u8 = 1;

/// The magic number and the version.
pub(crate) const SIGNATURE: [u8; 5] = [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], VERSION];

pub(crate) fn read_signature(source: &mut Source<impl BufRead>) -> Result<()> {
    let start = source.offset;
    for expected in MAGIC {
        if source.byte("magic number")? != expected {
            let cause = match start {
                0 => "not a .bwc file: the magic number is wrong",
                _ => "trailing bytes follow the end of the .bwc data",
            };
            return Err(Error::corrupt(cause).in_stage(STAGE).at(start));
        }
    }
    source.note(start, "magic number", MAGIC.escape_ascii());
    let start = source.offset;
    let version = source.byte("version")?;
    source.note(start, "version", version);
    if version == VERSION {
        return Ok(());
    }
    let error = made_by_newer(format_args!("unknown format version {version}"));
    Err(error.in_stage(STAGE).at(start).with_value(version.into()))
}

/// The size of the end record, written backwards so that it can be read from the file's end.
pub(crate) fn footer(end: &Header) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_number(&mut bytes, end.record_size());
    bytes.reverse();
    bytes
}

pub(crate) fn read_footer(source: &mut Source<impl BufRead>, end: &Header) -> Result<()> {
    let start = source.offset;
    for expected in footer(end) {
        if source.byte("footer")? != expected {
            return Err(damaged("the footer is not the size of the end record", start));
        }
    }
    source.note(start, "footer", end.record_size());
    Ok(())
}

/// The blocks of a frame so far.
#[derive(Default)]
pub(crate) struct Tally {
    /// Original bytes.
    pub(crate) length: u64,
    pub(crate) blocks: u64,
    size: u64,
    content: Check,
    /// The record size and the length of every block but the last, which the totals imply.
    index: Vec<u8>,
    last: Option<[u64; 2]>,
}

impl Tally {
    pub(crate) fn add(&mut self, block: &Header) {
        let size = block.record_size();
        for number in self.last.replace([size, block.length]).into_iter().flatten() {
            push_number(&mut self.index, number);
        }
        self.length += block.length;
        self.blocks += 1;
        self.size += size;
        self.content = self.content.then(block.content, block.length);
    }

    /// The header and the payload of the end record.
    pub(crate) fn end(&self) -> (Header, &[u8]) {
        (Header::new(Kind::End, self.length, self.size, self.content, &self.index), &self.index)
    }
}

/// What a file holds, by its own account.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the file, in bytes.
    pub compressed: u64,
    /// The size of its content, in bytes.
    pub original: u64,
    /// How many files were joined to make it; 1 if it was written in one go.
    pub frames: u64,
    /// The number of blocks.
    pub blocks: u64,
    /// The CRC-32C of the content.
    pub checksum: u32,
}

impl Summary {
    /// Adds the frame of `blocks` blocks that `end` closes.
    pub(crate) fn add(&mut self, end: &Header, blocks: u64) {
        let wrapping = SIGNATURE.len() + footer(end).len();
        self.compressed += wrapping as u64 + end.length + end.record_size();
        self.original += end.position;
        self.frames += 1;
        self.blocks += blocks;
        self.checksum = Check(self.checksum).then(end.content, end.position).0;
    }
}
