//! Inflates the streams of a block in order, for as long as the expanded block fits a budget.

use std::ops::Range;

use super::signatures::{self, Signature, Wrapper};
use super::walk::{LONGEST_STEP, Resume, Walk};
use crate::format::{Coding, Open};
use crate::wrappers::chunks::{Chunks, SEAM};
use crate::wrappers::rows::Geometry;

/// A long stream is cut into pieces with about this much content, which threads can share.
const PIECE: usize = 1 << 20;
/// A shorter stream is not worth its entry in the table.
const SHORTEST_STREAM: usize = 16;
/// A stream of this many valid bytes is taken as genuine. Data that follows a zlib header only by
/// chance breaks a rule of the format sooner.
const BEYOND_CHANCE: usize = 2048;
/// After a false stream, this many of its last bytes are searched again for headers. The bound
/// keeps the search linear.
const SEARCHED_AGAIN: usize = 64;

/// Consecutive blocks of a stream.
pub(crate) struct Piece {
    /// Where it lies in the block, once the framing of PNG chunks has been taken out.
    pub(crate) bits: Range<u64>,
    /// The block that it starts in the middle of.
    pub(crate) open: Option<Open>,
    pub(crate) blocks: usize,
    pub(crate) tokens: usize,
    /// Where its content lies in [`Scan::content`], and how much before that belongs to its stream.
    pub(crate) content: Range<usize>,
    pub(crate) history: usize,
    /// Whether it ends its stream.
    pub(crate) is_last: bool,
    /// If it starts a PNG image, the sizes of that image's rows and pixels.
    pub(crate) geometry: Option<Geometry>,
}

impl Piece {
    /// A byte that two pieces share belongs to the second.
    pub(crate) fn bytes(&self) -> Range<usize> {
        let end = if self.is_last { self.bits.end.div_ceil(8) } else { self.bits.end / 8 };
        (self.bits.start / 8) as usize..end as usize
    }
}

#[derive(Default)]
pub(crate) struct Scan {
    pub(crate) content: Vec<u8>,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) chunks: Vec<Chunks>,
    /// If the budget ran out, how much of the input it had room for.
    pub(super) cut: Option<usize>,
    /// The stream that the cut, or else the end of the input, interrupts.
    pub(super) interrupted: Option<Resume>,
    /// The bytes of the input that the pieces stand for, and the bytes of framing in `chunks`.
    pub(super) inflated: usize,
    framing: usize,
}

impl Scan {
    /// Scans `input` until the bytes so far, with their streams inflated, would pass `budget`.
    pub(crate) fn new(input: &[u8], resume: Option<&Resume>, budget: usize) -> Self {
        let (mut scan, mut from, mut image_from) = (Self::default(), 0, 0);

        if let Some(resume) = resume.filter(|resume| resume.start <= input.len()) {
            from = scan.stream(input, resume, None, budget);
        }
        while scan.cut.is_none() {
            let end = (budget.saturating_add(scan.inflated)).saturating_sub(scan.content.len());
            let Some(signature) = signatures::find(input, from).filter(|it| it.data < end) else {
                if end < input.len() && !scan.pieces.is_empty() {
                    let next = signatures::find(input, from).map_or(end, |it| it.start.min(end));
                    (scan.cut, scan.interrupted) = (Some(next.max(from)), None);
                }
                break;
            };
            let left =
                if let Wrapper::Png { left } = signature.wrapper { Some(left) } else { None };
            let count = scan.pieces.len();
            from = scan.stream(input, &Resume::at(signature.data, left), Some(signature), budget);
            if let (Some(_), Some(first)) = (left, scan.pieces.get_mut(count)) {
                first.geometry = Geometry::find(&input[image_from..signature.start]);
                image_from = signature.start;
            }
        }
        scan
    }

    /// Inflates a stream, keeps it if it seems genuine, and returns the offset at which the search
    /// continues.
    fn stream(
        &mut self,
        input: &[u8],
        from: &Resume,
        signature: Option<Signature>,
        budget: usize,
    ) -> usize {
        let (content_start, count) = (self.content.len(), self.pieces.len());
        let expanded_before = from.start + content_start - self.inflated;
        let mut walk = Walk::new(input, from, &mut self.content);
        let origin = 8 * (from.start - self.framing) as u64;
        let (mut is_dynamic, mut is_full) = (false, false);
        while !walk.is_finished {
            let used = expanded_before + self.content.len() - content_start;
            let room = budget.saturating_sub(used);
            let (start, open) = (origin + walk.position, walk.open.clone());
            let (at, history) = (self.content.len(), walk.history(&self.content));
            let Some(block) = walk.step(room, &mut self.content) else {
                is_full = room < LONGEST_STEP;
                break;
            };
            if self.pieces[count..].last().is_none_or(|last| last.content.len() >= PIECE) {
                let (bits, content) = (start..start, at..at);
                let (blocks, tokens, is_last, geometry) = (0, 0, false, None);
                self.pieces.push(Piece {
                    bits,
                    open,
                    blocks,
                    tokens,
                    content,
                    history,
                    is_last,
                    geometry,
                });
            }
            let piece = self.pieces.last_mut().expect("there is one now");
            (piece.bits.end, piece.content.end) = (origin + walk.position, self.content.len());
            (piece.blocks, piece.tokens) = (piece.blocks + 1, piece.tokens + block.tokens.len());
            piece.is_last = walk.is_finished;
            is_dynamic |= matches!(block.coding, Coding::Dynamic(_));
        }

        let content = &self.content[content_start..];
        let is_genuine = signature.is_none_or(|it| it.wrapper != Wrapper::Zlib)
            || is_dynamic
            || walk.size() >= BEYOND_CHANCE
            || walk.trailer().starts_with(&adler2::adler32_slice(content).to_be_bytes());
        let end = walk.place().0;
        // If the stream does not fit, moving all of it to the next block avoids storing its window
        // there.
        let postponed =
            signature.filter(|_| is_genuine && is_full && expanded_before >= budget / 4);
        if let Some(signature) = postponed {
            (self.cut, self.interrupted) = (Some(signature.start), None);
        } else if is_genuine && !walk.is_finished && (is_full || input.len() - end < LONGEST_STEP) {
            (self.cut, self.interrupted) =
                (is_full.then_some(end), Some(walk.resume(&self.content)));
        }
        let after_chunks = walk.chunks.as_ref().map_or(0, Chunks::last_start);
        if postponed.is_some() || !is_genuine || walk.size() < SHORTEST_STREAM {
            self.content.truncate(content_start);
            self.pieces.truncate(count);
            let after_signature = signature.map_or(0, |signature| signature.start + 3);
            return end.saturating_sub(SEARCHED_AGAIN).max(after_signature).max(after_chunks);
        }
        self.inflated += walk.size();
        if let Some(chunks) = walk.chunks.filter(|chunks| chunks.seams() > 0) {
            self.framing += SEAM * chunks.seams();
            self.chunks.push(chunks);
        }
        (end + usize::from(walk.is_finished && !walk.position.is_multiple_of(8))).max(after_chunks)
    }
}
