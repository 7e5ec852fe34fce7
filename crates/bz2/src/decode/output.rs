//! A decoded block, which expands its packed bytes into pieces that are lent to the caller.

use std::ops::Range;

use codec::Result;

use super::runs::{self, STEP_ROOM};
use crate::format::BlockCrc;

/// The most original bytes held at once. A block can stand for 46 MB; one that passes this size
/// is expanded twice, once for its CRC and once, piece by piece, for the caller.
const LARGEST_PIECE: usize = 2 << 20;

/// A block whose CRC has passed, and the part of it not yet handed out.
#[derive(Default)]
pub(crate) struct Block {
    /// The column while it is read, and then the packed bytes; those from `packed_len` on are spare.
    pub(super) buffer: Vec<u8>,
    packed_len: usize,
    expanded_up_to: usize,
    piece: Vec<u8>,
    unread: Range<usize>,
    length: u64,
    crc: u32,
}

impl Block {
    /// The number of original bytes.
    pub(super) fn len(&self) -> u64 {
        self.length
    }

    pub(crate) fn packed(&self) -> &[u8] {
        &self.buffer[..self.packed_len]
    }

    pub(super) fn crc(&self) -> u32 {
        self.crc
    }

    pub(super) fn unread(&self) -> &[u8] {
        &self.piece[self.unread.clone()]
    }

    /// Says whether anything is unread, expanding the next piece if need be.
    pub(super) fn refill(&mut self) -> Result<bool> {
        if self.unread.is_empty() && self.expanded_up_to < self.packed_len {
            self.expand_piece()?;
        }
        Ok(!self.unread.is_empty())
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.unread.start += count.min(self.unread.len());
    }

    /// Drops whatever has not been handed out.
    pub(super) fn discard(&mut self) {
        (self.expanded_up_to, self.unread) = (self.packed_len, 0..0);
    }

    fn expand_piece(&mut self) -> Result<()> {
        let mut written = 0;
        loop {
            let packed = &self.buffer[self.expanded_up_to..self.packed_len];
            let wanted = LARGEST_PIECE.min(written + packed.len() * 9 / 8 + STEP_ROOM);
            if self.piece.len() < wanted {
                self.piece.resize(wanted, 0);
            }
            let progress = runs::expand(packed, &mut self.piece[written..])?;
            self.expanded_up_to += progress.read;
            written += progress.written;
            if self.expanded_up_to == self.packed_len || self.piece.len() == LARGEST_PIECE {
                self.unread = 0..written;
                return Ok(());
            }
        }
    }

    /// Finds the length and the CRC of new packed bytes, and gets ready to hand them out.
    pub(super) fn measure(&mut self, packed_len: usize) -> Result<()> {
        let mut crc = BlockCrc::new();
        (self.packed_len, self.expanded_up_to, self.length) = (packed_len, 0, 0);
        while self.expanded_up_to < self.packed_len {
            self.expand_piece()?;
            crc.update(self.unread());
            self.length += self.unread.len() as u64;
        }
        self.crc = crc.take();
        if self.length > self.unread.len() as u64 {
            (self.expanded_up_to, self.unread) = (0, 0..0);
        }
        Ok(())
    }
}
