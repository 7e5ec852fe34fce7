//! Many walks at once from a single stored row.
//!
//! Some rows are marked, by taking their links away. A walk starts at a mark and ends at the next
//! mark that it meets, wherever in the text that piece lies. Following the pieces from the stored
//! row, itself a mark, puts them in order.
//!
//! The pieces are collected where the column was, and joined where the links were.

use std::ops::Range;

use crate::links::{Links, NO_LINK, TILE_STEPS, Tile, Walker};

/// Enough walks to keep the last cache busy, and enough for main memory.
const NEAR_LANES: usize = 64;
const FAR_LANES: usize = 128;

/// The text from one mark back to the next.
struct Piece {
    row: u32,
    /// The word that the mark took the place of.
    word: u32,
    lane: u8,
    in_strip: Range<u32>,
    /// Whether the lane's tail comes before those bytes.
    has_tail: bool,
    /// The piece whose mark ended this one.
    next: u32,
}

/// The text of one cycle of the links, in pieces.
pub(crate) struct Cycle<'a> {
    pieces: Vec<Piece>,
    last: u32,
    strips: Vec<&'a mut [u8]>,
    tails: Vec<Vec<u8>>,
}

impl<'a> Cycle<'a> {
    /// Walks the cycle through `row`. `space` is as long as the links; `spare` is grown to hold
    /// the few strips that do not fit there.
    pub(crate) fn walk(
        links: &mut Links,
        row: u32,
        space: &'a mut [u8],
        spare: &'a mut Vec<u8>,
    ) -> Self {
        // Each piece has a cost, and so has waiting for the last few; a square root balances them.
        let spacing_bits = space.len().ilog2() / 2;
        let mut pieces = mark(links.words, row, spacing_bits);
        let mut strips;
        let tails = if links.are_near() {
            strips = cut_strips(space, spare, NEAR_LANES);
            Walks::<true, NEAR_LANES>::new(links, &mut pieces, spacing_bits).run(&mut strips)
        } else {
            strips = cut_strips(space, spare, FAR_LANES);
            Walks::<false, FAR_LANES>::new(links, &mut pieces, spacing_bits).run(&mut strips)
        };
        pieces.iter().for_each(|piece| links.words[piece.row as usize] = piece.word);
        Self { pieces, last: row >> spacing_bits, strips, tails }
    }

    pub(crate) fn len(&self) -> usize {
        self.parts_backwards().map(<[u8]>::len).sum()
    }

    /// Writes the text to `text`, which has its length.
    pub(crate) fn join(self, text: &mut [u8]) {
        let mut start = text.len();
        for part in self.parts_backwards() {
            start -= part.len();
            text[start..][..part.len()].copy_from_slice(part);
        }
    }

    fn parts_backwards(&self) -> impl Iterator<Item = &[u8]> {
        let piece = |index: u32| &self.pieces[index as usize];
        let before = move |after: &&Piece| (after.next != self.last).then(|| piece(after.next));
        std::iter::successors(Some(piece(self.last)), before).flat_map(|piece| {
            let (lane, Range { start, end }) = (usize::from(piece.lane), piece.in_strip.clone());
            let body = &self.strips[lane][start as usize..end as usize];
            std::iter::once(body).chain(piece.has_tail.then(|| &self.tails[lane][..]))
        })
    }
}

/// Marks `stored` and one row in each of the other stretches of rows. Which one is scrambled, so
/// that the marks do not fall into step with a block of many near-copies.
fn mark(words: &mut [u32], stored: u32, spacing_bits: u32) -> Vec<Piece> {
    let mark_stretch = |(index, words): (u32, &mut [u32])| {
        let first = index << spacing_bits;
        let scrambled = index.wrapping_mul(0x9e37_79b9);
        let scrambled = (scrambled ^ scrambled >> 15).wrapping_mul(0x85eb_ca6b);
        let chosen = ((u64::from(scrambled) * words.len() as u64) >> 32) as u32;
        let offset = if stored >> spacing_bits == index { stored - first } else { chosen };
        let word = std::mem::replace(&mut words[offset as usize], NO_LINK);
        Piece { row: first + offset, word, lane: 0, in_strip: 0..0, has_tail: false, next: 0 }
    };
    (0..).zip(words.chunks_mut(1 << spacing_bits)).map(mark_stretch).collect()
}

/// Room for a lane's share of the steps, and for the round in which work runs out.
fn strip_len(length: usize, lanes: usize) -> usize {
    (length / lanes + 1).next_multiple_of(TILE_STEPS)
}

fn cut_strips<'a>(space: &'a mut [u8], spare: &'a mut Vec<u8>, lanes: usize) -> Vec<&'a mut [u8]> {
    let strip = strip_len(space.len(), lanes);
    spare.resize((lanes - space.len() / strip) * strip, 0);
    space.chunks_exact_mut(strip).chain(spare.chunks_exact_mut(strip)).collect()
}

