//! Sixteen binary range coders in vector lanes, which share one stream of 16-bit digits.
//!
//! The stream holds the digits in the order in which a decoder's lanes ask for them, as in Giesen's
//! interleaved entropy coders (2014). In each step the even lanes go first, and then the odd ones.
//!
//! Invariant: after renormalising, `2^15 <= range < 2^31`, whatever the input.

use codec::Result;
use simd::{Shape, Simd, Vector};

use super::bits::Bits;

pub(super) const LANES: usize = 16;
/// The number of steps that are prepared at once. Sixteen bytes for each of sixteen lanes make a
/// square matrix, which is quick to transpose.
pub(super) const STEPS: usize = Bits::TILE / LANES;
/// The bits of a probability. In the smallest range, one unit of probability is then still eight
/// values wide.
pub(super) const PRECISION: u32 = 12;
pub(super) const MIN_RANGE: u32 = 1 << 15;
/// The most digits that one tile can need, plus one vector of slack.
pub(super) const TILE_DIGITS: usize = Bits::TILE + 8;

/// The range coders of one segment, the even lanes first.
pub(super) struct Ranges {
    pub(super) sizes: [u32; LANES],
    /// An encoder keeps the low end of each range here, less what it has logged. A decoder keeps
    /// the coded value less the low end.
    pub(super) values: [u32; LANES],
}

impl Ranges {
    pub(super) fn new(values: [u32; LANES]) -> Self {
        Self { sizes: [(1 << 31) - 1; _], values }
    }

    /// The coders that need a digit, as a set of bits.
    #[inline(always)]
    pub(super) fn needing_digit(&self) -> u32 {
        let bit = |coder: usize| {
            let is_short = self.sizes[coder].cast_signed() < MIN_RANGE.cast_signed();
            u32::from(is_short).wrapping_neg() & 1 << coder
        };
        (0..LANES).fold(0, |set, coder| set | bit(coder))
    }
}

/// The encoding or the decoding side of the range coders: where their digits go to, or come from.
pub(super) trait Stream {
    const IS_DECODING: bool;

    /// Room for the digits of one tile.
    type Window<'a>
    where
        Self: 'a;

    fn window(&mut self) -> Self::Window<'_>;

    /// Moves past the digits that a tile has used.
    fn advance(&mut self, digits: usize) -> Result<()>;

    /// Codes a bit in each lane of `half`. A lane whose bit is set takes the part `split` at the
    /// bottom of its range. Returns the mask of those lanes, which an encoder is given as `bits`.
    fn code<S: Simd, const H: usize>(
        simd: S,
        half: &mut Half<S, H>,
        split: Vector<S, u32, H>,
        bits: Vector<S, u32, H>,
    ) -> Vector<S, u32, H>
    where
        [u32; H]: Shape;

    /// Writes or reads a digit for each lane that `is_short`, and returns the lanes' new values.
    /// The lanes are the even or the odd ones of `K` segments, as `parity` says.
    fn pass_digits<'w, S: Simd, const K: usize, const H: usize>(
        simd: S,
        values: Vector<S, u32, H>,
        is_short: Vector<S, u32, H>,
        parity: usize,
        windows: &mut [Self::Window<'w>; K],
        digits: &mut [usize; K],
    ) -> Vector<S, u32, H>
    where
        Self: 'w,
        [u32; H]: Shape;

    /// The portable implementation of a whole step: it codes a bit in each lane and renormalises.
    /// The arrays have the even lanes first.
    fn code_portably<'w>(
        ranges: &mut Ranges,
        window: &mut Self::Window<'w>,
        digits: &mut usize,
        probabilities: &[u16; LANES],
        mask: &mut [u16; LANES],
    ) where
        Self: 'w;
}

/// The [`Ranges`] of the even or the odd lanes, eight for each segment.
#[derive(Clone, Copy)]
pub(super) struct Half<S: Simd, const H: usize>
where
    [u32; H]: Shape,
{
    sizes: Vector<S, u32, H>,
    pub(super) values: Vector<S, u32, H>,
}

