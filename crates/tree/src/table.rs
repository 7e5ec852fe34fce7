//! The table of methods. To add one, implement [`Method`] in a file of its own and give it a row here.

use codec::{Error, ErrorKind, Result};
use prefilter::{
    BranchTargets, Columns, Fastq, LinearPrediction, LongMatches, LzMixing, Numbers, Samples,
    WrappedLines, X86,
};

use crate::method::{Method, Row};
use crate::methods::filter::using;
use crate::methods::{
    coder, crlf, deflated, inflate, parts, records, searchable, sort, stored, utf16,
};
use crate::price::{Cost, Price};
use crate::survey::Phase::{self, *};

pub(crate) const STORED: u8 = 0;
pub(crate) const SORT: u8 = 16;
/// The first byte of a payload that is one searchable leaf. All the other bytes are its FM-index.
pub const SEARCHABLE: u8 = 20;
/// The number of a coder's node is this plus the coder's own.
pub(crate) const CODERS: u8 = 32;

#[rustfmt::skip]
pub(crate) static TABLE: &[Row] = &[
    // Each row gives the method's number, the phases in which it is offered, and the phase in which
    // its output streams start.
    row(STORED,     &[],              Done,       &stored::Stored),
    row(17,         &[Layout],        Words,      &records::Records),
    row(1,          &[Layout],        Words,      using::<X86>()),
    row(2,          &[Layout],        Repeats,    using::<Columns>()),
    row(3,          &[Layout],        Repeats,    using::<Samples>()),
    row(4,          &[Repeats],       Compressed, using::<LongMatches>()),
    row(5,          &[Words],         Repeats,    using::<prefilter::Words>()),
    row(6,          &[Lines],         Words,      using::<WrappedLines>()),
    row(7,          &[Lines],         Words,      using::<Numbers>()),
    row(8,          &[Layout],        Lines,      using::<Fastq>()),
    row(9,          &[Layout],        Words,      using::<BranchTargets>()),
    row(10,         &[Layout],        Done,       using::<LinearPrediction>()),
    row(11,         &[Layout, Words], Done,       using::<LzMixing>()),
    row(12,         &[Characters],    LineEnds,   &utf16::Utf16),
    row(13,         &[LineEnds],      Layout,     &crlf::Crlf),
    row(SORT,       &[Sort],          Coder,      &sort::Sort),
    row(18,         &[Container],     Container,  &inflate::Inflate),
    row(19,         &[Container],     Characters, &parts::Parts),
    row(SEARCHABLE, &[Index],         Done,       &searchable::Searchable),
    row(21,         &[Compressed],    Done,       &deflated::Deflated),
    row(CODERS + 1, &[Coder],         Done,       &coder::FAST),
    row(CODERS + 2, &[Coder],         Done,       &coder::ADAPTIVE),
    row(CODERS + 3, &[Coder],         Done,       &coder::MIXING),
    row(CODERS + 4, &[Coder],         Done,       &coder::WAVELET),
    row(CODERS + 5, &[Coder],         Done,       &coder::CONTEXT),
];

const fn row(
    number: u8,
    phases: &'static [Phase],
    then: Phase,
    method: &'static dyn Method,
) -> Row {
    Row { number, phases, then, method }
}

pub(crate) fn find(number: u8) -> Result<&'static Row> {
    TABLE.iter().find(|row| row.number == number).ok_or_else(|| unknown("method", number))
}

pub(crate) fn unknown(what: &str, number: u8) -> Error {
    let message = format!("made by a newer bwc: unknown {what} {number}");
    Error::new(ErrorKind::Unsupported, message).with_value(number.into())
}

/// The cost of packing a long stream that needs no filter.
pub(crate) fn usual_cost(price: Price) -> Cost {
    sort::COST + coder::usual_cost(price)
}
