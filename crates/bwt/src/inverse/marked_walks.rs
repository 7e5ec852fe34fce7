//! Many walks at once from a single stored row: list ranking by sublists (Helman and JáJá, 1999).
//!
//! Some rows are *marked*, by replacing their links. A walk starts at one mark and ends at the next
//! mark that it meets. That yields a *piece* of the text, whose position is not yet known. The
//! stored row is a mark too, so following the pieces from there puts them in order.
//!
//! Each thread advances several *lanes* in lockstep, and a lane walks one piece after another. The
//! bytes go into *tiles*, which reuse the memory of the column. Invariant: until pieces or tiles
//! run out, every lane of a thread has taken the same number of steps, so a lane and a step number
//! locate any byte.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use blocks::Pool;

use super::links::{Links, Table, Walker};
use crate::sharing;

/// An odd number of cache lines, so that the lanes do not compete for one cache set.
const TILE_STEPS: usize = 5 * 64;

/// Each lane fills its line of a tile backwards.
type Tile<const LANES: usize> = [[u8; TILE_STEPS]; LANES];

/// A marked row, and the link word that the mark replaced.
type Mark<T> = (u32, <T as Table>::Word);

/// The text from one mark back to the next.
#[derive(Clone, Copy, Default)]
struct Piece {
    mark: u32,
    /// The mark that ended it.
    next: u32,
    thread: u8,
    lane: u8,
    first_step: u32,
    length: u32,
}

/// The bytes that one thread's lanes have produced.
struct Trail<'a, const LANES: usize> {
    tiles: Vec<&'a mut Tile<LANES>>,
    /// The steps that all lanes took together. Each lane's later bytes are in its tail, forwards.
    steps: usize,
    tails: [Vec<u8>; LANES],
}

/// The text of one cycle of the links, in pieces.
pub(super) struct Cycle<'a, const LANES: usize> {
    /// From the end of the text to its beginning.
    pieces: Vec<Piece>,
    trails: Vec<Trail<'a, LANES>>,
}

impl<'a, const LANES: usize> Cycle<'a, LANES> {
    /// Walks the cycle through `row`. `space` has one byte for each link. The marked links are
    /// restored only if the cycle does not cover all rows.
    pub(super) fn walk<T: Table>(
        pool: &Pool,
        links: &mut Links<T>,
        row: u32,
        space: &'a mut [u8],
    ) -> Self {
        let threads = sharing::parts(pool, space.len());
        // Many pieces cost overhead, and long ones leave lanes idle at the end. A spacing near the
        // square root balances the two.
        let spacing_bits = (space.len() / threads).ilog2().saturating_sub(1) / 2;
        let marks = mark::<T>(pool, links.words, row, spacing_bits);
        let tiles = space.as_chunks_mut().0.as_chunks_mut().0.iter_mut();
        let supply =
            Supply { marks: &marks, spacing_bits, taken: AtomicUsize::new(0), tiles: tiles.into() };
        let walks =
            pool.map(0..threads, |thread| Walks::run(links.walker(), &supply, thread as u8));

        let mut by_mark = vec![Piece::default(); marks.len()];
        let (found, trails): (Vec<_>, _) = walks.into_iter().unzip();
        found.iter().flatten().for_each(|piece| by_mark[piece.mark as usize] = *piece);
        let last = row >> spacing_bits;
        let before = |after: &Piece| (after.next != last).then(|| by_mark[after.next as usize]);
        let pieces = std::iter::successors(Some(by_mark[last as usize]), before).collect();
        let cycle = Self { pieces, trails };
        if cycle.len() < links.words.len() {
            marks.iter().for_each(|&(row, word)| links.words[row as usize] = word);
        }
        cycle
    }

    pub(super) fn len(&self) -> usize {
        self.pieces.iter().map(|piece| piece.length as usize).sum()
    }

    /// Writes the text to `text`, which has its length.
    pub(super) fn join(self, pool: &Pool, mut text: &mut [u8]) {
        let share = self.pieces.len().div_ceil(text.len().div_ceil(sharing::CHUNK));
        let shares = self.pieces.chunks(share).map(|pieces| {
            let length: usize = pieces.iter().map(|piece| piece.length as usize).sum();
            (pieces, split_off_end(&mut text, length))
        });
        pool.for_each(shares, |_, (pieces, mut text)| {
            for piece in pieces {
                let trail = &self.trails[usize::from(piece.thread)];
                trail.copy(piece, split_off_end(&mut text, piece.length as usize));
            }
        });
    }
}

fn split_off_end<'a>(text: &mut &'a mut [u8], length: usize) -> &'a mut [u8] {
    let start = text.len() - length;
    text.split_off_mut(start..).unwrap_or_default()
}

impl<const LANES: usize> Trail<'_, LANES> {
    fn copy(&self, piece: &Piece, mut text: &mut [u8]) {
        let (lane, mut step) = (usize::from(piece.lane), piece.first_step as usize);
        while step < self.steps && !text.is_empty() {
            let end = TILE_STEPS - step % TILE_STEPS;
            let length = end.min(text.len()).min(self.steps - step);
            let bytes = &self.tiles[step / TILE_STEPS][lane][end - length..end];
            split_off_end(&mut text, length).copy_from_slice(bytes);
            step += length;
        }
        let tail = &self.tails[lane][step.saturating_sub(self.steps)..];
        text.iter_mut().rev().zip(tail).for_each(|(byte, &met)| *byte = met);
    }
}

