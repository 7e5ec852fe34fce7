//! Codes a level's bits as sixteen equal stretches in parallel, one in each lane of a vector.
//!
//! A bit's context is how far its byte lies, in the column, from the bytes of the neighbouring
//! bits. The decoder knows that before it decodes the level, because the *positions* of the bytes
//! are partitioned down the tree just as the bytes would be. The low byte of each position is
//! enough.
//!
//! Each step depends on the one before, which leaves a processor half idle. So where a register has
//! 32 lanes, two segments are coded at once, each in its own half. The output is the same either
//! way.

use codec::Result;
use simd::machine::prefetch;
use simd::{Path, Shape, Simd, Vector};

use super::bits::Bits;
use super::buffers::Buffers;
use super::model::{Model, State};
use super::parameters::{CLASSES, NEXT_IS_ADJACENT};
use super::portable::PortableModel;
use super::ranges::{Coders, LANES, Ranges, STEPS, Stream, TileCoders};

/// The state of a segment's coding, from which it can resume at any tile.
pub(super) struct Lanes<'a, T> {
    state: State,
    pub(super) ranges: Ranges,
    pub(super) stream: T,
    pub(super) positions: &'a mut Buffers,
    /// Whether each bit of the level differs from the one before. A decoder starts with zeros.
    pub(super) changes: Bits,
    /// The tiles of the level, and how many of them are coded.
    tiles: usize,
    done: usize,
}

impl<'a, T: Stream> Lanes<'a, T> {
    pub(super) fn new(ranges: Ranges, stream: T, positions: &'a mut Buffers) -> Self {
        let (state, changes) = (State::FIRST, Bits::default());
        Self { state, ranges, stream, positions, changes, tiles: 0, done: 0 }
    }

    /// Starts a level. `positions` must already hold that level's positions.
    pub(super) fn begin(&mut self, changes: Bits) {
        (self.tiles, self.done) = (changes.len().div_ceil(Bits::TILE), 0);
        // The padding looks like one long run, which costs next to nothing.
        self.positions.fill_positions(changes.len()..self.tiles * Bits::TILE + 1);
        self.changes = changes;
    }

    pub(super) fn tiles_left(&self) -> usize {
        self.tiles - self.done
    }

    /// The positions of a lane's bits in the next tile, with the one before and the one after.
    #[inline(always)]
    fn positions_in(&self, lane: usize) -> &[u8; STEPS + 2] {
        let (positions, start) =
            (self.positions.with_first(), (lane * self.tiles + self.done) * STEPS);
        prefetch(positions, start + 128);
        positions[start..].first_chunk().expect("the level is padded")
    }

    #[inline(always)]
    fn read_tile(&mut self) -> [u16; LANES] {
        let (words, mut tile) = (self.changes.pieces(), [0; LANES]);
        if !T::IS_DECODING {
            for (lane, word) in tile.iter_mut().enumerate() {
                *word = u16::from_le_bytes(words[lane * self.tiles + self.done]);
            }
        }
        tile
    }

    #[inline(always)]
    fn finish_tile(&mut self, tile: [u16; LANES], digits: usize) -> Result<()> {
        let words = self.changes.pieces();
        if T::IS_DECODING {
            for (lane, word) in tile.into_iter().enumerate() {
                words[lane * self.tiles + self.done] = word.to_le_bytes();
            }
        }
        self.done += 1;
        self.stream.advance(digits)
    }
}

/// How many segments [`code`] takes at once on this path.
pub(super) fn segments_at_once(path: Path) -> usize {
    fn on<S: Simd>(_: S) -> usize {
        if S::IS_WIDEST { 2 } else { 1 }
    }
    simd::dispatch!(path, |simd| on(simd))
}

/// Codes until one of the segments reaches the end of its level. `second` is only coded if the path
/// has room for two segments.
pub(super) fn code<'a, T: Stream>(
    path: Path,
    first: &mut Lanes<'a, T>,
    second: Option<&mut Lanes<'a, T>>,
) -> Result<()> {
    fn on<'a, S: Simd, T: Stream>(
        simd: S,
        first: &mut Lanes<'a, T>,
        second: Option<&mut Lanes<'a, T>>,
    ) -> Result<()> {
        if S::IS_PORTABLE {
            code_portably(simd, first)
        } else if S::IS_WIDEST
            && let Some(second) = second
        {
            simd.enable(
                #[inline(always)]
                || code_in_vectors::<S, T, 2, 32, 16>(simd, [first, second]),
            )
        } else {
            simd.enable(
                #[inline(always)]
                || code_in_vectors::<S, T, 1, 16, 8>(simd, [first]),
            )
        }
    }
    simd::dispatch!(path, |simd| on(simd, first, second))
}

