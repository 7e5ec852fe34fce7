//! PNG spreads one stream over many IDAT chunks. Between the data of two lies a *seam*: the CRC of
//! the first, and the length and the type of the second.

use std::borrow::Cow;

use super::crc;

pub(crate) const SEAM: usize = 12;
const TYPE: &[u8] = b"IDAT";

/// Consecutive IDAT chunks in a block.
#[derive(Clone)]
pub(crate) struct Chunks {
    /// Where the data of each starts, and its length. The first and the last may be cut by the block.
    places: Vec<(usize, usize)>,
}

/// What is kept of a seam.
pub(crate) struct Seam {
    /// The bytes since the seam before, or since the start of the block.
    pub(crate) gap: usize,
    /// The exclusive or of the CRC and the length with their [`expected`] values.
    pub(crate) differences: [u32; 2],
}

impl Chunks {
    /// The chunk that has `left` bytes from `start` on, and those that follow it.
    pub(crate) fn follow(block: &[u8], start: usize, left: usize) -> Self {
        let next = |&(start, length): &(usize, usize)| {
            let end = start.checked_add(length)?;
            let [_, length] = fields(block.get(end..)?.get(..SEAM)?.strip_suffix(TYPE)?);
            Some((end + SEAM, length as usize))
        };
        Self { places: std::iter::successors(Some((start, left)), next).collect() }
    }

    pub(crate) fn seams(&self) -> usize {
        self.places.len() - 1
    }

    pub(crate) fn last_start(&self) -> usize {
        self.places[self.seams()].0
    }

    /// Their data, joined.
    pub(crate) fn data<'a>(&self, block: &'a [u8]) -> Cow<'a, [u8]> {
        let data =
            |&(start, length): &(usize, usize)| &block[start..][..length.min(block.len() - start)];
        match &self.places[..] {
            [only] => data(only).into(),
            places => Vec::from_iter(places.iter().map(data)).concat().into(),
        }
    }

    /// Where the byte at `offset` of the data lies in the block, and how much of its chunk is left.
    pub(crate) fn locate(&self, mut offset: usize) -> (usize, usize) {
        let mut places = &self.places[..];
        while let [(_, length), rest @ ..] = places
            && offset >= *length
            && !rest.is_empty()
        {
            (offset, places) = (offset - length, rest);
        }
        (places[0].0 + offset, places[0].1 - offset)
    }
}

fn fields(seam: &[u8]) -> [u32; 2] {
    let words = seam.as_chunks().0;
    [words[0], words[1]].map(u32::from_be_bytes)
}

/// The fields of a seam that follows `gap`, if that is a whole chunk and the next is as long.
fn expected(gap: &[u8]) -> [u32; 2] {
    [crc(&[TYPE, gap]), gap.len() as u32]
}

fn xor(one: [u32; 2], other: [u32; 2]) -> [u32; 2] {
    [one[0] ^ other[0], one[1] ^ other[1]]
}

/// `block` without the seams of `chunks`, which are in order.
pub(crate) fn remove_seams<'a>(block: &'a [u8], chunks: &[Chunks]) -> (Cow<'a, [u8]>, Vec<Seam>) {
    if chunks.is_empty() {
        return (block.into(), Vec::new());
    }
    let (mut seamless, mut seams, mut from) = (Vec::with_capacity(block.len()), Vec::new(), 0);
    for &(start, _) in chunks.iter().flat_map(|chunks| &chunks.places[1..]) {
        let gap = &block[from..start - SEAM];
        let differences = xor(fields(&block[start - SEAM..]), expected(gap));
        seams.push(Seam { gap: gap.len(), differences });
        seamless.extend_from_slice(gap);
        from = start;
    }
    seamless.extend_from_slice(&block[from..]);
    (seamless.into(), seams)
}

/// Undoes [`remove_seams`].
pub(crate) fn insert_seams(seamless: Vec<u8>, seams: &[Seam]) -> Option<Vec<u8>> {
    if seams.is_empty() {
        return Some(seamless);
    }
    let (mut block, mut rest) =
        (Vec::with_capacity(seamless.len() + SEAM * seams.len()), &seamless[..]);
    for seam in seams {
        let gap = rest.split_off(..seam.gap)?;
        block.extend_from_slice(gap);
        block.extend(xor(seam.differences, expected(gap)).map(u32::to_be_bytes).as_flattened());
        block.extend_from_slice(TYPE);
    }
    block.extend_from_slice(rest);
    Some(block)
}