/// Marks the row `stored`, and one row in each of the other stretches of rows. That row is chosen
/// by a hash, so that the marks do not line up with the period of a block of many near-copies.
fn mark<T: Table>(
    pool: &Pool,
    words: &mut [T::Word],
    stored: u32,
    spacing_bits: u32,
) -> Vec<Mark<T>> {
    let mark_stretch = |(index, words): (u32, &mut [T::Word])| {
        let first = index << spacing_bits;
        let scrambled = index.wrapping_mul(0x9e37_79b9);
        let scrambled = (scrambled ^ scrambled >> 15).wrapping_mul(0x85eb_ca6b);
        let chosen = ((u64::from(scrambled) * words.len() as u64) >> 32) as u32;
        let offset = if stored >> spacing_bits == index { stored - first } else { chosen };
        (first + offset, std::mem::replace(&mut words[offset as usize], T::MARKED))
    };
    const SHARE: u32 = 1024;
    let shares =
        (0..).step_by(SHARE as usize).zip(words.chunks_mut((SHARE as usize) << spacing_bits));
    let marks = pool.map(shares, |(first, words)| {
        (first..).zip(words.chunks_mut(1 << spacing_bits)).map(mark_stretch).collect::<Vec<_>>()
    });
    marks.concat()
}

/// The marks and the tiles that all threads take from.
struct Supply<'a, 'space, T: Table, const LANES: usize> {
    marks: &'a [Mark<T>],
    spacing_bits: u32,
    taken: AtomicUsize,
    tiles: Mutex<std::slice::IterMut<'space, Tile<LANES>>>,
}

/// The lanes of one thread.
struct Walks<'a, 'space, T: Table, const LANES: usize> {
    links: Walker<'a, T>,
    supply: &'a Supply<'a, 'space, T, LANES>,
    /// Each lane's piece, with no length yet. A lane without one has nothing more to do.
    walking: [Option<Piece>; LANES],
    all_busy: bool,
    finished: Vec<Piece>,
    thread: u8,
}

impl<'a, 'space, T: Table, const LANES: usize> Walks<'a, 'space, T, LANES> {
    fn run(
        links: Walker<'a, T>,
        supply: &'a Supply<'a, 'space, T, LANES>,
        thread: u8,
    ) -> (Vec<Piece>, Trail<'space, LANES>) {
        let finished = Vec::new();
        let mut walks =
            Self { links, supply, walking: [None; _], all_busy: true, finished, thread };
        let mut trail = Trail { tiles: Vec::new(), steps: 0, tails: [const { Vec::new() }; _] };
        // A lane takes a new piece when it is on a mark, so all lanes start on one.
        let mut rows = [supply.marks[0].0; LANES];
        while walks.all_busy
            && let Some(tile) = sharing::take(&supply.tiles)
        {
            trail.steps += walks.fill_tile(&mut rows, tile, trail.steps);
            trail.tiles.push(tile);
        }
        walks.grow_tails(rows, &mut trail);
        (walks.finished, trail)
    }

    /// Steps until the tile is full or a lane is idle, and counts the steps.
    #[inline(never)]
    fn fill_tile(
        &mut self,
        rows: &mut [u32; LANES],
        tile: &mut Tile<LANES>,
        earlier: usize,
    ) -> usize {
        let links = self.links;
        for step in 0..TILE_STEPS {
            let batches = rows.as_chunks_mut::<4>().0.iter_mut().zip(tile.as_chunks_mut::<4>().0);
            for (batch, (rows, lines)) in batches.enumerate() {
                for index in 0..4 {
                    let row = rows[index];
                    let word = links.words[row as usize];
                    (lines[index][TILE_STEPS - 1 - step], rows[index]) = if word == T::MARKED {
                        self.change_piece(batch * 4 + index, earlier + step, row)
                    } else {
                        links.follow(row, word)
                    };
                }
            }
            if !self.all_busy {
                return step + 1;
            }
        }
        TILE_STEPS
    }

    /// Finishes the last pieces in growable buffers, since their lengths have no useful bound.
    fn grow_tails(&mut self, mut rows: [u32; LANES], trail: &mut Trail<LANES>) {
        let has_work = |&lane: &usize| self.all_busy || self.walking[lane].is_some();
        let mut lanes: Vec<_> = (0..LANES).filter(has_work).collect();
        let mut step = trail.steps;
        while !lanes.is_empty() {
            lanes.retain(|&lane| {
                let (byte, row) = match self.links.words[rows[lane] as usize] {
                    word if word == T::MARKED => self.change_piece(lane, step, rows[lane]),
                    word => self.links.follow(rows[lane], word),
                };
                trail.tails[lane].push(byte);
                rows[lane] = row;
                self.walking[lane].is_some()
            });
            step += 1;
        }
    }

    /// Ends the lane's piece at the mark in `row`, and takes the first step of another.
    #[cold]
    #[inline(never)]
    fn change_piece(&mut self, lane: usize, step: usize, row: u32) -> (u8, u32) {
        if let Some(piece) = self.walking[lane].take() {
            let (next, length) = (row >> self.supply.spacing_bits, step as u32 - piece.first_step);
            self.finished.push(Piece { next, length, ..piece });
        }
        let mark = self.supply.taken.fetch_add(1, Relaxed);
        let Some(&(row, word)) = self.supply.marks.get(mark) else {
            self.all_busy = false;
            return (0, row);
        };
        let (mark, lane_number, first_step) = (mark as u32, lane as u8, step as u32);
        self.walking[lane] = Some(Piece {
            mark,
            next: 0,
            thread: self.thread,
            lane: lane_number,
            first_step,
            length: 0,
        });
        self.links.follow(row, word)
    }
}
