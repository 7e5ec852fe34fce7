//! Searches for the original of a record that is damaged in every copy.
//!
//! A search that is guided by the record check will always find something that passes that check.
//! Its result therefore counts only if a second, independent check agrees: that of the decoded
//! content.

use blocks::Pool;

use super::copies::Copies;
use super::guesses::{Place, passes};
use super::locate::wrong_bytes;
use super::merge::{self, Granularity, MOST_PLACES};
use super::report::Method;
use crate::decode::queue::admit;
use crate::format::fields::damaged;
use crate::format::header::{Header, Record};
use crate::format::kind::{Buffers, Kind, Workspace};
use crate::{DecodeOptions, ErrorKind, Result};

/// Copies that differ in this few places have only 256 mixtures. The record check alone is then
/// enough, because it passes a wrong one only once in 16 million times.
const FEW_PLACES: usize = 8;

pub(crate) struct Search {
    pub(crate) memory: u64,
    pool: Pool,
}

impl Search {
    pub(crate) fn new(options: &DecodeOptions) -> Self {
        Self { memory: options.memory, pool: Pool::new(options.threads) }
    }

    /// Mends a record that no copy has intact.
    pub(crate) fn mend(&self, copies: &mut Copies, place: Place) -> Result<(Record, Method)> {
        let heads = copies.read_all(place.offset, Header::MAX_SIZE as u64)?;
        let mut stated = Vec::from_iter(heads.iter().filter_map(|head| place.header(head)));
        stated.dedup();
        // A continuation's header has no check of its own, so it may be wrong even if it parses.
        let is_checked = |header: &Header| header.kind != Kind::CONTINUATION;
        let guesses =
            if stated.iter().any(is_checked) { Vec::new() } else { place.guesses(&heads) };
        let mut refusal = None;
        for &header in stated.iter().chain(&guesses).filter(|header| header.kind.is_readable()) {
            let may_search = is_checked(&header) || stated.contains(&header);
            match self.payload(copies, &header, place.offset, may_search) {
                Ok(Some((payload, method))) => return Ok(((header, payload), method)),
                Ok(None) => {}
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        stated.iter().try_for_each(|header| header.check_kind(place.offset))?;
        Err(refusal
            .unwrap_or_else(|| damaged("too much of a record is wrong or missing", place.offset)))
    }

    fn payload(
        &self,
        copies: &mut Copies,
        header: &Header,
        offset: u64,
        may_search: bool,
    ) -> Result<Option<(Vec<u8>, Method)>> {
        if header.payload_size > self.memory {
            let demand = header.kind.is_block().then(|| admit(header, None, offset, self.memory));
            return demand.transpose().map(|_| None);
        }
        let mut versions = copies.read_all(offset + header.size(), header.payload_size)?;
        if let Some(intact) = versions.iter().position(|version| passes(header, version)) {
            let method = if intact == 0 { Method::Checksum } else { Method::Copies };
            return Ok(Some((versions.swap_remove(intact), method)));
        } else if !may_search || versions.iter().all(|it| (it.len() as u64) < header.payload_size) {
            return Ok(None);
        }
        versions.iter_mut().for_each(|it| it.resize(header.payload_size as usize, 0));
        if versions.len() > 1 {
            versions.splice(..0, merge::vote(&versions));
            if let Some(payload) = self.merge(header, offset, &versions)? {
                return Ok(Some((payload, Method::Copies)));
            }
        }
        versions.dedup();
        for version in versions.into_iter().filter(|_| header.kind.is_block()) {
            if let Some(payload) = self.locate(header, offset, version)? {
                return Ok(Some((payload, Method::Checksum)));
            }
        }
        Ok(None)
    }

    fn merge(&self, header: &Header, offset: u64, versions: &[Vec<u8>]) -> Result<Option<Vec<u8>>> {
        let pairs = versions.iter().enumerate().flat_map(|(index, first)| {
            versions[index + 1..].iter().map(move |second| [&first[..], second])
        });
        for pair in pairs {
            let (syndrome, mut tried) = (header.syndrome(pair[0]), Vec::new());
            for granularity in Granularity::ALL {
                let places = granularity.differences(pair, offset + header.size(), MOST_PLACES);
                let Some(places) = places.filter(|places| !tried.contains(places)) else {
                    continue;
                };
                for mut mixture in
                    merge::mixtures(pair, &places, header.kind.record_crc(), syndrome)
                {
                    let middle = places.get(places.len() / 2).map_or(0, |place| place.start);
                    if self.decodes(header, offset, &mixture)?
                        && (places.len() <= FEW_PLACES
                            || self.has_second_check(header, offset, &mut mixture, middle)?)
                    {
                        return Ok(Some(mixture));
                    }
                }
                tried.push(places);
            }
        }
        Ok(None)
    }

    /// Mends a single wrong byte.
    fn locate(
        &self,
        header: &Header,
        offset: u64,
        mut payload: Vec<u8>,
    ) -> Result<Option<Vec<u8>>> {
        let (crc, mut found) = (header.kind.record_crc(), Vec::new());
        for (index, bits) in wrong_bytes(crc, header.syndrome(&payload), payload.len()) {
            payload[index] ^= bits;
            found.extend(self.decodes(header, offset, &payload)?.then_some((index, bits)));
            payload[index] ^= bits;
        }
        let Some(&(index, bits)) = found.first() else { return Ok(None) };
        payload[index] ^= bits;
        if found.len() == 1 && self.has_second_check(header, offset, &mut payload, index)? {
            return Ok(Some(payload));
        }
        let cause = "a block has no second checksum to confirm a mend, so it takes another copy";
        Err(damaged(cause, offset))
    }

    /// Whether decoding detects damage near `index` that the record check cannot. It does not if
    /// the content is stored uncompressed and both checks use the same CRC, as in a `b0` block.
    fn has_second_check(
        &self,
        header: &Header,
        offset: u64,
        payload: &mut [u8],
        index: usize,
    ) -> Result<bool> {
        let undetectable_error = header.kind.record_crc().undetectable_error();
        let Some(last) = payload.len().checked_sub(undetectable_error.len()) else {
            // No two payloads this short have the same CRC.
            return Ok(true);
        };
        let flip = |payload: &mut [u8]| {
            payload[index.min(last)..]
                .iter_mut()
                .zip(undetectable_error)
                .for_each(|(byte, bits)| *byte ^= bits);
        };
        flip(payload);
        let is_undetected = self.decodes(header, offset, payload);
        flip(payload);
        // A flushed block's two CRCs differ. Its content is checked later, with the records before it.
        Ok(header.kind.is_flushed() || !is_undetected?)
    }

    fn decodes(&self, header: &Header, offset: u64, payload: &[u8]) -> Result<bool> {
        if !header.kind.is_block() {
            return Ok(passes(header, payload));
        }
        admit(header, None, offset, self.memory)?;
        let mut buffers = Buffers { payload: payload.to_vec(), ..Buffers::default() };
        let decoded = admit(header, Some(payload), offset, self.memory)
            .and_then(|_| header.decode(offset, &mut buffers, &mut Workspace::new(&self.pool)));
        match decoded {
            Err(error) if error.kind() == ErrorKind::Io => Err(error),
            decoded => Ok(decoded.is_ok()),
        }
    }
}
