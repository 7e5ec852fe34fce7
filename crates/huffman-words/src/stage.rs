//! The `words` stage and its option.

use std::fmt;
use std::io::{BufRead, Write};
use std::str::FromStr;

use codec::read_all;

use crate::{Error, Limit, MAX_LEN, Result, STAGE, Stage, decoder, encoder};

/// How many of the most frequent words get codes of their own. It is spelt `auto`, `all` or a
/// number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Top {
    /// As many as give the smallest output, table included.
    #[default]
    Auto,
    /// Every word.
    All,
    /// This many, or all if there are fewer.
    Count(usize),
}

impl FromStr for Top {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "auto" => Ok(Self::Auto),
            "all" => Ok(Self::All),
            _ => text.parse().map(Self::Count).map_err(|_| {
                Error::invalid_option(format!("{text:?} is not auto, all or a number of words"))
            }),
        }
    }
}

impl fmt::Display for Top {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::All => f.write_str("all"),
            Self::Count(count) => count.fmt(f),
        }
    }
}

/// The `words` stage. The encoder holds its whole input; the decoder holds only the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordHuffman {
    /// Only the encoder needs it.
    pub top: Top,
}

impl WordHuffman {
    /// The stage with `top` words.
    pub const fn new(top: Top) -> Self {
        Self { top }
    }
}

impl Stage for WordHuffman {
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        let text = read_all(input, MAX_LEN).map_err(|error| error.in_stage(STAGE))?;
        encoder::encode(&text, self.top, output)
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        decoder::decode(input, output, limit, |_| {}).map_err(|error| error.in_stage(STAGE))
    }
}

/// Codes `input`, of at most [`MAX_LEN`] bytes, with the number of words that suits it best.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    WordHuffman::default().encode(input)
}

/// Undoes [`encode`] or any [`WordHuffman`], giving no more bytes than `limit` allows.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    WordHuffman::default().decode(input, limit)
}
