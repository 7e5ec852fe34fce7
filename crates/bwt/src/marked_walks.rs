//! Many walks at once from a single stored row.
//!
//! Every 509th row is marked. A walk starts at a mark and ends at the next mark that it meets,
//! wherever in the text that piece lies. Following the pieces from the stored row, itself a mark,
//! puts them in order.

use std::ops::Range;

use crate::links::Links;

/// Enough walks to keep the memory system busy.
const LANES: usize = 32;

/// A prime, so that the marks do not fall into step with a block of 2^k near-copies.
const MARK_SPACING: u32 = 509;

/// The bytes of working memory that [`walk_cycle`] needs.
pub(crate) fn strips_len(length: usize) -> usize {
    LANES * strip_len(length)
}

/// An odd number of cache lines, so that the lanes do not compete for one cache set.
fn strip_len(length: usize) -> usize {
    ((length / LANES).div_ceil(64) | 1) * 64
}

#[derive(Clone, Copy)]
struct Marks {
    /// Added to a marked row, this gives a multiple of the spacing.
    shift: u32,
}

impl Marks {
    fn including(row: u32) -> Self {
        Self { shift: MARK_SPACING - row % MARK_SPACING }
    }

    #[inline(always)]
    fn contains(self, row: u32) -> bool {
        (row + self.shift).is_multiple_of(MARK_SPACING)
    }

    fn rows(self, length: usize) -> impl ExactSizeIterator<Item = u32> {
        (MARK_SPACING - self.shift..length as u32).step_by(MARK_SPACING as usize)
    }
}

/// The text between two marks.
#[derive(Clone, Default)]
struct Piece {
    in_strips: Range<u32>,
    /// The lane whose tail comes before those bytes, if the piece was finished there.
    tail: Option<u8>,
    end_row: u32,
}

/// A walk under way.
#[derive(Clone, Copy)]
struct Walk {
    piece: usize,
    strip_end: u32,
}

fn piece_of(row: u32) -> usize {
    (row / MARK_SPACING) as usize
}

/// Writes the text of the cycle through `row` to the end of `block`, and returns its length.
pub(crate) fn walk_cycle(links: &Links, row: u32, strips: &mut [u8], block: &mut [u8]) -> usize {
    let (pieces, tails) = walk_pieces(links, Marks::including(row), strips);
    let (mut start, mut mark) = (block.len(), row);
    loop {
        let piece = &pieces[piece_of(mark)];
        let body = &strips[piece.in_strips.start as usize..piece.in_strips.end as usize];
        for part in [body, piece.tail.map_or(&[], |lane| &tails[usize::from(lane)])] {
            start -= part.len();
            block[start..][..part.len()].copy_from_slice(part);
        }
        mark = piece.end_row;
        if mark == row {
            return block.len() - start;
        }
    }
}

/// Each lane fills its own strip backwards, in step with the others, for as long as all have work.
/// The pieces then unfinished grow separate tails, since their lengths have no useful bound.
fn walk_pieces(links: &Links, marks: Marks, strips: &mut [u8]) -> (Vec<Piece>, Vec<Vec<u8>>) {
    let strip = strip_len(links.len());
    let mut waiting = marks.rows(links.len());
    let mut pieces = vec![Piece::default(); waiting.len()];
    let mut rows = [0; LANES];
    let mut walks = [None; LANES];
    let mut start_walk = |row: &mut u32, strip_end: usize| {
        *row = waiting.next()?;
        Some(Walk { piece: piece_of(*row), strip_end: strip_end as u32 })
    };
    for lane in 0..LANES {
        walks[lane] = start_walk(&mut rows[lane], (lane + 1) * strip);
    }

    let mut offset = strip;
    let mut all_busy = walks[LANES - 1].is_some();
    while all_busy {
        offset -= 1;
        let mut position = offset;
        for lane in 0..LANES {
            (strips[position], rows[lane]) = links.step_back(rows[lane]);
            if marks.contains(rows[lane])
                && let Some(walk) = walks[lane]
            {
                let in_strips = position as u32..walk.strip_end;
                pieces[walk.piece] = Piece { in_strips, tail: None, end_row: rows[lane] };
                walks[lane] = start_walk(&mut rows[lane], position);
                all_busy &= walks[lane].is_some();
            }
            position += strip;
        }
    }

    let mut tails = vec![Vec::new(); LANES];
    let mut unfinished: Vec<_> = (0..LANES).filter_map(|lane| Some((lane, walks[lane]?))).collect();
    while !unfinished.is_empty() {
        unfinished.retain(|&(lane, walk)| {
            let (byte, row) = links.step_back(rows[lane]);
            tails[lane].push(byte);
            rows[lane] = row;
            if marks.contains(row) {
                let in_strips = (lane * strip + offset) as u32..walk.strip_end;
                pieces[walk.piece] = Piece { in_strips, tail: Some(lane as u8), end_row: row };
            }
            !marks.contains(row)
        });
    }
    tails.iter_mut().for_each(|tail| tail.reverse());
    (pieces, tails)
}
