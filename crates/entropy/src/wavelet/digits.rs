//! The encoding and the decoding side of the lanes' range coders. A digit is a 16-bit unit of their
//! output.
//!
//! A decoder reads a digit as soon as a lane needs one. An encoder knows that digit only later, so
//! it logs each request, and at the end computes the digits from the last to the first. That pass
//! also propagates the carries.

use codec::{Error, Result};
use simd::{Shape, Simd, Vector};

use super::bits::Bits;
use super::ranges::{Half, LANES, MIN_RANGE, PRECISION, Ranges, Stream, TILE_DIGITS};

pub(super) struct Writer<'a> {
    /// For each requested digit, the top 17 bits of the range's low end, plus the index of the
    /// coder.
    log: &'a mut Vec<u32>,
    logged: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(log: &'a mut Vec<u32>) -> Self {
        Self { log, logged: 0 }
    }

    /// Writes each coder's first two digits, then those that were asked for.
    pub(super) fn finish(&self, ranges: &Ranges, output: &mut Vec<u8>) {
        let (mut values, start) = (ranges.values, output.len());
        output.resize(start + 4 * LANES + 2 * self.logged, 0);
        let (firsts, digits) = output[start..].split_at_mut(4 * LANES);
        for (digit, &entry) in
            digits.as_chunks_mut().0.iter_mut().zip(&self.log[..self.logged]).rev()
        {
            let value = &mut values[entry as usize % LANES];
            *digit = (*value as u16).to_le_bytes();
            *value = (*value >> 16) + (entry & !(MIN_RANGE - 1));
        }
        firsts.copy_from_slice(values.map(u32::to_le_bytes).as_flattened());
    }
}

/// The numbers of the coders of the even lanes, and of the odd ones.
static NUMBERS: [[u32; 8]; 2] = [[0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10, 11, 12, 13, 14, 15]];

/// The part of the log that one tile can fill.
pub(super) struct Log<'a> {
    entries: &'a mut [u32; TILE_DIGITS],
    numbers: &'static [[u32; 8]; 2],
}

impl Stream for Writer<'_> {
    const IS_DECODING: bool = false;

    type Window<'a>
        = Log<'a>
    where
        Self: 'a;

    #[inline(always)]
    fn window(&mut self) -> Self::Window<'_> {
        if self.log.len() < self.logged + TILE_DIGITS {
            std::hint::cold_path();
            self.log.resize(self.logged + 8 * TILE_DIGITS, 0);
        }
        let entries = self.log[self.logged..].first_chunk_mut().expect("the log has room");
        // If the compiler saw the constant, it would shuffle it separately from the rest of an
        // entry.
        Log { entries, numbers: std::hint::black_box(&NUMBERS) }
    }

    #[inline(always)]
    fn advance(&mut self, digits: usize) -> Result<()> {
        self.logged += digits;
        Ok(())
    }

    #[inline(always)]
    fn code<S: Simd, const H: usize>(
        simd: S,
        half: &mut Half<S, H>,
        split: Vector<S, u32, H>,
        bits: Vector<S, u32, H>,
    ) -> Vector<S, u32, H>
    where
        [u32; H]: Shape,
    {
        let is_set = bits.greater_signed(simd.splat(0));
        half.values = half.values.wrapping_add(split.and_not(is_set));
        is_set
    }

    #[inline(always)]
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
        [u32; H]: Shape,
    {
        let (kept, short) = (values & simd.splat(MIN_RANGE - 1), is_short.bitmask());
        let numbers = simd.load::<u32, 8>(windows[0].numbers[parity]);
        let entries = (values ^ kept | simd.join::<u32, K, 8, H>([numbers; K])).split::<K, 8>(simd);
        for index in 0..K {
            let chosen = (short >> (8 * index)) as u8;
            let room = windows[index].entries[digits[index] % Bits::TILE..].first_chunk_mut();
            entries[index].compress(chosen, room.expect("the window has a vector to spare"));
            digits[index] += chosen.count_ones() as usize;
        }
        is_short.select(kept << 16, values)
    }

    #[inline(never)]
    fn code_portably<'w>(
        ranges: &mut Ranges,
        window: &mut Self::Window<'w>,
        digits: &mut usize,
        probabilities: &[u16; LANES],
        mask: &mut [u16; LANES],
    ) where
        Self: 'w,
    {
        for coder in 0..LANES {
            let split = (ranges.sizes[coder] >> PRECISION) * u32::from(probabilities[coder]);
            let is_set = i32::from(mask[coder].cast_signed()).cast_unsigned();
            ranges.values[coder] += split & !is_set;
            ranges.sizes[coder] = split & is_set | (ranges.sizes[coder] - split) & !is_set;
        }
        let mut short = ranges.needing_digit();
        while short != 0 {
            let coder = short.trailing_zeros() as usize % LANES;
            short &= short - 1;
            let kept = ranges.values[coder] % MIN_RANGE;
            window.entries[*digits % Bits::TILE] = ranges.values[coder] - kept + coder as u32;
            (ranges.sizes[coder], ranges.values[coder]) = (ranges.sizes[coder] << 16, kept << 16);
            *digits += 1;
        }
    }
}

