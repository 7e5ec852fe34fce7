//! The decoder as a `Read + Seek`: finds blocks through the index, and decodes only those needed.

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use codec::Sticky;

use super::index::{Block, Index, read_at};
use super::queue::{Job, Queue};
use crate::format::fields::{Fields, cut_short};
use crate::format::frame::Summary;
use crate::format::header::Header;
use crate::options::DecodeOptions;
use crate::{Limit, Result};

/// Reads any part of the content of a `.bwc` file, or of several joined ones.
///
/// A seek costs nothing. A read decodes one block, unless that block was the last one decoded.
/// Damage to other blocks goes unnoticed and does no harm. With [long
/// matches](crate::Options::long), a read also decodes the blocks that its block copies from.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let packed = bwc::compress(b"alf eats alfalfa", &bwc::Options::new().block_size(4))?;
/// let mut file = bwc::SeekableDecoder::new(Cursor::new(packed))?;
/// assert_eq!(file.summary().original, 16);
///
/// let mut word = String::new();
/// file.seek(SeekFrom::End(-7))?;
/// file.read_to_string(&mut word)?;
/// assert_eq!(word, "alfalfa");
/// # Ok::<(), bwc::Error>(())
/// ```
pub struct SeekableDecoder<R: Read + Seek> {
    file: R,
    index: Index,
    queue: Queue,
    limit: Limit,
    /// The latest run of consecutive blocks that were decoded. The last is the queue's current
    /// block.
    decoded: Range<usize>,
    position: u64,
    /// What is wrong with the file after the blocks in the index.
    fault: Sticky,
}

impl<R: Read + Seek> SeekableDecoder<R> {
    /// Reads the index of `file`, all of which must be `.bwc` data.
    ///
    /// # Errors
    /// Fails if the file cannot be read, or if its signatures or end records are missing or
    /// damaged.
    pub fn new(file: R) -> Result<Self> {
        Self::with_options(file, &DecodeOptions::new())
    }

    /// Like [`new`](Self::new), with options. The output limit applies to
    /// [`copy_range`](Self::copy_range), where the length is known in advance.
    ///
    /// # Errors
    /// The same as for [`new`](Self::new).
    pub fn with_options(mut file: R, options: &DecodeOptions) -> Result<Self> {
        Index::read(&mut file).map(|index| Self::with_index(file, index, options))
    }

    /// Also opens a file that is truncated, damaged or still being written. Its content is then
    /// what a [`Decoder`](crate::Decoder) returns before its error, and reading further fails with
    /// that error.
    ///
    /// # Errors
    /// Fails if the file cannot be read, or does not start with a `.bwc` signature.
    pub fn up_to_fault(mut file: R, options: &DecodeOptions) -> Result<Self> {
        let (index, fault) = Index::read_to_fault(&mut file)?;
        let mut decoder = Self::with_index(file, index, options);
        drop(decoder.fault.keep(fault));
        Ok(decoder)
    }

    fn with_index(file: R, index: Index, options: &DecodeOptions) -> Self {
        let (queue, fault) = (Queue::new(options), Sticky::default());
        Self { file, index, queue, limit: options.limit, decoded: 0..0, position: 0, fault }
    }

    /// Checks that the [`summary`](Self::summary) is that of a whole file.
    ///
    /// # Errors
    /// The fault that [`up_to_fault`](Self::up_to_fault) found.
    pub fn fault(&self) -> Result<()> {
        self.fault.check()
    }

    /// What the index says of the file.
    pub fn summary(&self) -> Summary {
        self.index.summary
    }

    /// The offset in the content at which each block starts, in ascending order.
    pub fn block_starts(&self) -> impl Iterator<Item = u64> {
        self.index.blocks.iter().map(|block| block.start)
    }

    /// Writes `range` of the content to `output`, decoding its blocks in parallel. Returns the
    /// number of bytes, which is smaller if the content ends first. The position does not move.
    ///
    /// # Errors
    /// If either stream fails, a limit is passed, or a block that the range needs is damaged.
    pub fn copy_range(&mut self, range: Range<u64>, mut output: impl Write) -> Result<u64> {
        let ending = if range.end > self.index.summary.original { self.fault() } else { Ok(()) };
        let range = range.start..range.end.min(self.index.summary.original);
        if range.is_empty() {
            return ending.map(|()| 0);
        }
        self.limit.check(range.end - range.start)?;
        let mut next = range.start;
        self.decode(&range, |queue| {
            while next < range.end
                && let bytes @ [_, ..] = queue.bytes_from(next)
            {
                let count = (range.end - next).min(bytes.len() as u64);
                output.write_all(&bytes[..count as usize])?;
                next += count;
            }
            Ok(())
        })?;
        ending.map(|()| range.end - range.start)
    }

    /// The file.
    pub fn into_inner(self) -> R {
        self.file
    }

    /// Decodes the blocks that `range` needs in order, and calls `visit` while each is the current
    /// one.
    fn decode(
        &mut self,
        range: &Range<u64>,
        mut visit: impl FnMut(&Queue) -> Result<()>,
    ) -> Result<()> {
        let Self { file, index, queue, decoded, .. } = self;
        let wanted = index.block_at(range.start)..index.block_at(range.end - 1) + 1;
        let first = index.first_needed(file, wanted.clone())?;
        if !(decoded.contains(&first) && decoded.end <= wanted.start + 1) {
            *decoded = first..first;
        }
        let mut waiting = index.blocks[decoded.end..wanted.end].iter();
        let mut decode = || loop {
            if decoded.start < decoded.end {
                visit(queue)?;
            }
            while !queue.is_full()
                && let Some(next) = waiting.next()
            {
                submit(file, next, queue)?;
            }
            if !queue.advance(true)? {
                return Ok(());
            }
            decoded.end += 1;
        };
        decode().inspect_err(|_| {
            queue.reset();
            *decoded = 0..0;
        })
    }
}

fn submit(file: &mut (impl Read + Seek), block: &Block, queue: &mut Queue) -> Result<()> {
    let Block { offset, start, entry, .. } = *block;
    let bytes = read_at(file, offset, Header::MAX_SIZE as u64)?;
    let header = block.read_header(&mut Fields::new(&bytes, offset))?;
    let mut payload = queue.admit(&header, offset)?;
    file.seek(SeekFrom::Start(offset + header.size()))?;
    let size = entry.size - header.size();
    if (file.take(size).read_to_end(&mut payload)? as u64) < size {
        return Err(cut_short("block", offset));
    }
    queue.submit(Job { header, offset, start, length: entry.length }, payload)
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let position = self.position;
        if position >= self.index.summary.original {
            self.fault()?;
        } else if self.queue.bytes_from(position).is_empty() {
            self.decode(&(position..position + 1), |_| Ok(()))?;
        }
        Ok(self.queue.bytes_from(position))
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
    }
}

impl<R: Read + Seek> Read for SeekableDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read + Seek> Seek for SeekableDecoder<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.index.summary.original.checked_add_signed(step),
        };
        self.position = position.ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidInput, "the position is negative or too large")
        })?;
        Ok(self.position)
    }
}

impl<R: Read + Seek> fmt::Debug for SeekableDecoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeekableDecoder").field("position", &self.position).finish_non_exhaustive()
    }
}
