//! The one section that every search reads.
//!
//! ```text
//! payload = size of the header, header, samples, { table of a page, its chunks }
//! ```

use std::ops::Range;

use codec::{Result, varint};
use entropy::chunked::Decoder;

use crate::outline::Outline;
use crate::page::{CHUNKS_PER_PAGE, Page, Place};
use crate::section::{self, PART, Placer, Source, inconsistent};
use crate::table::Table;

/// The header counts every byte, since nothing says beforehand which of them occur.
pub(crate) fn all_bytes() -> [u8; 256] {
    std::array::from_fn(|byte| byte as u8)
}

/// The most bytes that the header's size takes.
const LONGEST_SIZE: usize = 5;

pub(crate) struct Header {
    /// The row of the block itself among its rotations.
    pub(crate) origin: u32,
    pub(crate) outline: Outline,
    /// Empty if the block is made of whole copies of a shorter text.
    pub(crate) samples: Range<usize>,
    pub(crate) pages: Vec<Place>,
    pub(crate) table: Table,
    pub(crate) decoder: Decoder,
}

/// The finished parts of a payload, from which its header follows.
pub(crate) struct Parts<'a> {
    pub(crate) origin: u32,
    pub(crate) outline: Outline,
    pub(crate) samples: Vec<u8>,
    pub(crate) page_tables: Vec<Vec<u8>>,
    pub(crate) chunks: Vec<Vec<u8>>,
    pub(crate) huffman_tables: &'a [u8],
    pub(crate) coded_counts: Vec<u8>,
}

impl Parts<'_> {
    pub(crate) fn join(self) -> Vec<u8> {
        let pages = || self.page_tables.iter().zip(self.chunks.chunks(CHUNKS_PER_PAGE));
        let mut header = Vec::new();
        varint::push(&mut header, self.origin.into());
        self.outline.write(&mut header);
        varint::push(&mut header, self.samples.len() as u64);
        varint::push(&mut header, self.chunks.len() as u64);
        for (table, chunks) in pages() {
            varint::push(&mut header, table.len() as u64);
            varint::push(&mut header, chunks.iter().map(|chunk| chunk.len() as u64).sum());
        }
        varint::push_string(&mut header, self.huffman_tables);
        header.extend_from_slice(&self.coded_counts);

        let mut payload = Vec::new();
        varint::push_string(&mut payload, &section::seal(header));
        payload.extend_from_slice(&self.samples);
        for (table, chunks) in pages() {
            payload.extend_from_slice(table);
            chunks.iter().for_each(|chunk| payload.extend_from_slice(chunk));
        }
        payload
    }
}

impl Header {
    /// Reads the header of a block of `length` bytes.
    pub(crate) fn read(source: &impl Source, length: usize) -> Result<Self> {
        let start = source.read(0..source.size().min(LONGEST_SIZE))?;
        let mut rest = &start[..];
        let size = varint::take_at_most(&mut rest, source.size(), PART)?;
        let start = start.len() - rest.len();
        section::read(source, start..start + size, "the header", |fields| {
            Self::parse(fields, Placer(start + size..source.size()), length)
        })
    }

    fn parse(mut fields: &[u8], mut placer: Placer, length: usize) -> Result<Self> {
        let origin = varint::take_at_most(&mut fields, length.saturating_sub(1), PART)? as u32;
        let outline = Outline::read(&mut fields, length)?;
        let samples = placer.next(&mut fields)?;
        let chunk_count = varint::take_at_most(&mut fields, length, PART)?;
        // The counts of a page take a bit for each byte at least, which bounds the list.
        if chunk_count.div_ceil(CHUNKS_PER_PAGE) > fields.len() / 32 {
            return Err(inconsistent());
        }
        let mut pages = Vec::new();
        for first in (0..chunk_count).step_by(CHUNKS_PER_PAGE) {
            let (table, chunks) = (placer.next(&mut fields)?, placer.next(&mut fields)?);
            let chunk_count = CHUNKS_PER_PAGE.min(chunk_count - first);
            pages.push(Place { table, chunks, chunk_count });
        }
        placer.finish()?;
        let decoder = Decoder::new(varint::take_string(&mut fields, PART)?)?;
        let table = Table::of_column(&decoder.counts(fields, pages.len(), &all_bytes())?, length)?;
        Ok(Self { origin, outline, samples, pages, table, decoder })
    }

    pub(crate) fn page(&self, source: &impl Source, page: usize) -> Result<Page> {
        Page::read(source, &self.pages[page], (&self.table, page), &self.decoder)
    }
}

/// What the bytes of a payload are spent on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The number of chunks.
    pub chunks: usize,
    /// The size of the header, the samples and the pages' tables together.
    pub index_size: usize,
}

impl Layout {
    /// The layout of the `payload` of a block of `length` bytes.
    ///
    /// # Errors
    /// If its header is damaged.
    pub fn of(payload: &[u8], length: usize) -> Result<Self> {
        let pages = Header::read(&payload, length)?.pages;
        let chunks = pages.iter().map(|page| page.chunk_count).sum();
        let chunks_size: usize = pages.iter().map(|page| page.chunks.len()).sum();
        Ok(Self { chunks, index_size: payload.len() - chunks_size })
    }
}
