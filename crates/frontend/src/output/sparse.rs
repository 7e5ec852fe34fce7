//! Leaves holes where a file would have whole blocks of zeros.
//!
//! Invariant: the file has no content after the current position, so whatever is skipped reads as
//! zeros.

use std::io::{self, Seek, SeekFrom, Write};

use crate::handle::Handle;
use crate::system;

/// The smallest block of common file systems. Larger ones are multiples of it.
const BLOCK: usize = 4 << 10;

pub(super) struct SparseWriter {
    handle: Handle,
    holes: Holes,
    /// Where the next byte belongs. It counts from the start of the file once holes are allowed.
    position: u64,
    /// Zeros before `position` that the file does not have yet.
    skipped: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holes {
    Never,
    /// No block of zeros has occurred yet, so it is not known whether the file allows holes.
    Untried,
    Allowed,
}

impl SparseWriter {
    pub(super) fn new(handle: Handle, wants_holes: bool) -> Self {
        let may_have_holes = wants_holes && handle.metadata().is_some();
        let holes = if may_have_holes { Holes::Untried } else { Holes::Never };
        Self { handle, holes, position: 0, skipped: 0 }
    }

    pub(super) fn handle(&self) -> &Handle {
        &self.handle
    }

    /// Call it after a flush.
    pub(super) fn into_handle(self) -> Handle {
        self.handle
    }

    /// Cuts `bytes` at the file's block boundaries, and returns the total length of the leading
    /// pieces for which `passes` is true.
    fn leading(&self, bytes: &[u8], passes: impl Fn(&[u8]) -> bool) -> usize {
        let to_boundary = BLOCK - (self.position % BLOCK as u64) as usize;
        let (first, rest) = bytes.split_at(to_boundary.min(bytes.len()));
        let pieces = [first].into_iter().chain(rest.chunks(BLOCK));
        pieces.take_while(|piece| passes(piece)).map(<[u8]>::len).sum()
    }

    fn pass_hole(&mut self) -> io::Result<()> {
        if self.skipped > 0 {
            self.handle.file().seek(SeekFrom::Current(self.skipped as i64))?;
            self.skipped = 0;
        }
        Ok(())
    }
}

fn is_zero(piece: &[u8]) -> bool {
    static ZEROS: [u8; BLOCK] = [0; BLOCK];
    piece == &ZEROS[..piece.len()]
}

impl Write for SparseWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.holes == Holes::Untried && self.leading(bytes, is_zero) >= BLOCK {
            let position = system::allow_holes(self.handle.file());
            self.holes = if position.is_some() { Holes::Allowed } else { Holes::Never };
            self.position = position.unwrap_or(0);
        }
        let length = match self.holes {
            Holes::Never => bytes.len(),
            Holes::Allowed if let zeros @ 1.. = self.leading(bytes, is_zero) => {
                self.skipped += zeros as u64;
                self.position += zeros as u64;
                return Ok(zeros);
            }
            Holes::Allowed => self.leading(bytes, |piece| !is_zero(piece)),
            Holes::Untried => self.leading(bytes, |piece| piece.len() < BLOCK || !is_zero(piece)),
        };
        self.pass_hole()?;
        self.handle.write(&bytes[..length]).inspect(|&count| self.position += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.skipped > 0 {
            let mut file = self.handle.file();
            file.set_len(file.stream_position()? + self.skipped)?;
        }
        self.pass_hole()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_mix_of_zeros_and_writes_reads_back() {
        let mut seed = 1u32;
        let mut next = |below: usize| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 8) as usize % below
        };
        for _ in 0..200 {
            let mut file = tempfile::NamedTempFile::new().unwrap();
            let mut expected = vec![7; next(2) * next(5000)];
            file.write_all(&expected).unwrap();
            let handle = Handle::new(file.as_file().try_clone().unwrap()).unwrap();
            let mut writer = SparseWriter::new(handle, true);
            for _ in 0..next(8) {
                let mut bytes = Vec::new();
                for _ in 0..next(4) {
                    bytes.resize(bytes.len() + [1, BLOCK, next(3 * BLOCK)][next(3)], next(2) as u8);
                }
                writer.write_all(&bytes).unwrap();
                expected.extend(bytes);
                if next(3) == 0 {
                    writer.flush().unwrap();
                }
            }
            writer.flush().unwrap();
            assert!(std::fs::read(file.path()).unwrap() == expected);
        }
    }
}
