//! How samples are stored, and how they lie in the block.

use std::fmt;

/// The discriminants are stored in the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    Unsigned = 0,
    Signed = 1,
    /// IEEE 754 binary32.
    Float = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Format {
    pub(super) number: Number,
    /// In bytes, from 1 to 4.
    pub(super) size: u8,
    pub(super) is_big_endian: bool,
}

/// Codes sound, images and grids by linear prediction. It leaves nothing to sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinearPrediction {
    pub(super) format: Format,
    /// Bytes before the first sample.
    pub(super) skip: u8,
    /// The number of interleaved channels, from 1 to [`MOST_CHANNELS`].
    pub(super) channels: u8,
    /// The samples in a row, of all channels: at least [`SHORTEST_ROW`], or 0 if there are no rows.
    pub(super) row: u16,
}

pub(super) const MOST_CHANNELS: u8 = 4;
pub(super) const SHORTEST_ROW: u16 = 16;

impl Format {
    pub(super) fn size(self) -> usize {
        self.size.into()
    }

    /// `value` modulo the samples' range, as a signed number.
    #[inline(always)]
    pub(super) fn signed(self, value: i32) -> i32 {
        let spare = 32 - 8 * u32::from(self.size);
        value << spare >> spare
    }

    /// `value` modulo the samples' range, as a sample.
    #[inline(always)]
    pub(super) fn wrap(self, value: i32) -> i32 {
        let mask =
            if self.number == Number::Unsigned { u32::MAX >> (32 - 8 * self.size) } else { !0 };
        self.signed(value) & mask as i32
    }

    /// Replaces `samples` by those in `bytes`. Floats become integers in the same order.
    pub(super) fn load(self, bytes: &[u8], samples: &mut Vec<i32>) {
        samples.clear();
        match self.size {
            1 => self.load_sized::<1>(bytes, samples),
            2 => self.load_sized::<2>(bytes, samples),
            3 => self.load_sized::<3>(bytes, samples),
            _ => self.load_sized::<4>(bytes, samples),
        }
    }

    /// The samples in all of `pieces`, in ascending order.
    pub(super) fn load_sorted<'a>(self, pieces: impl Iterator<Item = &'a [u8]>) -> Vec<i32> {
        let (mut samples, mut piece_samples) = (Vec::new(), Vec::new());
        for piece in pieces {
            self.load(piece, &mut piece_samples);
            samples.append(&mut piece_samples);
        }
        samples.sort_unstable();
        samples
    }

    fn load_sized<const SIZE: usize>(self, bytes: &[u8], samples: &mut Vec<i32>) {
        samples.extend(bytes.as_chunks::<SIZE>().0.iter().map(|bytes| {
            let mut word = [0; 4];
            word[..SIZE].copy_from_slice(bytes);
            self.reorder(self.wrap(self.swap::<SIZE>(u32::from_le_bytes(word)) as i32))
        }));
    }

    pub(super) fn store(self, samples: &[i32], bytes: &mut [u8]) {
        match self.size {
            1 => self.store_sized::<1>(samples, bytes),
            2 => self.store_sized::<2>(samples, bytes),
            3 => self.store_sized::<3>(samples, bytes),
            _ => self.store_sized::<4>(samples, bytes),
        }
    }

    fn store_sized<const SIZE: usize>(self, samples: &[i32], bytes: &mut [u8]) {
        for (bytes, &sample) in bytes.as_chunks_mut::<SIZE>().0.iter_mut().zip(samples) {
            bytes.copy_from_slice(
                &self.swap::<SIZE>(self.reorder(sample) as u32).to_le_bytes()[..SIZE],
            );
        }
    }

    fn swap<const SIZE: usize>(self, word: u32) -> u32 {
        if self.is_big_endian { word.swap_bytes() >> (32 - 8 * SIZE) } else { word }
    }

    fn reorder(self, sample: i32) -> i32 {
        if self.number == Number::Float { order(sample) } else { sample }
    }
}

/// Turns a float's bits into an integer that grows with the float, and back.
#[inline(always)]
pub(super) fn order(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}

impl fmt::Display for LinearPrediction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { format: Format { number, size, is_big_endian }, channels, row, .. } = *self;
        write!(f, "linear prediction of {}-bit ", 8 * size)?;
        if size > 1 {
            f.write_str(if is_big_endian { "big-endian " } else { "little-endian " })?;
        }
        f.write_str(match number {
            Number::Unsigned => "unsigned samples",
            Number::Signed => "signed samples",
            Number::Float => "floats",
        })?;
        if channels > 1 {
            write!(f, ", in {channels} channels")?;
        }
        if row > 0 {
            write!(f, ", in rows of {row}")?;
        }
        Ok(())
    }
}
