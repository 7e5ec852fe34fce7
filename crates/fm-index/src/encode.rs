//! From a block to its payload.

use std::array;

use blocks::Pool;
use bwt::Forward;
use codec::Result;
use entropy::chunked::{self, Counts, Draft, Encoder};

use crate::header::{Parts, all_bytes};
use crate::outline::Outline;
use crate::page::{CHUNKS_PER_PAGE, Page};
use crate::samples::{FINEST_SPACING, LineCounts};
use crate::section::seal;
use crate::table::alphabet;

/// The usual size of a chunk. Half as many runs would halve the time of a step in a search, and
/// make the payload about 3 % larger.
pub const RUNS_PER_CHUNK: usize = 4096;

/// The payload of `block`. Its length is for the caller to store.
///
/// # Errors
/// If the block is too long for the transform, or there is no memory for it.
pub fn encode(block: &[u8]) -> Result<Vec<u8>> {
    encode_in_place(&mut block.to_vec(), RUNS_PER_CHUNK, &Pool::serial())
}

/// The payload of `block`, which is used up as working space.
///
/// # Errors
/// As for [`encode`].
///
/// # Panics
/// If `runs_per_chunk` is zero.
pub fn encode_in_place(block: &mut [u8], runs_per_chunk: usize, pool: &Pool) -> Result<Vec<u8>> {
    let (outline, lines) = (Outline::of(block), LineCounts::of(block));
    let (origin, rows) = Forward::new(pool).transform_with_samples(block, FINEST_SPACING)?;

    let drafts = pool.map(chunked::cut(block, runs_per_chunk), Draft::of_chunk);
    let (chunk_drafts, chunk_counts): (Vec<_>, Vec<_>) = drafts.into_iter().unzip();
    let (page_drafts, page_counts): (Vec<_>, Vec<_>) =
        chunk_counts.chunks(CHUNKS_PER_PAGE).map(draft_page).unzip();
    let header_draft = Draft::of_counts(&page_counts, &all_bytes());

    let encoder = Encoder::new(chunk_drafts.iter().chain(&page_drafts).chain([&header_draft]));
    let chunks = pool.map(chunk_drafts, |draft| seal(encoder.encode(&draft)));
    let pages = chunks.chunks(CHUNKS_PER_PAGE).zip(&page_drafts);
    let page_tables =
        pages.map(|(chunks, draft)| Page::write(chunks, &encoder.encode(draft))).collect();
    let runs = chunks.len().saturating_mul(runs_per_chunk);
    let parts = Parts {
        origin: origin.0,
        outline,
        samples: rows.map_or_else(Vec::new, |rows| lines.write(&rows, runs)),
        page_tables,
        chunks,
        huffman_tables: encoder.tables(),
        coded_counts: encoder.encode(&header_draft),
    };
    Ok(parts.join())
}

/// The draft of a page's table, and the counts of the whole page.
fn draft_page(chunks: &[Counts]) -> (Draft, Counts) {
    let total = array::from_fn(|byte| chunks.iter().map(|counts| counts[byte]).sum());
    (Draft::of_counts(chunks, &alphabet(&total)), total)
}