/// The [`Ranges`] of one or two segments, in vectors.
#[derive(Clone, Copy)]
pub(super) struct Coders<S: Simd, const H: usize>([Half<S, H>; 2])
where
    [u32; H]: Shape;

impl<S: Simd, const H: usize> Coders<S, H>
where
    [u32; H]: Shape,
{
    #[inline(always)]
    pub(super) fn load<const K: usize>(simd: S, ranges: [&Ranges; K]) -> Self {
        let mut halves = [Half { sizes: simd.splat(0), values: simd.splat(0) }; 2];
        for (parity, half) in halves.iter_mut().enumerate() {
            let [mut sizes, mut values] = [[simd.splat::<u32, 8>(0); K]; 2];
            for (index, ranges) in ranges.iter().enumerate() {
                sizes[index] = simd.load::<u32, 8>(ranges.sizes.as_chunks().0[parity]);
                values[index] = simd.load::<u32, 8>(ranges.values.as_chunks().0[parity]);
            }
            *half = Half {
                sizes: simd.join::<u32, K, 8, H>(sizes),
                values: simd.join::<u32, K, 8, H>(values),
            };
        }
        Self(halves)
    }

    #[inline(always)]
    pub(super) fn store<const K: usize>(self, simd: S, mut ranges: [&mut Ranges; K]) {
        for (parity, half) in self.0.iter().enumerate() {
            let (sizes, values) = (half.sizes.split::<K, 8>(simd), half.values.split::<K, 8>(simd));
            for (index, ranges) in ranges.iter_mut().enumerate() {
                ranges.sizes.as_chunks_mut().0[parity] = sizes[index].to_array();
                ranges.values.as_chunks_mut().0[parity] = values[index].to_array();
            }
        }
    }
}

/// The coders of `K` segments during one tile.
pub(super) struct TileCoders<'a, S: Simd, T: Stream + 'a, const K: usize, const H: usize>
where
    [u32; H]: Shape,
{
    pub(super) coders: Coders<S, H>,
    pub(super) windows: [T::Window<'a>; K],
    /// How many digits of each window are used.
    pub(super) digits: [usize; K],
}

impl<S: Simd, T: Stream, const K: usize, const H: usize> TileCoders<'_, S, T, K, H>
where
    [u32; H]: Shape,
{
    /// Codes a mask whose lanes are set with the given `probability`, which is at most one half.
    #[inline(always)]
    pub(super) fn code<const N: usize>(
        &mut self,
        simd: S,
        probability: Vector<S, u16, N>,
        mask: Vector<S, u16, N>,
    ) -> Vector<S, u16, N>
    where
        [u16; N]: Shape,
    {
        let (probabilities, mut masks) = (probability.widen::<H>(simd), mask.widen::<H>(simd));
        for parity in 0..2 {
            let half = &mut self.coders.0[parity];
            let split = (half.sizes >> PRECISION).wrapping_mul(probabilities[parity]);
            masks[parity] = T::code(simd, half, split, masks[parity]);
            half.sizes = masks[parity].select(split, half.sizes.wrapping_sub(split));
        }
        Vector::narrow_masks(simd, masks)
    }

    /// Widens the ranges that have become short. It must come between any two calls of `code`.
    #[inline(always)]
    pub(super) fn renormalise(&mut self, simd: S) {
        for (parity, half) in self.coders.0.iter_mut().enumerate() {
            let is_short = simd.splat(MIN_RANGE).greater_signed(half.sizes);
            half.sizes = is_short.select(half.sizes << 16, half.sizes);
            half.values = T::pass_digits(
                simd,
                half.values,
                is_short,
                parity,
                &mut self.windows,
                &mut self.digits,
            );
        }
    }

    #[inline(always)]
    pub(super) fn finish(self) -> (Coders<S, H>, [usize; K]) {
        (self.coders, self.digits)
    }
}
