//! Decides where a frame's parity records go, and lays them out.
//!
//! A truncated file can be repaired only while some of the last group's parity is left, so that
//! group must not be small. A full group is therefore closed only when half a group more has
//! arrived. Those records are held back until then.

use std::mem;

use super::{code, record};
use crate::Result;
use crate::format::check::Check;
use crate::format::frame::{Tally, Version};
use crate::format::header::{Header, Record};
use crate::format::kind::Kind;
use crate::format::parity::{Layout, MAX_GROUP, SECTOR};

/// How much parity to write.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strength {
    /// From 1 to 100.
    percent: usize,
    /// The size at which a group is full.
    group: usize,
}

impl Strength {
    const USUAL_GROUP: u64 = 32 << 20;
    /// Below this, tables and padding take more than 1 %.
    const LEAST_GROUP: u64 = 4 << 20;

    /// `None` for 0 percent. Groups shrink to suit a limit on `memory`.
    pub(crate) fn new(percent: u8, memory: Option<u64>) -> Option<Self> {
        let group = (memory.unwrap_or(u64::MAX) / 16).clamp(Self::LEAST_GROUP, Self::USUAL_GROUP);
        (percent > 0).then_some(Self { percent: percent.min(100).into(), group: group as usize })
    }

    /// The memory for a group, the records held back and the parity, unless one block is larger.
    pub(crate) fn memory(self) -> u64 {
        self.group as u64 * (200 + 3 * self.percent as u64) / 100
    }
}

pub(crate) struct Grouper {
    strength: Strength,
    /// The bytes since the last parity record. `start` is their offset in the frame.
    bytes: Vec<u8>,
    start: u64,
    waiting: Vec<Record>,
    waiting_size: u64,
}

impl Grouper {
    pub(crate) fn new(strength: Strength) -> Self {
        let bytes = Version::WithSkippable.signature().to_vec();
        Self { strength, bytes, start: 0, waiting: Vec::new(), waiting_size: 0 }
    }

    /// Whether the record must wait for the next group. No parity may split a flushed block.
    pub(crate) fn is_full_for(&self, header: &Header) -> bool {
        let is_inside_block = header.kind == Kind::CONTINUATION && self.waiting.is_empty();
        self.bytes.len() >= self.strength.group && !is_inside_block
    }

    /// Adds a record that is being written to the group.
    pub(crate) fn cover(&mut self, header: &Header, payload: &[u8]) -> Result<()> {
        let size = header.record_size() as usize;
        if size > self.bytes.capacity() - self.bytes.len() {
            let more = size.max(self.bytes.len() / 8);
            self.bytes.try_reserve_exact(more).map_err(std::io::Error::from)?;
        }
        self.bytes.extend(header.to_bytes());
        self.bytes.extend_from_slice(payload);
        Ok(())
    }

    /// Holds a record back. Returns true once enough are held to start a group of their own.
    pub(crate) fn hold(&mut self, header: Header, mut payload: Vec<u8>) -> bool {
        payload.shrink_to_fit();
        self.waiting.push((header, payload));
        self.waiting_size += header.record_size() + size_of::<Record>() as u64;
        self.waiting_size >= self.strength.group as u64 / 2
    }

    pub(crate) fn release(&mut self) -> Vec<Record> {
        self.waiting_size = 0;
        mem::take(&mut self.waiting)
    }

    /// Closes the group, and returns the parity records that follow the records in `tally`. There
    /// is one, unless a block is too large for a single group.
    pub(crate) fn close(&mut self, tally: &Tally, is_last: bool) -> Result<Vec<Record>> {
        let (total, mut tally) = (self.bytes.len(), tally.clone());
        let size = total.div_ceil(total.div_ceil(MAX_GROUP)).next_multiple_of(SECTOR);
        let (mut records, mut offset) = (Vec::new(), self.start + total as u64);
        for (index, group) in self.bytes.chunks(size).enumerate() {
            let parity_shards =
                (group.len().div_ceil(SECTOR) * self.strength.percent).div_ceil(100);
            let layout = Layout {
                check: Check::of(&[group]),
                content: tally.content,
                position: tally.length,
                start: self.start + (index * size) as u64,
                size: group.len(),
                record: offset,
                parity_shards,
                // At the heaviest loss that can be repaired, at most one page in 10,000 loses all
                // its copies.
                tables: (4 + self.strength.percent / 10).min(parity_shards + 1),
                padding: 0,
                is_last: is_last && (index + 1) * size >= total,
            };
            let layout = padded(layout, &tally);
            let record = code::record(&layout, group)?;
            tally.add(&record.0);
            records.push(record);
            offset = layout.end();
        }
        self.start = offset;
        self.bytes.clear();
        Ok(records)
    }
}

/// Pads the record so that the next group starts on a sector boundary, even if that group is in
/// another file that is appended to this one.
fn padded(layout: Layout, tally: &Tally) -> Layout {
    let next_group = |layout: &Layout| {
        let header = record::header(layout)?;
        let ending = layout.is_last.then(|| {
            let mut tally = tally.clone();
            tally.add(&header);
            tally.ending().len() as u64
        });
        Some(layout.end() + ending.unwrap_or(0))
    };
    // Padding can lengthen the varints that count it, so repeat until the offset is aligned.
    let mut tried = layout;
    loop {
        match next_group(&tried).map(|offset| (offset % SECTOR as u64) as usize) {
            Some(0) => return tried,
            excess => tried.padding += SECTOR - excess.unwrap_or(SECTOR - 1),
        }
    }
}
