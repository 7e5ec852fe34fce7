//! The choice of scheme.

use std::io::{BufRead, BufReader, Write};

use codec::{BitReader, Choice, Sink};

use crate::step::Step;
use crate::{Limit, Result, Stage, fgk, nayuki};

/// How the tree follows the counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// It holds every byte from the start, and is rebuilt at growing intervals.
    #[default]
    Nayuki,
    /// It gains each byte on first sight, through an escape leaf, and is repaired after every byte.
    Fgk,
}

impl Choice for Scheme {
    const ALL: &'static [Self] = &[Self::Nayuki, Self::Fgk];

    fn name(self) -> &'static str {
        match self {
            Self::Nayuki => "nayuki",
            Self::Fgk => "fgk",
        }
    }
}

/// The `ahuff` and `fgk` stages. Both stream in constant memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AdaptiveHuffman {
    /// The stream does not record it, so decoding needs the same.
    pub scheme: Scheme,
}

impl AdaptiveHuffman {
    /// The stage with `scheme`.
    pub const fn new(scheme: Scheme) -> Self {
        Self { scheme }
    }

    pub(crate) fn decode_watched(
        &self,
        input: &mut dyn BufRead,
        mut sink: Sink,
        watch: Option<impl FnMut(Step)>,
    ) -> Result<()> {
        // A reader of known type lets refills inline.
        let bits = BitReader::new(BufReader::new(input));
        let (outcome, stage) = match self.scheme {
            Scheme::Nayuki => (
                match watch {
                    Some(watch) => nayuki::decode(bits, &mut sink, watch),
                    None => nayuki::decode(bits, &mut sink, |_| {}),
                },
                "ahuff",
            ),
            Scheme::Fgk => (fgk::decode(bits, &mut sink, watch), "fgk"),
        };
        outcome.and_then(|()| sink.finish()).map_err(|error| error.in_stage(stage))
    }
}

impl Stage for AdaptiveHuffman {
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        match self.scheme {
            Scheme::Nayuki => nayuki::encode(input, output),
            Scheme::Fgk => fgk::encode(input, output),
        }
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        self.decode_watched(input, Sink::new(output, limit), None::<fn(Step)>)
    }
}

/// Codes `input` with Nayuki's scheme.
///
/// # Errors
/// Never. It returns a `Result` only so that all stages have the same signature.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    AdaptiveHuffman::default().encode(input)
}

/// Undoes [`encode`], giving no more bytes than `limit` allows.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    AdaptiveHuffman::default().decode(input, limit)
}