/// Lanes, each of which walks one piece after another and fills its own strip backwards.
struct Walks<'a, const NEAR: bool, const LANES: usize> {
    links: Walker<'a, NEAR>,
    pieces: &'a mut [Piece],
    spacing_bits: u32,
    waiting: Range<usize>,
    walking: [Option<usize>; LANES],
    all_busy: bool,
    /// Where in its strip each lane's tile belongs.
    offset: usize,
}

impl<'a, const NEAR: bool, const LANES: usize> Walks<'a, NEAR, LANES> {
    fn new(links: &'a Links, pieces: &'a mut [Piece], spacing_bits: u32) -> Self {
        Self {
            links: links.walker(),
            waiting: 0..pieces.len(),
            pieces,
            spacing_bits,
            walking: [None; LANES],
            all_busy: true,
            offset: strip_len(links.words.len(), LANES) - TILE_STEPS,
        }
    }

    /// Walks in step for as long as every lane has work. Returns the tails of the pieces that were
    /// then unfinished.
    fn run(mut self, strips: &mut [&mut [u8]]) -> Vec<Vec<u8>> {
        let mut tiles = [[0; _]; LANES];
        let mut rows = [0; LANES];
        let mut step = TILE_STEPS - 1;
        for lane in 0..LANES {
            (tiles[lane][step], rows[lane]) = self.start(lane, step);
        }
        loop {
            step = self.walk_tiles(&mut rows, &mut tiles, step);
            for (strip, tile) in strips.iter_mut().zip(&tiles) {
                strip[self.offset..][..TILE_STEPS].copy_from_slice(&tile[..TILE_STEPS]);
            }
            if !self.all_busy {
                return self.walk_tails(rows, step);
            }
            (self.offset, step) = (self.offset - TILE_STEPS, TILE_STEPS);
        }
    }

    /// Fills the tiles backwards from before `step`, and returns the last step taken.
    #[inline(never)]
    fn walk_tiles(
        &mut self,
        rows: &mut [u32; LANES],
        tiles: &mut [Tile; LANES],
        step: usize,
    ) -> usize {
        let (links, mut step) = (self.links, step.min(TILE_STEPS));
        while step > 0 && self.all_busy {
            step -= 1;
            let batches = rows.as_chunks_mut::<4>().0.iter_mut().zip(tiles.as_chunks_mut::<4>().0);
            for (batch, (rows, tiles)) in batches.enumerate() {
                for index in 0..4 {
                    let row = rows[index];
                    let word = links.words[row as usize];
                    (tiles[index][step], rows[index]) = if word == NO_LINK {
                        self.change_piece(batch * 4 + index, step, row)
                    } else {
                        links.follow(row, word)
                    };
                }
            }
        }
        step
    }

    #[cold]
    #[inline(never)]
    fn change_piece(&mut self, lane: usize, step: usize, row: u32) -> (u8, u32) {
        self.finish(lane, step + 1, row);
        self.start(lane, step)
    }

    /// Takes the first step of a waiting piece.
    fn start(&mut self, lane: usize, step: usize) -> (u8, u32) {
        self.walking[lane] = self.waiting.next();
        let Some(index) = self.walking[lane] else {
            self.all_busy = false;
            return (0, 0);
        };
        let piece = &mut self.pieces[index];
        (piece.lane, piece.in_strip.end) = (lane as u8, (self.offset + step + 1) as u32);
        self.links.follow(piece.row, piece.word)
    }

    /// Ends the lane's piece at the mark in `row`. Its bytes in the strip begin at `step`.
    fn finish(&mut self, lane: usize, step: usize, row: u32) -> &mut Piece {
        let piece = &mut self.pieces[self.walking[lane].expect("the lane is walking")];
        (piece.in_strip.start, piece.next) =
            ((self.offset + step) as u32, row >> self.spacing_bits);
        piece
    }

    /// The last pieces grow tails of their own, since their lengths have no useful bound.
    fn walk_tails(mut self, mut rows: [u32; LANES], step: usize) -> Vec<Vec<u8>> {
        let mut tails = vec![Vec::new(); LANES];
        let mut lanes: Vec<_> = (0..LANES).filter(|&lane| self.walking[lane].is_some()).collect();
        while !lanes.is_empty() {
            let mut index = 0;
            while let Some(&lane) = lanes.get(index) {
                let row = rows[lane];
                let word = self.links.words[row as usize];
                if word == NO_LINK {
                    self.finish(lane, step, row).has_tail = true;
                    tails[lane].reverse();
                    lanes.swap_remove(index);
                } else {
                    let (byte, previous) = self.links.follow(row, word);
                    tails[lane].push(byte);
                    rows[lane] = previous;
                    index += 1;
                }
            }
        }
        tails
    }
}
