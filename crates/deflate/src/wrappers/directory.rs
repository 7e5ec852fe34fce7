//! The central directory of a zip file repeats what the local headers say. Its fields are stored
//! as their exclusive or with those headers, which leaves mostly zeros.

use std::ops::Range;

use memchr::memmem;

const RECORD: usize = 46;
const LOCAL_HEADER: usize = 30;
const DESCRIPTOR: usize = 16;
/// The record that ends a zip file follows its directory, after those of zip64 if there are any.
const END_WITHIN: usize = 128;

#[derive(Clone, Copy)]
pub(crate) struct Directory {
    pub(crate) position: usize,
    pub(crate) records: usize,
    /// Where the zip file starts in the block, modulo 2^32.
    pub(crate) base: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Mask,
    Unmask,
}

/// The little-endian number in `range` of `bytes`, or 0 if they end first.
fn number(bytes: &[u8], range: Range<usize>) -> u32 {
    bytes
        .get(range)
        .unwrap_or_default()
        .iter()
        .rfold(0, |value, &byte| value << 8 | u32::from(byte))
}

/// The length of the name, of the extra field and of the comment of a record.
fn lengths(record: &[u8]) -> [usize; 3] {
    [28, 30, 32].map(|at| number(record, at..at + 2) as usize)
}

impl Directory {
    /// Finds the directories that lie in `block[gap]`.
    pub(crate) fn find(block: &[u8], gap: Range<usize>) -> Vec<Self> {
        let (block, mut at, mut found) = (&block[..gap.end], gap.start, Vec::new());
        while let Some(offset) = memmem::find(&block[at..], b"PK\x01\x02") {
            let (position, mut records) = (at + offset, 0);
            at = position;
            while block[at..].starts_with(b"PK\x01\x02")
                && let end = at + RECORD + lengths(&block[at..]).iter().sum::<usize>()
                && end <= block.len()
            {
                (at, records) = (end, records + 1);
            }
            let after = &block[at..block.len().min(at + END_WITHIN)];
            if let Some(end) = memmem::find(after, b"PK\x05\x06").filter(|_| records > 1) {
                let [size, offset] = [12, 16].map(|at| number(after, end + at..end + at + 4));
                let base = (at as u32).wrapping_sub(size).wrapping_sub(offset);
                found.push(Self { position, records, base });
            }
            at = at.max(position + 1);
        }
        found
    }

    /// Masks or unmasks the records at the start of `bytes`, and returns their size. `before` is
    /// the original block up to there. Returns `None` if `bytes` end too soon.
    pub(crate) fn apply(
        self,
        direction: Direction,
        before: &[u8],
        bytes: &mut [u8],
    ) -> Option<usize> {
        let (mut at, mut next_offset) = (0, 0_u32);
        for _ in 0..self.records {
            let rest = bytes.get_mut(at..)?;
            let (stored, tail) = rest.split_first_chunk_mut::<RECORD>()?;
            let mut record = Record { clear: *stored, stored, direction };
            record.xor(42, &next_offset.to_le_bytes());
            let offset = number(&record.clear, 42..46);
            let local = before.get(self.base.wrapping_add(offset) as usize..).unwrap_or_default();
            let header = local.first_chunk().unwrap_or(&[0; LOCAL_HEADER]);
            record.xor(6, &header[4..14]);
            record.xor(20, &header[18..22]);
            record.xor(28, &header[26..30]);

            // The checksum and the length are in a descriptor after the data, or in the header.
            let [name, extra] = [26, 28].map(|at| number(header, at..at + 2));
            let data_end =
                (LOCAL_HEADER as u32 + name + extra).wrapping_add(number(&record.clear, 20..24));
            let has_descriptor = header[6] & 8 != 0;
            let descriptor = local.get(data_end as usize..).and_then(|it| it.get(4..DESCRIPTOR));
            let checks = descriptor.filter(|_| has_descriptor).unwrap_or(&header[14..26]);
            record.xor(16, &checks[..4]);
            record.xor(24, &checks[8..]);
            let trailer = if has_descriptor { DESCRIPTOR as u32 } else { 0 };
            next_offset = offset.wrapping_add(data_end).wrapping_add(trailer);

            let [name, extra, comment] = lengths(&record.clear);
            let local_tail = local.get(LOCAL_HEADER..).unwrap_or_default();
            let is_extra_alike = record.clear[30..32] == header[28..30];
            xor(tail.get_mut(..name + if is_extra_alike { extra } else { 0 })?, local_tail);
            at += RECORD + name + extra + comment;
        }
        Some(at)
    }
}

/// The fixed part of a record, with the true value of each field that has been handled.
struct Record<'a> {
    stored: &'a mut [u8; RECORD],
    clear: [u8; RECORD],
    direction: Direction,
}

impl Record<'_> {
    fn xor(&mut self, at: usize, with: &[u8]) {
        xor(&mut self.stored[at..], with);
        if self.direction == Direction::Unmask {
            xor(&mut self.clear[at..], with);
        }
    }
}

fn xor(bytes: &mut [u8], with: &[u8]) {
    bytes.iter_mut().zip(with).for_each(|(byte, with)| *byte ^= with);
}
