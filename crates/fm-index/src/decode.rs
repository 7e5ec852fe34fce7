//! From a payload to all of its block.

use blocks::Pool;
use bwt::{Inverse, Row};
use codec::Result;

use crate::header::Header;
use crate::outline::Outline;
use crate::samples::Samples;
use crate::section::{self, inconsistent};

/// The block of `length` bytes that `payload` stands for.
///
/// # Errors
/// If the payload is damaged, or is that of a block of another length.
pub fn decode(payload: &[u8], length: usize) -> Result<Vec<u8>> {
    let mut block = vec![0; length];
    decode_into(payload, &mut block, &mut Inverse::default(), &Pool::serial()).map(|()| block)
}

/// Fills `block`, which has the length of the original. This verifies every section.
///
/// # Errors
/// As for [`decode`].
pub fn decode_into(
    payload: &[u8],
    block: &mut [u8],
    inverse: &mut Inverse,
    pool: &Pool,
) -> Result<()> {
    let (header, length) = (Header::read(&payload, block.len())?, block.len());
    if !header.samples.is_empty() {
        let parse = |fields: &[u8]| Samples::parse(fields, length);
        section::read(&payload, header.samples.clone(), "the list of samples", parse)?;
    }
    let mut rest = &mut *block;
    let parts = (0..header.pages.len()).map(|page| {
        (page, rest.split_off_mut(..header.table.rows(page).len()).expect("the counts add up"))
    });
    let results = pool.map(parts, |(page, part)| decode_page(payload, &header, page, part));
    results.into_iter().collect::<Result<()>>()?;
    inverse.invert(block, Row(header.origin))?;
    if Outline::of(block) == header.outline { Ok(()) } else { Err(inconsistent()) }
}

fn decode_page(payload: &[u8], header: &Header, page: usize, mut part: &mut [u8]) -> Result<()> {
    let page = header.page(&payload, page)?;
    for (entry, place) in page.chunks.into_iter().enumerate() {
        let chunk = part.split_off_mut(..page.table.rows(entry).len()).expect("the counts add up");
        let counts = page.table.counts(entry);
        let decode = |coded: &[u8]| header.decoder.chunk(coded, &counts, chunk);
        section::read(&payload, place, "a chunk", decode)?;
    }
    Ok(())
}
