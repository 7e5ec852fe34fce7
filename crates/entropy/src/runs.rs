//! A column as runs of one byte: finding them, and writing them back.

use codec::{Error, Result};
use simd::Simd;

/// How many bytes are scanned at a time. The run ends of one batch fit in the L1 cache.
const BATCH: usize = 4096;

/// Finds where runs end, a batch at a time, without a branch per byte.
pub(crate) struct RunEnds<'a> {
    column: &'a [u8],
    scanned: usize,
    ends: Box<[u32; BATCH]>,
}

impl<'a> RunEnds<'a> {
    pub(crate) fn new(column: &'a [u8]) -> Self {
        Self { column, scanned: 0, ends: Box::new([0; BATCH]) }
    }

    /// The positions of the last bytes of the next few runs; `None` once there are no more.
    #[inline(always)]
    pub(crate) fn next_batch(&mut self, simd: impl Simd) -> Option<&[u32]> {
        let stop = self.column.len().min(self.scanned + BATCH);
        if self.scanned == stop {
            return None;
        }
        let mut count = 0;
        while self.scanned < stop
            && let Some(bytes) = self.column[self.scanned..].first_chunk()
        {
            let room =
                self.ends[count..].first_chunk_mut().expect("a batch has room for each byte");
            count += simd.list_ones(simd.changes(bytes), self.scanned as u32, room);
            self.scanned += 64;
        }
        for at in self.scanned..stop {
            self.ends[count] = at as u32;
            count += usize::from(self.column.get(at + 1) != Some(&self.column[at]));
        }
        self.scanned = stop;
        Some(&self.ends[..count])
    }
}

/// Fills a column run by run.
#[derive(Default)]
pub(crate) struct RunWriter<'a> {
    unfilled: &'a mut [u8],
}

impl<'a> RunWriter<'a> {
    pub(crate) fn new(column: &'a mut [u8]) -> Self {
        Self { unfilled: column }
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.unfilled.is_empty()
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, byte: u8, length: u32) -> Result<()> {
        let length = length as usize;
        match self.unfilled.first_chunk_mut::<32>() {
            // One wide store serves most runs; the next run overwrites the excess.
            Some(chunk) if length <= chunk.len() => *chunk = [byte; 32],
            _ => {
                std::hint::cold_path();
                self.unfilled.get_mut(..length).ok_or_else(|| overlong(length))?.fill(byte);
            }
        }
        self.unfilled = &mut std::mem::take(&mut self.unfilled)[length..];
        Ok(())
    }
}

#[cold]
fn overlong(length: usize) -> Error {
    Error::corrupt(format!("a run of {length} bytes passes the block's end"))
        .with_value(length as u64)
}
