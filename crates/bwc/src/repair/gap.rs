//! Handles the zeros between frames, which can be padding or the lost start of the next frame.

use super::copies::{CHUNK, Copies};
use super::groups::find_frame;
use super::report::Method;
use super::writer::RepairWriter;
use crate::Result;
use crate::format::fields::damaged;
use crate::format::frame::{MAGIC, SIGNATURE_SIZE};
use crate::format::header::Header;
use crate::format::lookahead::headers;
use crate::format::parity::SECTOR;

/// A signature, an end record and a footer. Fewer bytes cannot be a damaged frame.
const SHORTEST_FRAME: usize = 20;

/// Up to this many trailing bytes are dropped, as a line ending or two that some tool has added.
/// More could be the remains of a concatenated file.
const MOST_STRAY_BYTES: usize = 4;

/// Copies the zeros after a frame. Returns true if another frame follows.
///
/// Zeros next to damage are probably part of it, and may once have been a frame. This therefore
/// fails if they are long enough to hold a frame, and either the last byte before them or the first
/// byte after them is lost.
pub(super) fn pass(
    copies: &mut Copies,
    writer: &mut RepairWriter,
    ended_intact: bool,
) -> Result<bool> {
    let start = writer.offset;
    let has_next = pass_zeros(copies, writer)?;
    let starts_intact = !has_next || copies.count_wrong(writer.offset, &MAGIC[..1])? == 0;
    if writer.offset - start >= SHORTEST_FRAME as u64 && !(ended_intact && starts_intact) {
        return Err(damaged(
            "the zeros next to the damage may have been another joined file",
            start,
        ));
    }
    Ok(has_next)
}

fn pass_zeros(copies: &mut Copies, writer: &mut RepairWriter) -> Result<bool> {
    let (start, mut may_be_stray) = (writer.offset, true);
    while let Some(found) = copies.next_nonzero(writer.offset)? {
        let from = writer.offset;
        let mut frame = None;
        for offset in (found.saturating_sub(SIGNATURE_SIZE as u64).max(from)..=found).rev() {
            frame = frame.or(is_frame(copies, offset)?.then_some(offset));
        }
        if frame.is_none() && from == start {
            frame = find_frame(copies, from..=found)?;
        }
        if let Some(frame) = frame {
            return zeros(copies, writer, frame, Method::Copies).map(|()| true);
        }
        let ahead = copies.read_all(found, SECTOR as u64)?;
        let size = (copies.size - found).min(SECTOR as u64) as usize;
        let most_zeros = ahead.iter().map(|it| it.iter().take_while(|&&byte| byte == 0).count());
        let agreed = most_zeros.max().unwrap_or(0);
        let is_stray = match ahead[0][..] {
            // This could be a frame that was cut or zeroed after its first byte.
            [first, ..] if first == MAGIC[0] && found == start => false,
            [_, 0, ..] => true,
            _ => found > start,
        };
        if agreed >= size.min(Header::MAX_SIZE)
            && ahead.iter().all(|it| headers(it, size).count() == 0)
        {
            zeros(copies, writer, found + agreed as u64, Method::Copies)?;
        } else if is_stray && std::mem::take(&mut may_be_stray) {
            zeros(copies, writer, found + 1, Method::Structure)?;
        } else if found == start
            && size <= MOST_STRAY_BYTES
            && !ahead.iter().any(|it| it.starts_with(&MAGIC[..1]))
        {
            writer.drop_trailing_bytes();
            return Ok(false);
        } else {
            return Err(damaged("what follows the end of a frame is not another one", found));
        }
    }
    zeros(copies, writer, copies.size, Method::Copies).map(|()| false)
}

/// Whether a frame starts at `offset`: either most of the magic number is there, or a first record
/// follows the place of the signature.
pub(super) fn is_frame(copies: &mut Copies, offset: u64) -> Result<bool> {
    if copies.count_wrong(offset, &MAGIC)? <= 1 {
        return Ok(true);
    }
    let heads = copies.read_all(offset + SIGNATURE_SIZE as u64, Header::MAX_SIZE as u64)?;
    Ok(heads
        .iter()
        .filter_map(|head| Header::at(head))
        .any(|it| it.position == 0 && it.kind.is_known()))
}

fn zeros(copies: &mut Copies, writer: &mut RepairWriter, end: u64, method: Method) -> Result<()> {
    while writer.offset < end {
        let zeros = vec![0; (end - writer.offset).min(CHUNK) as usize];
        writer.write_repaired(copies, &zeros, "padding", method)?;
    }
    Ok(())
}
