//! A page: up to 32 chunks, after the table of their sizes and byte counts.

use std::ops::Range;

use codec::{Result, varint};
use entropy::chunked::Decoder;

use crate::section::{self, Placer, Source};
use crate::table::{Table, alphabet};

pub(crate) const CHUNKS_PER_PAGE: usize = 32;

/// Where a page lies in the payload.
pub(crate) struct Place {
    pub(crate) table: Range<usize>,
    pub(crate) chunks: Range<usize>,
    pub(crate) chunk_count: usize,
}

pub(crate) struct Page {
    pub(crate) table: Table,
    /// Where each chunk lies in the payload.
    pub(crate) chunks: Vec<Range<usize>>,
}

impl Page {
    /// The section of a page's table.
    pub(crate) fn write(chunks: &[Vec<u8>], coded_counts: &[u8]) -> Vec<u8> {
        let mut content = Vec::new();
        chunks.iter().for_each(|chunk| varint::push(&mut content, chunk.len() as u64));
        content.extend_from_slice(coded_counts);
        section::seal(content)
    }

    /// Reads the page that is `entry` in the table of `pages`.
    pub(crate) fn read(
        source: &impl Source,
        place: &Place,
        (pages, entry): (&Table, usize),
        decoder: &Decoder,
    ) -> Result<Self> {
        section::read(source, place.table.clone(), "a table", |mut fields| {
            let mut placer = Placer(place.chunks.clone());
            let chunks = (0..place.chunk_count).map(|_| placer.next(&mut fields));
            let chunks = chunks.collect::<Result<_>>()?;
            placer.finish()?;
            let alphabet = alphabet(&pages.counts(entry));
            let counts = decoder.counts(fields, place.chunk_count, &alphabet)?;
            Ok(Self { table: pages.within(entry, &counts)?, chunks })
        })
    }
}
