//! Makes frequent flushes cheap, by writing each as one more record of a flushed block.

use entropy::lz77;

use crate::format::check::Check;
use crate::format::flushed::{self, FlushedBlock};
use crate::format::header::{Header, Record};
use crate::format::kind::Kind;
use crate::{Error, Result};

/// A flush of more bytes than this is worth sorting by itself.
const LONGEST_SHORT_FLUSH: usize = 32 << 10;

/// Up to this length, sorting gains little even if no other flush follows.
const TINY_FLUSH: usize = 1 << 10;

/// Opening a flushed block discards the history of long matches, so it takes more than this many
/// short flushes in a row. A few stalls during a backup must not do it.
const FLUSHES_IGNORED_WITH_LONG_MATCHES: usize = 8;

#[derive(Default)]
pub(super) struct Flusher {
    /// How many short flushes in a row have been seen.
    streak: usize,
    /// The encoder of the open flushed block, if the latest record belongs to one.
    encoder: Option<lz77::Encoder>,
    verifier: FlushedBlock,
}

impl Flusher {
    /// Counts a flush that comes after `length` bytes. Returns true if they belong in a flushed
    /// block.
    pub(super) fn wants(&mut self, length: usize, has_long_matches: bool) -> bool {
        let ignored = match length {
            _ if has_long_matches => FLUSHES_IGNORED_WITH_LONG_MATCHES,
            ..=TINY_FLUSH => 0,
            _ => 1,
        };
        self.streak = if length <= LONGEST_SHORT_FLUSH { self.streak + 1 } else { 0 };
        self.streak > ignored
    }

    /// Whether the last `length` bytes of a frame are best added to the open block.
    pub(super) fn wants_last(&self, length: usize) -> bool {
        self.encoder.is_some() && length <= LONGEST_SHORT_FLUSH
    }

    /// Ends the open block, since a record of another kind comes next.
    pub(super) fn close(&mut self) {
        self.encoder = None;
    }

    /// The record for `piece`, which lies at `position` in the frame. No block grows past `longest`.
    pub(super) fn record(&mut self, position: u64, piece: &[u8], longest: usize) -> Result<Record> {
        let longest = longest.min(flushed::MAX_LENGTH as usize);
        self.encoder.take_if(|encoder| encoder.content().len() + piece.len() > longest);
        let kind = if self.encoder.is_some() { Kind::CONTINUATION } else { Kind::FLUSHED };
        let payload = self.encoder.get_or_insert_default().encode(piece)?;
        let (length, content) = (piece.len() as u64, Check::of(&[piece]));
        Ok((Header::new(kind, position, length, content, &payload), payload))
    }

    /// Reads a record back as a decoder would. It must be given every record, in order.
    pub(super) fn verify(&mut self, (header, payload): &Record) -> Result<()> {
        self.verifier.decode(header, 0, payload).map(drop).map_err(|error| {
            let cause = format!("verification failed: {error}");
            Error::new(error.kind(), cause).at(header.position)
        })
    }
}
