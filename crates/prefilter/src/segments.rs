//! Filters a block in segments of equal length, so that both encoding and decoding can use several
//! threads.

use std::ops::{Range, RangeInclusive};

use blocks::Pool;
use codec::{Error, Result};

use crate::fields::{put_count, put_string, take_count, take_string};

/// The shortest segment that the format allows. It bounds the number of segments that a record can
/// claim.
pub(crate) const SHORTEST: usize = 1 << 16;
/// The range of segment lengths that the encoder uses. Each segment costs some bytes in the record,
/// and makes the filter learn its statistics again.
const USUAL: RangeInclusive<usize> = 1 << 18..=1 << 20;
const USUAL_COUNT: usize = 16;
/// The number of segments per thread that are filtered before the results are copied into the
/// block.
const SEGMENTS_EACH: usize = 2;
/// In place of a filtered length, this says that the segment was left as it was.
const UNTOUCHED: usize = 0;

/// What a filter made of one segment.
pub(crate) struct Filtered {
    pub(crate) bytes: Vec<u8>,
    /// Side information, which is stored in the record.
    pub(crate) side: Vec<u8>,
}

/// Passes each segment of `block` through `filter`, and puts `trailer` after them. A segment stays as
/// it was if the filter declines it or makes it longer.
pub(crate) fn apply(
    block: &mut Vec<u8>,
    trailer: &[u8],
    fields: &mut Vec<u8>,
    pool: &Pool,
    filter: impl Fn(&[u8]) -> Option<Filtered> + Sync,
) -> Option<()> {
    let length = block.len();
    let segment_len = length.div_ceil(USUAL_COUNT).clamp(*USUAL.start(), *USUAL.end());
    let starts = Vec::from_iter((0..length).step_by(segment_len));
    // `saved` is `None` until the filter has taken a segment.
    let (mut held, mut saved, mut written) = (Vec::new(), None, 0);
    let is_kept = |saved: Option<usize>| saved.is_some_and(|saved| saved >= trailer.len());
    put_count(fields, segment_len);
    // Work in rounds, so that the same few buffers are reused and are still in the cache when they
    // are copied.
    for round in starts.chunks(SEGMENTS_EACH * pool.available().get()) {
        let filtered = pool.map(round, |&start| {
            let place = start..length.min(start + segment_len);
            let fits = |new: &Filtered| (1..=place.len()).contains(&new.bytes.len());
            (place.clone(), filter(&block[place.clone()]).filter(fits))
        });
        for (place, new) in filtered {
            if let Some(Filtered { bytes, .. }) = &new {
                *saved.get_or_insert(0) += place.len() - bytes.len();
            }
            held.push((place, new));
        }
        // The block must stay as it is until the filter is sure to be kept.
        if is_kept(saved) {
            for (place, new) in held.drain(..) {
                written += put_segment(block, place, new, written, fields);
            }
        }
    }
    if !is_kept(saved) {
        return None;
    }
    block.truncate(written);
    block.extend_from_slice(trailer);
    Some(())
}

/// Writes the segment from `place`, filtered or unchanged, at the offset `to`, which must not lie
/// after its start. Returns the length written.
fn put_segment(
    block: &mut [u8],
    place: Range<usize>,
    new: Option<Filtered>,
    to: usize,
    fields: &mut Vec<u8>,
) -> usize {
    let Some(Filtered { bytes, side }) = new else {
        put_count(fields, UNTOUCHED);
        block.copy_within(place.clone(), to);
        return place.len();
    };
    put_count(fields, bytes.len());
    put_string(fields, &side);
    block[to..][..bytes.len()].copy_from_slice(&bytes);
    bytes.len()
}

/// The list of segments in a record.
pub(crate) struct Segments<'a> {
    segment_len: usize,
    /// The filtered length of each, and its side bytes unless it was left as it was.
    list: Vec<(usize, Option<&'a [u8]>)>,
}

impl<'a> Segments<'a> {
    pub(crate) fn read(input: &mut &'a [u8], length: usize) -> Result<Self> {
        let segment_len = take_segment_len(input)?;
        let segment = |start: usize| {
            let original_len = segment_len.min(length - start);
            Ok(match take_count(input, original_len)? {
                UNTOUCHED => (original_len, None),
                filtered_len => (filtered_len, Some(take_string(input)?)),
            })
        };
        Ok(Self {
            segment_len,
            list: (0..length).step_by(segment_len).map(segment).collect::<Result<_>>()?,
        })
    }

    /// The total length of the filtered segments, not counting any trailer.
    pub(crate) fn filtered_len(&self) -> usize {
        self.list.iter().map(|segment| segment.0).sum()
    }

    /// Moves each segment back to its place. `restore` gets its filtered and its side bytes, and has
    /// to fill that place exactly.
    pub(crate) fn undo(
        &self,
        block: &mut Vec<u8>,
        length: usize,
        pool: &Pool,
        restore: impl Fn(&[u8], &[u8], &mut [u8]) -> Option<()> + Sync,
    ) -> Result<()> {
        let mut end = self.filtered_len();
        block.resize(length, 0);
        for (index, &(filtered_len, _)) in self.list.iter().enumerate().rev() {
            block.copy_within(end - filtered_len..end, index * self.segment_len);
            end -= filtered_len;
        }
        let places = block.chunks_mut(self.segment_len).zip(&self.list);
        let restored = pool.map(places, |(place, &(filtered_len, side))| match side {
            Some(side) => restore(&Vec::from(&place[..filtered_len]), side, place),
            None => Some(()),
        });
        let restored: Option<()> = restored.into_iter().collect();
        restored
            .ok_or_else(|| Error::corrupt("a filtered segment does not come back to its length"))
    }
}

/// Reads the length of a segment, which counts bytes or samples depending on the filter.
pub(crate) fn take_segment_len(input: &mut &[u8]) -> Result<usize> {
    match take_count(input, i32::MAX as usize)? {
        short @ ..SHORTEST => {
            Err(Error::corrupt("a filter's segments are too short").with_value(short as u64))
        }
        segment_len => Ok(segment_len),
    }
}

/// Writes `bytes` at the front of `output`, and advances `output` past them. Returns `None` if they
/// do not fit.
#[inline(always)]
pub(crate) fn put(output: &mut &mut [u8], bytes: &[u8]) -> Option<()> {
    output.split_off_mut(..bytes.len()).map(|place| place.copy_from_slice(bytes))
}
