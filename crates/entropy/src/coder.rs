//! The table of coders. A new coder is a [`Method`], a variant of [`Coder`] and a row here.

use blocks::Pool;
use codec::{Bound, Error, ErrorKind, Result};

use crate::method::Method;
use crate::{adaptive, context, fast, mixing, wavelet};

const MAX_LEN: usize = i32::MAX as usize;

/// An entropy coder for a column: the last column of a Burrows-Wheeler transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coder {
    /// Static Huffman codes chosen by context. Its tables take a kilobyte or two.
    Fast,
    /// Range coding under a mean of adaptive distributions.
    Adaptive,
    /// Binary decisions under logistic mixing.
    Mixing,
    /// The bits of a wavelet tree under logistic mixing, in segments that are coded in parallel.
    /// Short columns, and those that [`Adaptive`](Self::Adaptive) compresses better, are passed to
    /// that coder.
    Wavelet,
    /// The byte counts of each context, from order 0 upwards, predicted by a small neural network.
    Context,
}

static TABLE: &[Row] = &[
    Row::of::<fast::Fast>(Coder::Fast),
    Row::of::<adaptive::Adaptive>(Coder::Adaptive),
    Row::of::<mixing::Mixing>(Coder::Mixing),
    Row::of::<wavelet::Wavelet>(Coder::Wavelet),
    Row::of::<context::Context>(Coder::Context),
];

struct Row {
    coder: Coder,
    number: u8,
    name: &'static str,
    encode: fn(&Pool, &[u8], &mut Vec<u8>) -> Result<()>,
    decode: fn(&Pool, &[u8], &mut [u8]) -> Result<()>,
}

impl Row {
    const fn of<M: Method>(coder: Coder) -> Self {
        Self { coder, number: M::NUMBER, name: M::NAME, encode: M::encode, decode: M::decode }
    }
}

impl Coder {
    /// Every coder, in the order of their numbers.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        TABLE.iter().map(|row| row.coder)
    }

    /// Its number in the `.bwc` format, from 1 to 31.
    pub fn number(self) -> u8 {
        self.row().number
    }

    /// Its name in listings, such as `adaptive`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// Appends the coded `column`. Its length is for the caller to store. The bytes do not depend on `pool`.
    ///
    /// # Errors
    /// If the column has more than 2^31 - 1 bytes.
    pub fn encode(self, pool: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
        check_length(column.len())?;
        if column.is_empty() { Ok(()) } else { (self.row().encode)(pool, column, output) }
    }

    /// Fills `column` from `input`, which is exactly what [`encode`](Self::encode) appended.
    ///
    /// # Errors
    /// If `input` is found to be damaged, cut short, or of a column of another length. Not all
    /// damage is noticed, so keep a checksum.
    pub fn decode(self, pool: &Pool, input: &[u8], column: &mut [u8]) -> Result<()> {
        check_length(column.len())?;
        match (column.is_empty(), input.is_empty()) {
            (false, _) => (self.row().decode)(pool, input, column),
            (true, true) => Ok(()),
            (true, false) => Err(Error::corrupt("an empty column has coded bytes")),
        }
    }

    fn row(self) -> &'static Row {
        TABLE.iter().find(|row| row.coder == self).expect("every coder has a row")
    }
}

fn check_length(length: usize) -> Result<()> {
    if length <= MAX_LEN {
        return Ok(());
    }
    let message = format!("a column of {length} bytes is over the coders' limit of {MAX_LEN}");
    Err(Error::new(ErrorKind::LimitExceeded(Bound::Format), message).with_value(length as u64))
}
