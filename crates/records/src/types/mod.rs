//! Reads fields as numbers of some type, and prints them again exactly as they were.

mod address;
mod decimal;
mod digits;
mod float;
mod form;
mod time;

use foldhash::HashSet;

use address::Hex;
use decimal::{Decimal, Written};
pub(crate) use digits::POWERS;
pub(crate) use form::{Form, Spelling};
pub(crate) use time::time_length;
use time::{Habits, Reader};

/// The most decimal places that a column's numbers count.
pub(crate) const MAX_SCALE: u8 = decimal::MAX_SCALE;

/// A type of number, with the spelling that a column prefers.
#[derive(Clone, Copy)]
enum Notation {
    Decimal(Decimal),
    Float,
    Time(Habits),
    Address,
    Hex(Hex),
}

/// Reads the fields of one column.
#[derive(Clone, Copy)]
pub(crate) struct Parser {
    notation: Notation,
    /// The numbers are in fixed point, with this many decimal places.
    pub(crate) scale: u8,
}

impl Parser {
    /// The parser that finds the fewest forms in a `sample` of distinct fields, if they are few.
    pub(crate) fn choose(sample: &[&[u8]]) -> Option<Self> {
        type Maker = fn(&[&[u8]]) -> Parser;
        let makers: [Maker; 5] = [
            Self::for_decimals,
            |sample| Self::for_times(sample, false),
            |sample| Self::for_times(sample, true),
            |_| Self { notation: Notation::Address, scale: 0 },
            Self::for_hex,
        ];
        let (mut best, mut fewest) = (None, sample.len() / 3 + 2);
        for make in makers {
            let (parser, mut forms) = (make(sample), HashSet::default());
            let is_better = sample.iter().all(|field| {
                forms.insert(parser.read(field).0);
                forms.len() < fewest
            });
            if is_better {
                (best, fewest) = (Some(parser), forms.len());
            }
            if fewest == 1 {
                break;
            }
        }
        best
    }

    fn for_decimals(sample: &[&[u8]]) -> Self {
        let numbers: Vec<_> =
            sample.iter().filter_map(|field| Some(Written::find(field)?.1)).collect();
        if float::are_floats(&numbers) {
            return Self { notation: Notation::Float, scale: 0 };
        }
        let (usual, scale) = Decimal::usual(&numbers);
        Self { notation: Notation::Decimal(usual), scale }
    }

    fn for_times(sample: &[&[u8]], is_day_first: bool) -> Self {
        let (mut habits, mut scale) = (Habits { is_day_first, is_unpadded: false }, 0);
        let (mut is_padded, mut is_unpadded) = (false, false);
        for (range, reader, field) in sample.iter().filter_map(|field| {
            Reader::find(field, habits).map(|(range, reader)| (range, reader, field))
        }) {
            scale = scale.max(reader.time.places);
            is_unpadded |= reader.time.pattern.iter().any(|letter| b"mdh".contains(letter));
            is_padded |= field[range].windows(2).any(|pair| pair == b" 0");
        }
        habits.is_unpadded = is_unpadded && !is_padded;
        Self { notation: Notation::Time(habits), scale }
    }

    fn for_hex(sample: &[&[u8]]) -> Self {
        let spellings = sample.iter().filter_map(|field| Some(Hex::default().find(field)?.1));
        let usual = spellings.fold(Hex::default(), |usual, hex| Hex {
            is_upper: usual.is_upper || hex.is_upper,
            width: usual.width.max(hex.width),
        });
        Self { notation: Notation::Hex(usual), scale: 0 }
    }

    /// The form of `field`, and its high and low numbers.
    #[inline]
    pub(crate) fn read<'a>(&self, field: &'a [u8]) -> (Form<'a>, [i64; 2]) {
        let found = match self.notation {
            Notation::Decimal(usual) => Written::find(field).and_then(|(range, written)| {
                let (decimal, numbers) = usual.fit(written, self.scale)?;
                Some((range, Spelling::Decimal(decimal), numbers))
            }),
            Notation::Float => Written::find(field).and_then(|(range, written)| {
                let (decimal, numbers) = float::fit(written)?;
                Some((range, Spelling::Float(decimal), numbers))
            }),
            Notation::Time(habits) => Reader::find(field, habits).and_then(|(range, reader)| {
                Some((range, Spelling::Time(reader.time), [reader.number(self.scale)?, 0]))
            }),
            Notation::Address => match address::find_ipv4(field) {
                Some((range, number)) => Some((range, Spelling::Ipv4, [number, 0])),
                None => address::find_ipv6(field)
                    .map(|(range, numbers)| (range, Spelling::Ipv6, numbers)),
            },
            Notation::Hex(usual) => usual
                .find(field)
                .map(|(range, hex, number)| (range, Spelling::Hex(hex), [number, 0])),
        };
        let (range, spelling, numbers) =
            found.unwrap_or((field.len()..field.len(), Spelling::Absent, [0; 2]));
        (
            Form {
                prefix: field[..range.start].into(),
                spelling,
                suffix: field[range.end..].into(),
            },
            numbers,
        )
    }
}
