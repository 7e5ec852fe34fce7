//! The damaged copies of one file, side by side.

use std::io::{Read, Seek, SeekFrom};

use crate::Result;
use crate::decode::index::read_at;
use crate::format::lookahead::Lookahead;

/// How much is read at a time in a search.
pub(crate) const CHUNK: u64 = 256 << 10;

trait File {
    /// Up to `size` bytes from `offset` on.
    fn read_at(&mut self, offset: u64, size: u64) -> Result<Vec<u8>>;
}

impl<R: Read + Seek> File for R {
    fn read_at(&mut self, offset: u64, size: u64) -> Result<Vec<u8>> {
        read_at(self, offset, size)
    }
}

impl<R: Read> File for Lookahead<R> {
    fn read_at(&mut self, offset: u64, size: u64) -> Result<Vec<u8>> {
        Ok(self.bytes_at(offset, usize::try_from(size).unwrap_or(usize::MAX))?.to_vec())
    }
}

pub(crate) struct Copies<'a> {
    files: Vec<&'a mut dyn File>,
    /// The size of the longest copy.
    pub(super) size: u64,
}

impl<'a> Copies<'a> {
    pub(super) fn new(files: &'a mut [impl Read + Seek]) -> Result<Self> {
        let mut size = 0;
        for file in &mut *files {
            size = file.seek(SeekFrom::End(0))?.max(size);
        }
        Ok(Self { files: files.iter_mut().map(|file| file as &mut dyn File).collect(), size })
    }

    /// One copy of unknown size, of which only the bytes near its position can be read.
    pub(crate) fn of_stream(stream: &'a mut Lookahead<impl Read>) -> Self {
        Self { files: vec![stream], size: u64::MAX }
    }

    pub(super) fn count(&self) -> usize {
        self.files.len()
    }

    /// Up to `size` bytes of one copy.
    pub(super) fn read(&mut self, copy: usize, offset: u64, size: u64) -> Result<Vec<u8>> {
        self.files[copy].read_at(offset.min(self.size), size)
    }

    /// Up to `size` bytes of every copy.
    pub(super) fn read_all(&mut self, offset: u64, size: u64) -> Result<Vec<Vec<u8>>> {
        (0..self.count()).map(|copy| self.read(copy, offset, size)).collect()
    }

    /// Counts the `expected` bytes at `offset` that are wrong or missing in every copy.
    pub(super) fn count_wrong(&mut self, offset: u64, expected: &[u8]) -> Result<usize> {
        let found = self.read_all(offset, expected.len() as u64)?;
        let is_wrong = |&at: &usize| found.iter().all(|it| it.get(at) != expected.get(at));
        Ok((0..expected.len()).filter(is_wrong).count())
    }

    /// The first offset from `offset` on at which some copy has anything but a zero.
    pub(super) fn next_nonzero(&mut self, mut offset: u64) -> Result<Option<u64>> {
        let mut step = 1;
        while offset < self.size {
            let chunks = self.read_all(offset, step)?;
            let found = chunks.iter().filter_map(|it| it.iter().position(|&byte| byte != 0)).min();
            if let Some(distance) = found {
                return Ok(Some(offset + distance as u64));
            }
            (offset, step) = (offset + step, CHUNK.min(step * 16));
        }
        Ok(None)
    }
}
