//! Access to the blocks of a file, for a search that queries their FM-indexes from several threads.
//!
//! This module serves the crate `bwc-search`, which is what programs should use. It is not a stable
//! interface.

use std::borrow::Cow;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use blocks::{Pipeline, Pool};
use codec::Sticky;
use fm_index::Source;

use crate::decode::index::{self, Index, read_at};
use crate::decode::queue::admit;
use crate::format::fields::{Fields, cut_short};
use crate::format::flushed::FlushedBlock;
use crate::format::header::{Header, in_block};
use crate::format::kind::{Buffers, Kind, Workspace};
use crate::memory::{self, Demand};
use crate::{DecodeOptions, Result};

struct Block {
    header: Header,
    /// The offset of the block's record in the file.
    offset: u64,
    /// Where its payload lies in the file.
    payload: Range<u64>,
    length: u64,
    is_searchable: bool,
}

/// A file whose blocks can all be decoded independently, and some of which have an FM-index.
pub struct BlockFile<R> {
    file: Mutex<R>,
    blocks: Vec<Block>,
    options: DecodeOptions,
    fault: Sticky,
}

/// The scratch memory with which one thread decodes whole blocks.
pub struct BlockDecoder(Workspace);

impl BlockDecoder {
    /// A decoder that shares each block with the idle threads of `pool`.
    pub fn new(pool: &Pool) -> Self {
        Self(Workspace::new(pool))
    }
}

impl<R: Read + Seek + Send> BlockFile<R> {
    /// Reads the header of every block.
    ///
    /// # Errors
    /// Returns the file if it is not of this kind, or if a header cannot be read. Decoding it
    /// sequentially then yields everything before the damage, and reports the damage.
    pub fn open(mut file: R, options: &DecodeOptions) -> Result<Self, R> {
        match list(&mut file) {
            Ok((blocks, fault))
                if blocks.iter().any(|block| block.is_searchable)
                    && blocks.iter().all(|block| block.header.kind != Kind::LINKED) =>
            {
                Ok(Self { file: Mutex::new(file), blocks, options: options.clone(), fault })
            }
            _ => Err(file),
        }
    }

    /// The number of blocks.
    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The length of a block's content.
    pub fn block_length(&self, block: usize) -> u64 {
        self.blocks[block].length
    }

    /// Says whether the blocks are all of the file's content.
    ///
    /// # Errors
    /// If the file is cut short, or is damaged after the last of them.
    pub fn fault(&self) -> Result<()> {
        self.fault.check()
    }

    /// A pipeline with as many workers as can each decode a block within the memory limit.
    pub fn pipeline<Output: Send + 'static, W: FnMut(usize) -> Output + Send + 'static>(
        &self,
        pool: &Pool,
        new_worker: impl FnMut() -> W + Send + 'static,
    ) -> Pipeline<usize, Output> {
        let longest = self.blocks.iter().map(|block| block.length).max().unwrap_or(0);
        let memory = self.options.memory.min(self.options.soft_memory);
        let fitting = Demand::plain(longest).concurrency(pool.threads(), memory);
        // Most blocks take no time, so the other workers need room to get ahead of one that does.
        // A decoder uses only half of its budget, which leaves that room for their results.
        let jobs = if fitting.workers == 1 { 1 } else { fitting.jobs.max(4 * fitting.workers) };
        Pipeline::new(pool, new_worker).with_workers(fitting.workers).with_capacity(jobs)
    }

    /// Calls `question` with the FM-index of a block. Returns `None` if the block has no index.
    ///
    /// # Errors
    /// Fails if reading or `question` does, or if the block needs more memory than is allowed.
    pub fn ask<T>(
        &self,
        block: usize,
        question: impl FnOnce(&fm_index::Index<Leaf<R>>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let Block { header, offset, ref payload, length, is_searchable } = self.blocks[block];
        if !is_searchable {
            return Ok(None);
        }
        admit(&header, None, offset, self.options.memory)?;
        let leaf = Leaf { file: self, place: payload.start + 1..payload.end };
        let answer =
            fm_index::Index::open(leaf, length as usize).and_then(|index| question(&index));
        answer.map_err(|error| in_block(error, offset))
    }

    /// The content of a block, once it has passed its checks.
    ///
    /// # Errors
    /// Fails if the file cannot be read, or the block is damaged or needs more memory than is
    /// allowed.
    pub fn decode(&self, block: usize, decoder: &mut BlockDecoder) -> Result<Vec<u8>> {
        let Block { header, offset, ref payload, length, .. } = self.blocks[block];
        admit(&header, None, offset, self.options.memory)?;
        let mut buffers = Buffers { payload: self.read(payload.clone())?, ..Buffers::default() };
        if !header.kind.is_flushed() {
            return header.decode(offset, &mut buffers, &mut decoder.0).map(|()| buffers.block);
        }
        let mut flushed = FlushedBlock::default();
        flushed.decode_all(&header, offset, &buffers.payload, length)?;
        Ok(flushed.content().to_vec())
    }

    fn read(&self, place: Range<u64>) -> Result<Vec<u8>> {
        let (mut bytes, size) = (Vec::new(), (place.end - place.start) as usize);
        memory::renew(&mut bytes, size)?;
        bytes.resize(size, 0);
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(place.start))?;
        match file.read_exact(&mut bytes) {
            Err(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                Err(cut_short("block", place.start))
            }
            outcome => Ok(outcome.map(|()| bytes)?),
        }
    }
}

/// The bytes of a searchable leaf, where they lie in a file.
pub struct Leaf<'a, R> {
    file: &'a BlockFile<R>,
    place: Range<u64>,
}

impl<R: Read + Seek + Send> Source for Leaf<'_, R> {
    fn size(&self) -> usize {
        (self.place.end - self.place.start) as usize
    }

    fn read(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>> {
        let start = self.place.start;
        self.file.read(start + range.start as u64..start + range.end as u64).map(Cow::Owned)
    }
}

fn list(file: &mut (impl Read + Seek)) -> Result<(Vec<Block>, Sticky)> {
    let ((index, outcome), mut fault) = (Index::read_to_fault(file)?, Sticky::default());
    drop(fault.keep(outcome));
    let read = |listed: &index::Block| {
        let (offset, entry) = (listed.offset, listed.entry);
        let bytes = read_at(file, offset, Header::MAX_SIZE as u64 + 1)?;
        let mut fields = Fields::new(&bytes, offset);
        let header = listed.read_header(&mut fields)?;
        let payload = fields.offset..offset + entry.size;
        let is_searchable = header.kind == Kind::TREE
            && !payload.is_empty()
            && fields.rest.first() == Some(&tree::SEARCHABLE);
        Ok(Block { header, offset, payload, length: entry.length, is_searchable })
    };
    Ok((index.blocks.iter().map(read).collect::<Result<_>>()?, fault))
}