pub(super) struct Reader<'a> {
    unread: &'a [u8],
    /// A padded copy of the last digits, so that decoding a tile need not check for the end of the
    /// input.
    padded: [u8; 2 * TILE_DIGITS],
}

impl<'a> Reader<'a> {
    pub(super) fn new(stream: &'a [u8]) -> Result<(Ranges, Self)> {
        let (firsts, unread) =
            stream.split_at_checked(4 * LANES).ok_or_else(|| Error::truncated(crate::PART))?;
        let values = std::array::from_fn(|coder| u32::from_le_bytes(firsts.as_chunks().0[coder]));
        Ok((Ranges::new(values), Self { unread, padded: [0; _] }))
    }

    /// Checks that the stream ends where its last bit does. In a valid stream each coder's value
    /// then equals the low end of its range, so this detects nearly all damage.
    pub(super) fn finish(&self, ranges: &Ranges) -> Result<()> {
        if !self.unread.is_empty() || ranges.values != [0; LANES] {
            return Err(Error::corrupt("a coded column does not end with its last bit"));
        }
        Ok(())
    }
}

impl Stream for Reader<'_> {
    const IS_DECODING: bool = true;

    type Window<'a>
        = &'a [u8; 2 * TILE_DIGITS]
    where
        Self: 'a;

    #[inline(always)]
    fn window(&mut self) -> Self::Window<'_> {
        self.unread.first_chunk().unwrap_or_else(|| {
            self.padded[..self.unread.len()].copy_from_slice(self.unread);
            &self.padded
        })
    }

    #[inline(always)]
    fn advance(&mut self, digits: usize) -> Result<()> {
        self.unread.split_off(..2 * digits).map(drop).ok_or_else(|| Error::truncated(crate::PART))
    }

    #[inline(always)]
    fn code<S: Simd, const H: usize>(
        _simd: S,
        half: &mut Half<S, H>,
        split: Vector<S, u32, H>,
        _bits: Vector<S, u32, H>,
    ) -> Vector<S, u32, H>
    where
        [u32; H]: Shape,
    {
        let is_set = split.greater_signed(half.values);
        half.values = half.values.wrapping_sub(split.and_not(is_set));
        is_set
    }

    #[inline(always)]
    fn pass_digits<'w, S: Simd, const K: usize, const H: usize>(
        simd: S,
        values: Vector<S, u32, H>,
        is_short: Vector<S, u32, H>,
        _parity: usize,
        windows: &mut [Self::Window<'w>; K],
        digits: &mut [usize; K],
    ) -> Vector<S, u32, H>
    where
        Self: 'w,
        [u32; H]: Shape,
    {
        let (short, mut read) = (is_short.bitmask(), [simd.splat::<u32, 8>(0); K]);
        for index in 0..K {
            let chosen = (short >> (8 * index)) as u8;
            let next = windows[index][2 * (digits[index] % Bits::TILE)..].first_chunk();
            read[index] = simd.expand(chosen, *next.expect("the window has a vector to spare"));
            digits[index] += chosen.count_ones() as usize;
        }
        is_short.select(values << 16, values) | simd.join::<u32, K, 8, H>(read)
    }

    #[inline(never)]
    fn code_portably<'w>(
        ranges: &mut Ranges,
        window: &mut Self::Window<'w>,
        digits: &mut usize,
        probabilities: &[u16; LANES],
        mask: &mut [u16; LANES],
    ) where
        Self: 'w,
    {
        for coder in 0..LANES {
            let split = (ranges.sizes[coder] >> PRECISION) * u32::from(probabilities[coder]);
            let is_set =
                u32::from(ranges.values[coder].cast_signed() < split.cast_signed()).wrapping_neg();
            ranges.values[coder] -= split & !is_set;
            ranges.sizes[coder] = split & is_set | (ranges.sizes[coder] - split) & !is_set;
            mask[coder] = is_set as u16;
        }
        let mut short = ranges.needing_digit();
        while short != 0 {
            let coder = short.trailing_zeros() as usize % LANES;
            short &= short - 1;
            let digit = u16::from_le_bytes(window.as_chunks().0[*digits % Bits::TILE]);
            ranges.values[coder] = ranges.values[coder] << 16 | u32::from(digit);
            ranges.sizes[coder] <<= 16;
            *digits += 1;
        }
    }
}
