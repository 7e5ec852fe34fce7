//! Guesses the original header from damaged bytes, given where the record must belong.

use codec::varint;

use crate::Result;
use crate::format::header::{Header, Record};
use crate::format::kind::Kind;

/// The longest header of a continuation.
const LONGEST_SHORT_HEADER: usize = 15;

/// Where a record is expected.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) offset: u64,
    pub(crate) position: u64,
    /// The size of the file.
    pub(crate) limit: u64,
    /// Whether a continuation is allowed here. `may_end` says the same of an end record.
    pub(crate) continues: bool,
    pub(crate) may_end: bool,
}

impl Place {
    /// The header that `bytes` start with, if it belongs here.
    pub(super) fn header(&self, bytes: &[u8]) -> Option<Header> {
        let header = Header::at_or_continuing(bytes, self.position)?;
        let is_allowed = match header.kind {
            Kind::END => self.may_end,
            Kind::CONTINUATION => self.continues,
            _ => true,
        };
        let fits = header.record_size() <= self.limit.saturating_sub(self.offset);
        (is_allowed && fits && header.position == self.position).then_some(header)
    }

    /// The record, if `read` has it intact.
    pub(super) fn intact(
        &self,
        memory: u64,
        mut read: impl FnMut(u64, u64) -> Result<Vec<u8>>,
    ) -> Result<Option<Record>> {
        let header = self.header(&read(self.offset, Header::MAX_SIZE as u64)?);
        let Some(header) = header.filter(|it| it.payload_size <= memory) else { return Ok(None) };
        let payload = read(self.offset + header.size(), header.payload_size)?;
        Ok(passes(&header, &payload).then_some((header, payload)))
    }

    /// The valid headers that can be made by joining the start of one of `heads` to the end of
    /// another, or by changing one byte in one of them.
    pub(super) fn guesses(&self, heads: &[Vec<u8>]) -> Vec<Header> {
        let mut found = Vec::new();
        for (first, second) in heads.iter().flat_map(|a| heads.iter().map(move |b| (a, b))) {
            for cut in (1..first.len().min(second.len())).filter(|_| first != second) {
                found.extend(self.header(&[&first[..cut], &second[cut..]].concat()));
            }
        }
        for mut head in heads.iter().cloned() {
            for index in self.suspects(&head) {
                for bits in 1..=255 {
                    head[index] ^= bits;
                    found.extend(self.header(&head));
                    head[index] ^= bits;
                }
            }
        }
        found.dedup();
        found
    }

    /// The indices at which a single wrong byte could explain `head`. The kind and the position are
    /// predictable, which rules out most damage at once.
    fn suspects(&self, head: &[u8]) -> Vec<usize> {
        let mut expected = Vec::from_iter(head.first().copied());
        varint::push(&mut expected, self.position);
        let is_wrong = |&at: &usize| match at {
            0 => !Kind(head[0]).is_readable(),
            _ => head[at] != expected[at],
        };
        let wrong = Vec::from_iter((0..head.len().min(expected.len())).filter(is_wrong));
        let is_suspect = |at: &usize| {
            wrong.iter().all(|wrong| wrong == at) || (self.continues && *at < LONGEST_SHORT_HEADER)
        };
        (0..head.len()).filter(is_suspect).collect()
    }
}

pub(super) fn passes(header: &Header, payload: &[u8]) -> bool {
    payload.len() as u64 == header.payload_size && header.check_payload(payload, 0).is_ok()
}