/// Codes `K` segments in `N` lanes. `H` is `N / 2`.
#[inline(always)]
fn code_in_vectors<S: Simd, T: Stream, const K: usize, const N: usize, const H: usize>(
    simd: S,
    mut segments: [&mut Lanes<T>; K],
) -> Result<()>
where
    [u8; N]: Shape,
    [u16; N]: Shape,
    [u32; H]: Shape,
{
    let mut model = Model::<S, N>::load(simd, segments.each_ref().map(|it| &it.state));
    let mut coders = Coders::<S, H>::load(simd, segments.each_ref().map(|it| &it.ranges));
    for _ in 0..segments.iter().map(|it| it.tiles_left()).min().unwrap_or(0) {
        let mut rows = [simd.splat(0); LANES];
        for (lane, row) in rows.iter_mut().enumerate() {
            let mut around = [&[0; STEPS + 2]; K];
            for (around, segment) in around.iter_mut().zip(&segments) {
                *around = segment.positions_in(lane);
            }
            *row = distances(simd, around);
        }
        let mut known = [simd.splat::<u16, LANES>(0); K];
        for (known, segment) in known.iter_mut().zip(&mut segments) {
            *known = simd.load::<u16, LANES>(segment.read_tile());
        }
        let windows = segments.each_mut().map(
            #[inline(always)]
            |it| it.stream.window(),
        );
        let mut tile = TileCoders::<S, T, K, H> { coders, windows, digits: [0; K] };
        let coded = model.code_tile(simd, &mut tile, rows, simd.join::<u16, K, LANES, N>(known));
        let digits;
        (coders, digits) = tile.finish();
        let coded = coded.split::<K, LANES>(simd);
        for (index, segment) in segments.iter_mut().enumerate() {
            segment.finish_tile(coded[index].to_array(), digits[index])?;
        }
    }
    model.store(simd, segments.each_mut().map(|it| &mut it.state));
    coders.store(simd, segments.each_mut().map(|it| &mut it.ranges));
    Ok(())
}

fn code_portably<T: Stream>(simd: impl Simd, segment: &mut Lanes<T>) -> Result<()> {
    let mut model = PortableModel::new(segment.state);
    for _ in 0..segment.tiles_left() {
        let rows =
            std::array::from_fn(|lane| distances(simd, [segment.positions_in(lane)]).to_array());
        let (known, mut digits) = (segment.read_tile(), 0);
        let coded = {
            let mut window = segment.stream.window();
            model.code_tile(rows, known, |probabilities, mask| {
                T::code_portably(
                    &mut segment.ranges,
                    &mut window,
                    &mut digits,
                    probabilities,
                    mask,
                );
            })
        };
        segment.finish_tile(coded, digits)?;
    }
    segment.state = model.state;
    Ok(())
}

/// The distance contexts of all positions but the first and the last, for `K` segments.
#[inline(always)]
fn distances<S: Simd, const K: usize, const N: usize>(
    simd: S,
    positions: [&[u8; STEPS + 2]; K],
) -> Vector<S, u8, N>
where
    [u8; N]: Shape,
{
    let mut shifted = [simd.splat::<u8, N>(0); 3];
    for (start, vector) in shifted.iter_mut().enumerate() {
        let mut parts = [simd.splat::<u8, STEPS>(0); K];
        for (part, positions) in parts.iter_mut().zip(positions) {
            *part = simd.load::<u8, STEPS>(*positions[start..].first_chunk().expect("they fit"));
        }
        *vector = simd.join::<u8, K, STEPS, N>(parts);
    }
    let [before, own, after] = shifted;
    let skipped = own.wrapping_sub(before).wrapping_sub(simd.splat(1)).min(simd.splat(15));
    let class = simd.join::<u8, K, 16, N>([simd.load::<u8, 16>(CLASSES); K]).shuffle(skipped);
    let next_is_adjacent = after.wrapping_sub(own).equal(simd.splat(1));
    class | next_is_adjacent & simd.splat(NEXT_IS_ADJACENT)
}
