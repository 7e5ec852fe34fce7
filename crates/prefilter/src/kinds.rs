//! The table of filters. To add one, implement [`Method`] and give it a row here.

use std::fmt;

use blocks::Pool;
use codec::Result;

use crate::method::Method;
use crate::survey::Survey;
use crate::{
    branch_targets, columns, fastq, linear_prediction, lz_mixing, matches, numbers, samples, words,
    wrapped, x86,
};

macro_rules! table {
    ($($(#[$doc:meta])* $number:literal $name:literal $kind:ident: $method:ty,)*) => {
        /// A filter, apart from its settings.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])* $kind,)*
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Settings {
            $($kind($method),)*
        }

        impl Kind {
            /// Every filter, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// The first byte of its record in the `.bwc` format.
            pub fn number(self) -> u8 {
                match self { $(Self::$kind => $number,)* }
            }

            /// What the specification calls it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$kind => $name,)* }
            }

            pub(crate) fn propose(self, survey: &Survey) -> Vec<Settings> {
                match self {
                    $(Self::$kind => {
                        <$method>::propose(survey).into_iter().map(Settings::$kind).collect()
                    })*
                }
            }

            /// Checks and passes over a record's fields, and returns the length after the filter.
            ///
            /// # Errors
            /// If they are cut short or malformed.
            pub fn check(self, input: &mut &[u8], length: usize) -> Result<usize> {
                match self { $(Self::$kind => Ok(<$method>::read(input, length)?.1),)* }
            }

            pub(crate) fn describe(
                self,
                mut fields: &[u8],
                length: usize,
                f: &mut fmt::Formatter<'_>,
            ) -> fmt::Result {
                match self {
                    $(Self::$kind => {
                        let read = <$method>::read(&mut fields, length).map_err(|_| fmt::Error)?;
                        write!(f, "{}", read.0)
                    })*
                }
            }

            pub(crate) fn undo(
                self,
                mut fields: &[u8],
                block: &mut Vec<u8>,
                length: usize,
                pool: &Pool,
            ) -> Result<()> {
                match self {
                    $(Self::$kind => {
                        let (record, _) = <$method>::read(&mut fields, length)?;
                        <$method>::undo(record, block, length, pool)
                    })*
                }
            }
        }

        impl Settings {
            pub(crate) fn kind(self) -> Kind {
                match self { $(Self::$kind(_) => Kind::$kind,)* }
            }

            pub(crate) fn apply(
                self,
                block: &mut Vec<u8>,
                fields: &mut Vec<u8>,
                pool: &Pool,
            ) -> Option<()> {
                match self { $(Self::$kind(method) => method.apply(block, fields, pool),)* }
            }
        }
    };
}

table! {
    /// Relative addresses in x86 code, made absolute.
    1 "x86" X86: x86::Operands,
    /// Fixed-width records, written column by column.
    2 "columns" Columns: columns::Columns,
    /// Samples of 8 or 16 bits, less a fixed prediction.
    3 "samples" Samples: samples::Samples,
    /// Long repeats, cut out.
    4 "long matches" LongMatches: matches::LongMatches,
    /// Frequent words and characters as short codes, with capitals flagged.
    5 "words" Words: words::Words,
    /// Lines of prose or of a sequence, joined where they were only wrapped.
    6 "wrapped lines" WrappedLines: wrapped::Wrapping,
    /// Counters and times in text, less the number before in the same column.
    7 "numbers" Numbers: numbers::Numbers,
    /// The names, bases and qualities of FASTQ, each gathered in one place.
    8 "FASTQ" Fastq: fastq::Fastq,
    /// Relative addresses in ARM64 and RISC-V code, made absolute.
    9 "branch targets" BranchTargets: branch_targets::BranchTargets,
    /// Sound, images and grids, coded by linear prediction. It leaves nothing to sort.
    10 "linear prediction" LinearPrediction: linear_prediction::Signal,
    /// Bytes coded by LZ77 matches, with context mixing for the literals. It leaves nothing to sort.
    11 "LZ77 with context mixing" LzMixing: lz_mixing::LzMixing,
}
