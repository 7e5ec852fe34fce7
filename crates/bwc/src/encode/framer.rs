//! Assembles records into a frame, and holds its bytes until the caller takes them.

use std::collections::VecDeque;

use crate::Result;
use crate::format::frame::{Tally, Version};
use crate::format::header::Header;
use crate::parity::grouper::{Grouper, Strength};

/// Shorter pieces of output are joined, to spare system calls. Longer ones are not copied.
const WORTH_JOINING: usize = 32 << 10;

#[derive(Default)]
pub(crate) struct Framer {
    tally: Tally,
    grouper: Option<Grouper>,
    is_started: bool,
    output: VecDeque<Vec<u8>>,
    /// How many bytes of the first buffer in `output` have been taken.
    taken: usize,
    /// The largest buffer whose bytes have all been taken, kept empty for reuse.
    pub(crate) spare: Vec<u8>,
}

impl Framer {
    pub(crate) fn new(parity: Option<Strength>) -> Self {
        Self { grouper: parity.map(Grouper::new), ..Self::default() }
    }

    /// Adds a record. With parity, it may be held back until more records have arrived.
    pub(crate) fn push(&mut self, header: Header, payload: Vec<u8>) -> Result<()> {
        match &mut self.grouper {
            Some(grouper) if grouper.is_full_for(&header) => {
                if grouper.hold(header, payload) {
                    self.flush()
                } else {
                    Ok(())
                }
            }
            _ => self.append(&header, payload),
        }
    }

    /// Writes the parity of the current group, and then the records that were held back.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let waiting = self.grouper.as_mut().map(Grouper::release).unwrap_or_default();
        if !waiting.is_empty() {
            self.close_group(false)?;
        }
        waiting.into_iter().try_for_each(|(header, payload)| self.append(&header, payload))
    }

    pub(crate) fn finish(&mut self) -> Result<()> {
        for (header, payload) in self.grouper.as_mut().map(Grouper::release).unwrap_or_default() {
            self.append(&header, payload)?;
        }
        self.close_group(true)?;
        self.write(self.tally.ending());
        Ok(())
    }

    pub(crate) fn output(&self) -> &[u8] {
        self.output.front().map_or(&[], |bytes| &bytes[self.taken..])
    }

    pub(crate) fn consume(&mut self, count: usize) {
        self.taken += count.min(self.output().len());
        if let Some(bytes) = self.output.pop_front_if(|bytes| bytes.len() == self.taken) {
            self.taken = 0;
            self.recycle(bytes);
        }
    }

    fn append(&mut self, header: &Header, payload: Vec<u8>) -> Result<()> {
        if let Some(grouper) = &mut self.grouper {
            grouper.cover(header, &payload)?;
        }
        self.write_record(header, payload);
        Ok(())
    }

    fn close_group(&mut self, is_last: bool) -> Result<()> {
        if let Some(grouper) = &mut self.grouper {
            for (header, payload) in grouper.close(&self.tally, is_last)? {
                self.write_record(&header, payload);
            }
        }
        Ok(())
    }

    fn write_record(&mut self, header: &Header, payload: Vec<u8>) {
        self.tally.add(header);
        self.write(header.to_bytes());
        self.write(payload);
    }

    fn write(&mut self, bytes: Vec<u8>) {
        if !std::mem::replace(&mut self.is_started, true) {
            let version =
                self.grouper.as_ref().map_or(Version::BlocksOnly, |_| Version::WithSkippable);
            self.write(version.signature().to_vec());
        }
        match self.output.back_mut() {
            Some(last) if last.len() + bytes.len() <= WORTH_JOINING || bytes.is_empty() => {
                last.extend_from_slice(&bytes);
                self.recycle(bytes);
            }
            _ => self.output.push_back(bytes),
        }
    }

    fn recycle(&mut self, mut bytes: Vec<u8>) {
        if bytes.capacity() > self.spare.capacity() {
            bytes.clear();
            self.spare = bytes;
        }
    }
}
