//! The output of a repair. It notes where the bytes differ from the first copy, decodes them as a
//! check, and writes them.

use std::io::{self, Sink, Write};

use super::copies::{CHUNK, Copies};
use super::report::{Mend, Method, Repair};
use crate::{DecodeOptions, Result, write};

/// Wrong bytes that are closer together than this are reported as one range.
const NEAR: u64 = 64;

pub(super) struct RepairWriter<'a> {
    output: &'a mut dyn Write,
    /// `None` in a dry run.
    decoder: Option<write::Decoder<Sink>>,
    /// The offset of the next byte in the copies.
    pub(super) offset: u64,
    report: Repair,
}

impl<'a> RepairWriter<'a> {
    pub(super) fn new(output: &'a mut dyn Write, decoding: Option<&DecodeOptions>) -> Self {
        let decoder = decoding.map(|options| write::Decoder::new(io::sink(), options));
        Self { output, decoder, offset: 0, report: Repair::default() }
    }

    /// Writes bytes that are intact in the first copy.
    pub(super) fn write_intact(&mut self, bytes: &[u8]) -> Result<()> {
        self.decoder.iter_mut().try_for_each(|decoder| decoder.write_all(bytes))?;
        self.output.write_all(bytes)?;
        self.offset += bytes.len() as u64;
        self.report.size += bytes.len() as u64;
        Ok(())
    }

    /// Writes bytes that may differ from the first copy, and reports those that do.
    pub(super) fn write_repaired(
        &mut self,
        copies: &mut Copies,
        bytes: &[u8],
        part: &'static str,
        method: Method,
    ) -> Result<()> {
        for chunk in bytes.chunks(CHUNK as usize) {
            let found = copies.read(0, self.offset, chunk.len() as u64)?;
            let compared = if found == chunk { 0 } else { chunk.len() };
            for index in (0..compared).filter(|&index| found.get(index) != chunk.get(index)) {
                let at = self.report.size + index as u64;
                match self.report.mended.last_mut() {
                    Some(last) if last.range.end + NEAR > at && last.method == method => {
                        last.range.end = at + 1;
                        last.part = if last.part == part { part } else { "records" };
                    }
                    _ => self.report.mended.push(Mend { range: at..at + 1, part, method }),
                }
            }
            self.write_intact(chunk)?;
        }
        Ok(())
    }

    pub(super) fn drop_trailing_bytes(&mut self) {
        let range = self.report.size..self.report.size;
        self.report.mended.push(Mend { range, part: "trailing bytes", method: Method::Structure });
    }

    pub(super) fn finish(self) -> Result<Repair> {
        self.decoder.map(write::Decoder::finish).transpose()?;
        self.output.flush()?;
        Ok(self.report)
    }
}
