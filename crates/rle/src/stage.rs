//! The choice of scheme.

use std::io::{BufRead, Write};

use codec::Choice;

use crate::byte_runs::{Bzip2, Doubled, Pairs, Rule, Zeros};
use crate::step::Step;
use crate::{Limit, Result, Stage, algs4, gamma};

/// How runs are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Eight-bit lengths of alternating bit runs, zeros first, as in algs4.
    #[default]
    Algs4,
    /// The first bit, then each bit run's length as an Elias gamma code.
    Gamma,
    /// Each run is its byte and its length.
    Pairs,
    /// Two equal bytes are followed by the number of further repeats.
    Doubled,
    /// A zero is followed by its run's length; other bytes stand for themselves.
    Zeros,
    /// Four equal bytes are followed by the number of further repeats, as in bzip2's first step.
    Bzip2,
}

impl Choice for Scheme {
    const ALL: &'static [Self] =
        &[Self::Algs4, Self::Gamma, Self::Pairs, Self::Doubled, Self::Zeros, Self::Bzip2];

    fn name(self) -> &'static str {
        self.stage_name().strip_prefix("rle-").unwrap_or("algs4")
    }
}

impl Scheme {
    fn stage_name(self) -> &'static str {
        match self {
            Self::Algs4 => "rle",
            Self::Gamma => "rle-gamma",
            Self::Pairs => "rle-pairs",
            Self::Doubled => "rle-doubled",
            Self::Zeros => "rle-zeros",
            Self::Bzip2 => "rle-bzip2",
        }
    }
}

/// The `rle` stage and its variants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunLength {
    /// The stream does not record it, so decoding needs the same.
    pub scheme: Scheme,
}

impl RunLength {
    /// The stage with `scheme`.
    pub const fn new(scheme: Scheme) -> Self {
        Self { scheme }
    }

    /// Calls `watch` with each run of a valid stream.
    pub(crate) fn list_runs(&self, encoded: &[u8], watch: impl FnMut(Step)) -> Result<()> {
        match self.scheme {
            Scheme::Algs4 => algs4::list_runs(encoded, watch),
            Scheme::Gamma => gamma::list_runs(encoded, watch),
            Scheme::Pairs => Pairs::list_runs(encoded, watch),
            Scheme::Doubled => Doubled::list_runs(encoded, watch),
            Scheme::Zeros => Zeros::list_runs(encoded, watch),
            Scheme::Bzip2 => Bzip2::list_runs(encoded, watch),
        }
    }
}

impl Stage for RunLength {
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        match self.scheme {
            Scheme::Algs4 => algs4::encode(input, output),
            Scheme::Gamma => gamma::encode(input, output),
            Scheme::Pairs => Pairs::encode(input, output),
            Scheme::Doubled => Doubled::encode(input, output),
            Scheme::Zeros => Zeros::encode(input, output),
            Scheme::Bzip2 => Bzip2::encode(input, output),
        }
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        match self.scheme {
            Scheme::Algs4 => algs4::decode(input, output, limit),
            Scheme::Gamma => gamma::decode(input, output, limit),
            Scheme::Pairs => Pairs::decode(input, output, limit, |_| {}),
            Scheme::Doubled => Doubled::decode(input, output, limit, |_| {}),
            Scheme::Zeros => Zeros::decode(input, output, limit, |_| {}),
            Scheme::Bzip2 => Bzip2::decode(input, output, limit, |_| {}),
        }
        .map_err(|error| error.in_stage(self.scheme.stage_name()))
    }
}

/// Codes the bit runs of `input` as algs4 does. Empty gives one zero.
///
/// # Errors
/// Never. It returns a `Result` only so that all stages have the same signature.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    RunLength::default().encode(input)
}

/// Undoes [`encode`], giving no more bytes than `limit` allows.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    RunLength::default().decode(input, limit)
}
