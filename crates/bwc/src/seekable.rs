//! The `Read + Seek` adapter: finds blocks through the index, and decodes only those asked for.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::header::{Header, Kind};
use crate::index::{Entry, Index};
use crate::source::{Source, damaged};
use crate::unpacking::{Unpacking, read_buffered};
use crate::{DecodeOptions, Limit, Result, Summary};

/// Reads any part of the content of a `.bwc` file, or of several joined ones.
///
/// A seek costs nothing, and a read decodes one block unless it is the one in hand. Damage to
/// other blocks goes unnoticed and does no harm.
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
    unpacking: Unpacking,
    limit: Limit,
    /// The part of the content that the current block holds.
    held: Range<u64>,
    position: u64,
}

impl<R: Read + Seek> SeekableDecoder<R> {
    /// Reads the index of `file`, all of which must be `.bwc` data.
    pub fn new(file: R) -> Result<Self> {
        Self::with_options(file, &DecodeOptions::new())
    }

    /// The same with options. The threads and the output limit apply to
    /// [`copy_range`](Self::copy_range), where the length is known in advance.
    pub fn with_options(mut file: R, options: &DecodeOptions) -> Result<Self> {
        let (index, unpacking) = (Index::read(&mut file)?, Unpacking::new(options));
        Ok(Self { file, index, unpacking, limit: options.limit, held: 0..0, position: 0 })
    }

    /// What the index says of the file.
    pub fn summary(&self) -> Summary {
        self.index.summary
    }

    /// Writes `range` of the content to `output`, decoding its blocks in parallel. Returns the
    /// number of bytes, which is smaller if the content ends first. The position does not move.
    pub fn copy_range(&mut self, range: Range<u64>, mut output: impl Write) -> Result<u64> {
        let range = range.start..range.end.min(self.index.summary.original);
        if range.is_empty() {
            return Ok(0);
        }
        self.limit.check(range.end - range.start)?;
        self.decode(&range, |start, block| {
            let from = range.start.saturating_sub(start) as usize;
            let to = (range.end - start).min(block.len() as u64) as usize;
            Ok(output.write_all(&block[from..to])?)
        })?;
        Ok(range.end - range.start)
    }

    /// The file.
    pub fn into_inner(self) -> R {
        self.file
    }

    /// Calls `visit` with the start and the bytes of each block that meets `range`.
    fn decode(
        &mut self,
        range: &Range<u64>,
        mut visit: impl FnMut(u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let Self { file, index, unpacking, held, .. } = self;
        let first = index.entries.partition_point(|entry| entry.end() <= range.start);
        let last = index.entries.partition_point(|entry| entry.start < range.end);
        let wanted = &index.entries[first..last];
        let mut waiting = wanted.iter();
        *held = 0..0;
        let outcome = wanted.iter().try_for_each(|entry| {
            while !unpacking.is_full()
                && let Some(next) = waiting.next()
            {
                submit(file, next, unpacking)?;
            }
            unpacking.advance()?;
            visit(entry.start, unpacking.block())
        });
        match (&outcome, wanted.last()) {
            (Ok(()), Some(entry)) => *held = entry.start..entry.end(),
            _ => unpacking.reset(),
        }
        outcome
    }
}

fn submit(file: &mut (impl Read + Seek), entry: &Entry, unpacking: &mut Unpacking) -> Result<()> {
    file.seek(SeekFrom::Start(entry.offset))?;
    let mut source = Source::new(BufReader::new(file.take(entry.size)), entry.offset);
    let header = Header::read(&mut source)?;
    let found = (header.position, header.length, header.record_size());
    if header.kind == Kind::End || found != (entry.position, entry.length, entry.size) {
        return Err(damaged("a block is not the one that the index lists", entry.offset));
    }
    unpacking.submit(header, entry.offset, &mut source)
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position >= self.index.summary.original {
            return Ok(&[]);
        }
        if !self.held.contains(&self.position) {
            self.decode(&(self.position..self.position + 1), |_, _| Ok(()))?;
        }
        Ok(&self.unpacking.block()[(self.position - self.held.start) as usize..])
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
    }
}

impl<R: Read + Seek> Read for SeekableDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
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
