//! The last column, of which each page and chunk is read when a step first needs it.
//!
//! Invariant: a chunk agrees with the counts in its page, and a page with those in the header. So
//! even in a forged payload, the rows lead to each other as a permutation and no step leaves them.

use std::iter;
use std::sync::OnceLock;

use blocks::Pool;
use codec::Result;

use crate::header::Header;
use crate::page::Page;
use crate::section::{self, Source};

/// The most buckets in a chunk's directory.
const BUCKETS: usize = 1 << 10;

/// Rows that end with the same byte lead to neighbouring rows.
#[derive(Clone, Copy)]
struct Run {
    /// The row after its last.
    end: u32,
    /// The row after the one to which its last row leads.
    target_end: u32,
}

struct Chunk {
    first_row: u32,
    runs: Vec<Run>,
    bytes: Vec<u8>,
    /// The run that holds the first row of each bucket of `1 << shift` rows.
    directory: Vec<u32>,
    shift: u32,
}

impl Chunk {
    fn read(source: &impl Source, header: &Header, page: &Page, entry: usize) -> Result<Self> {
        let (rows, mut targets) = (page.table.rows(entry), *page.table.targets(entry));
        let usual = rows.len().min(crate::encode::RUNS_PER_CHUNK);
        let (mut runs, mut bytes) = (Vec::with_capacity(usual), Vec::with_capacity(usual));
        let mut end = rows.start;
        section::read(source, page.chunks[entry].clone(), "a chunk", |coded| {
            header.decoder.runs(coded, &page.table.counts(entry), |byte, length| {
                let target = &mut targets[usize::from(byte)];
                (end, *target) = (end + length, *target + length);
                runs.push(Run { end, target_end: *target });
                bytes.push(byte);
                Ok(())
            })
        })?;
        let shift = rows.len().div_ceil(BUCKETS).next_power_of_two().ilog2();
        let mut directory = vec![0; rows.len().div_ceil(1 << shift) + 1];
        for (count, run) in (1..).zip(&runs) {
            directory[((run.end - rows.start - 1) >> shift) as usize + 1] = count;
        }
        (1..directory.len()).for_each(|at| directory[at] = directory[at].max(directory[at - 1]));
        Ok(Self { first_row: rows.start, runs, bytes, directory, shift })
    }

    #[inline]
    fn run_at(&self, row: u32) -> usize {
        let first = self.directory[((row - self.first_row) >> self.shift) as usize] as usize;
        first + self.runs[first..].iter().take_while(|run| run.end <= row).count()
    }
}

struct OpenPage {
    page: Page,
    chunks: Vec<OnceLock<Chunk>>,
}

pub(crate) struct Column<S> {
    pub(crate) source: S,
    pub(crate) header: Header,
    pub(crate) length: usize,
    pages: Vec<OnceLock<OpenPage>>,
}

impl<S: Source> Column<S> {
    pub(crate) fn open(source: S, length: usize) -> Result<Self> {
        let header = Header::read(&source, length)?;
        let pages = iter::repeat_with(OnceLock::new).take(header.pages.len()).collect();
        Ok(Self { source, header, length, pages })
    }

    /// The row to which the first occurrence of `byte` from `row` on leads, or would lead.
    pub(crate) fn target(&self, byte: u8, row: u32) -> Result<u32> {
        if row as usize == self.length {
            return Ok(self.header.table.rows_from(byte).end);
        }
        let page = self.page(self.header.table.entry_at(row))?;
        let entry = page.page.table.entry_at(row);
        let [before, after] =
            [entry, entry + 1].map(|entry| page.page.table.targets(entry)[usize::from(byte)]);
        // Most searches for an absent string end here, without a chunk.
        if before == after {
            return Ok(before);
        }
        let chunk = self.chunk(page, entry)?;
        Ok(match memchr::memrchr(byte, &chunk.bytes[..=chunk.run_at(row)]) {
            Some(run) => chunk.runs[run].target_end - chunk.runs[run].end.saturating_sub(row),
            None => before,
        })
    }

    /// The byte before the rotation in `row`, and the row of the rotation that starts with it.
    #[inline]
    pub(crate) fn step_back(&self, row: u32) -> Result<(u8, u32)> {
        let page = self.page(self.header.table.entry_at(row))?;
        let chunk = self.chunk(page, page.page.table.entry_at(row))?;
        let run = chunk.run_at(row);
        Ok((chunk.bytes[run], chunk.runs[run].target_end - (chunk.runs[run].end - row)))
    }

    /// The row of the rotation that starts one byte after the one in `row`.
    pub(crate) fn step_forward(&self, row: u32) -> Result<u32> {
        let byte = self.header.table.first_byte(row);
        let page = self.page(self.header.table.entry_leading_to(byte, row))?;
        let chunk = self.chunk(page, page.page.table.entry_leading_to(byte, row))?;
        let mut runs = memchr::memchr_iter(byte, &chunk.bytes).map(|run| chunk.runs[run]);
        let run = runs.find(|run| run.target_end > row).expect("the chunk agrees with its counts");
        Ok(run.end - (run.target_end - row))
    }

    /// Reads all chunks side by side, ahead of walks that would meet them one after the other.
    pub(crate) fn read_all(&self, pool: &Pool) -> Result<()> {
        let read_page = |page| {
            let page = self.page(page)?;
            (0..page.chunks.len()).try_for_each(|entry| self.chunk(page, entry).map(drop))
        };
        pool.map(0..self.pages.len(), read_page).into_iter().collect()
    }

    #[inline]
    fn page(&self, page: usize) -> Result<&OpenPage> {
        once(&self.pages[page], || {
            let page = self.header.page(&self.source, page)?;
            let chunks = iter::repeat_with(OnceLock::new).take(page.chunks.len()).collect();
            Ok(OpenPage { page, chunks })
        })
    }

    #[inline]
    fn chunk<'a>(&self, page: &'a OpenPage, entry: usize) -> Result<&'a Chunk> {
        once(&page.chunks[entry], || Chunk::read(&self.source, &self.header, &page.page, entry))
    }
}

/// The value of `cell`, which `read` gives the first time.
#[inline]
fn once<T>(cell: &OnceLock<T>, read: impl FnOnce() -> Result<T>) -> Result<&T> {
    #[cold]
    #[inline(never)]
    fn fill<T>(cell: &OnceLock<T>, read: impl FnOnce() -> Result<T>) -> Result<&T> {
        read().map(|value| cell.get_or_init(|| value))
    }
    cell.get().map_or_else(|| fill(cell, read), Ok)
}
