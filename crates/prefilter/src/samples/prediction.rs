//! Subtracts the predictions from the samples, and adds them back.
//!
//! Errors are folded (0, -1, 1, -2 become 0, 1, 2, 3) and written high byte first, so that small
//! ones look alike whatever their sign.

use std::fmt;

/// How a sample is stored. The discriminants are part of the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sample {
    Byte = 0,
    LittleEndian16 = 1,
    BigEndian16 = 2,
}

impl Sample {
    pub(crate) const ALL: [Self; 3] = [Self::Byte, Self::LittleEndian16, Self::BigEndian16];

    pub(crate) fn size(self) -> usize {
        if self == Self::Byte { 1 } else { 2 }
    }
}

/// How a sample is predicted from those `near`, `far` and `near + far` places before it. The last
/// of these is called the corner. In an image they are the pixels to the left, above, and above
/// left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Predictor {
    /// The same as the near one.
    Previous = 0,
    /// The near sample plus the step from the corner to the far one. This is linear extrapolation
    /// if `far` equals `near`.
    Slope = 1,
    /// Three quarters of the way from the corner to the plane through all three.
    Plane = 2,
}

impl Predictor {
    pub(crate) const ALL: [Self; 3] = [Self::Previous, Self::Slope, Self::Plane];
}

/// Subtracts a fixed prediction from samples of 8 or 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Samples {
    pub(crate) sample: Sample,
    pub(crate) predictor: Predictor,
    /// Bytes before the first sample.
    pub(crate) skip: u8,
    pub(crate) near: u16,
    pub(crate) far: u16,
}

impl Samples {
    pub(crate) fn subtract_predictions(self, block: &mut [u8]) {
        self.convert::<true>(block);
    }

    pub(crate) fn add_predictions(self, block: &mut [u8]) {
        self.convert::<false>(block);
    }

    fn convert<const SUBTRACT: bool>(self, block: &mut [u8]) {
        let Some(bytes) = block.get_mut(self.skip.into()..) else { return };
        match self.sample {
            Sample::Byte => self.convert_words::<SUBTRACT, 1, false>(bytes.as_chunks_mut().0),
            Sample::LittleEndian16 => {
                self.convert_words::<SUBTRACT, 2, true>(bytes.as_chunks_mut().0)
            }
            Sample::BigEndian16 => {
                self.convert_words::<SUBTRACT, 2, false>(bytes.as_chunks_mut().0)
            }
        }
    }

    /// Subtracting runs backwards and adding forwards, so that both predict from original samples.
    /// The first `near + far` samples have no corner sample, and are left unchanged.
    fn convert_words<const SUBTRACT: bool, const SIZE: usize, const SWAP: bool>(
        self,
        words: &mut [[u8; SIZE]],
    ) {
        let places = usize::from(self.near) + usize::from(self.far)..words.len();
        if SUBTRACT {
            for at in places.rev() {
                let guess = self.predict::<SIZE, SWAP>(words, at);
                let error = signed::<SIZE>(load::<SIZE, SWAP>(words[at]) - guess);
                words[at] = store::<SIZE, false>(error << 1 ^ error >> 31);
            }
        } else {
            for at in places {
                let folded = load::<SIZE, false>(words[at]);
                let error = folded >> 1 ^ -(folded & 1);
                words[at] = store::<SIZE, SWAP>(self.predict::<SIZE, SWAP>(words, at) + error);
            }
        }
    }

    /// Only differences are scaled, so signed and unsigned samples are predicted alike.
    #[inline(always)]
    fn predict<const SIZE: usize, const SWAP: bool>(self, words: &[[u8; SIZE]], at: usize) -> i32 {
        let back = |places: usize| load::<SIZE, SWAP>(words[at - places]);
        let (near, far) = (usize::from(self.near), usize::from(self.far));
        let corner = back(near + far);
        let rise = |places| signed::<SIZE>(back(places) - corner);
        match self.predictor {
            Predictor::Previous => back(near),
            Predictor::Slope => back(near) + rise(far),
            Predictor::Plane => corner + ((3 * (rise(near) + rise(far)) + 2) >> 2),
        }
    }
}

#[inline(always)]
fn load<const SIZE: usize, const SWAP: bool>(mut word: [u8; SIZE]) -> i32 {
    if SWAP {
        word.reverse();
    }
    word.iter().fold(0, |value, &byte| value << 8 | i32::from(byte))
}

#[inline(always)]
fn store<const SIZE: usize, const SWAP: bool>(value: i32) -> [u8; SIZE] {
    std::array::from_fn(|at| (value >> (8 * if SWAP { at } else { SIZE - 1 - at })) as u8)
}

/// `value` modulo the samples' range, as a signed number.
#[inline(always)]
fn signed<const SIZE: usize>(value: i32) -> i32 {
    let spare = 32 - 8 * SIZE;
    value << spare >> spare
}

impl fmt::Display for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sample = match self.sample {
            Sample::Byte => "8-bit",
            Sample::LittleEndian16 => "16-bit little-endian",
            Sample::BigEndian16 => "16-bit big-endian",
        };
        match self.predictor {
            Predictor::Previous => write!(f, "{sample} samples, less the one {} before", self.near),
            Predictor::Slope => write!(f, "{sample} samples, less the slope over {}", self.near),
            Predictor::Plane => {
                write!(f, "{sample} samples, less a plane over rows of {}", self.far)
            }
        }
    }
}
