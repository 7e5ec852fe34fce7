//! Labelled stretches of a file, and how they are laid out beside its bytes.

use std::io::{self, Write};
use std::ops::Range;

use codec::{Limit, Stage};

use crate::markup::plain;
use crate::table::Column::{Left, Right};
use crate::table::{Table, grouped};

use crate::show::{self, BAD, GOOD, count};

const BYTES_A_ROW: usize = 8;
const BITS_SHOWN: usize = 16;
/// A brief listing has this many rows of a long field, and this many sections at each end.
const BRIEF: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Brief,
    All,
}

pub struct Field {
    pub bits: Range<u64>,
    pub label: String,
    pub value: Value,
}

pub enum Value {
    Said(String),
    /// The bytes need no interpretation, and are shown as text.
    Text,
}

impl Field {
    pub fn of_bits(bits: Range<u64>, label: impl ToString, value: impl ToString) -> Self {
        Self { bits, label: label.to_string(), value: Value::Said(value.to_string()) }
    }

    pub fn of_bytes(bytes: Range<usize>, label: &str, value: Value) -> Self {
        Self { bits: bytes.start as u64 * 8..bytes.end as u64 * 8, label: label.to_owned(), value }
    }

    fn is_aligned(&self) -> bool {
        self.bits.start.is_multiple_of(8) && self.bits.end.is_multiple_of(8)
    }
}

pub struct Section {
    pub title: String,
    pub fields: Vec<Field>,
}

pub struct Listing {
    pub sections: Vec<Section>,
    /// The decoded length, or why the decoder stopped.
    pub verdict: codec::Result<u64>,
}

impl Listing {
    pub fn render(&self, file: &[u8], detail: Detail) -> String {
        let fields = || self.sections.iter().flat_map(|section| &section.fields);
        let has_bits = !fields().all(Field::is_aligned);
        let mut sheet = Sheet::new(file, detail, has_bits);
        let skipped = match detail {
            Detail::Brief if self.sections.len() > 2 * BRIEF + 1 => {
                BRIEF..self.sections.len() - BRIEF
            }
            _ => 0..0,
        };
        for (index, section) in self.sections.iter().enumerate() {
            if !skipped.contains(&index) {
                sheet.heading(&section.title);
                section.fields.iter().for_each(|field| sheet.field(field));
            } else if index == skipped.start {
                sheet.heading(&format!("… {} more", skipped.len()));
                sheet.is_cut = true;
            }
        }
        let (parsed, end) =
            (fields().last().map_or(0, |field| field.bits.end), file.len() as u64 * 8);
        if parsed < end {
            sheet.heading(if self.verdict.is_ok() { "After the end" } else { "Not understood" });
            sheet.field(&Field { bits: parsed..end, label: "the rest".into(), value: Value::Text });
        }

        let mut text = sheet.table.to_terminal() + "\n";
        if has_bits {
            text += "An offset is byte.bit. Hex shows every byte that a field touches.\n";
        }
        if sheet.is_cut {
            text += "Long parts are cut; --all shows them whole.\n";
        }
        text + &match &self.verdict {
            Ok(length) => {
                format!("{GOOD}Sound: it decodes to {}.{GOOD:#}\n", count(*length, "byte"))
            }
            Err(error) => {
                let reach = format!("offset {} of {}", offset(parsed), file.len());
                format!(
                    "{BAD}Stopped, having parsed up to {reach}: {}.{BAD:#}\n",
                    plain(&error.to_string())
                )
            }
        }
    }
}

fn offset(bit: u64) -> String {
    match bit % 8 {
        0 => (bit / 8).to_string(),
        within => format!("{}.{within}", bit / 8),
    }
}

/// The table as it fills.
struct Sheet<'a> {
    table: Table,
    file: &'a [u8],
    detail: Detail,
    has_bits: bool,
    is_cut: bool,
}

/// The columns before the field's name.
#[derive(Default)]
struct Place {
    bit: Option<u64>,
    size: String,
    hex: String,
    bits: String,
}

impl<'a> Sheet<'a> {
    fn new(file: &'a [u8], detail: Detail, has_bits: bool) -> Self {
        let place = [Right("Offset"), Right("Size"), Left("Hex")].into_iter();
        let columns =
            place.chain(has_bits.then_some(Left("Bits"))).chain([Left("Field"), Left("Value")]);
        Self { table: Table::new(columns), file, detail, has_bits, is_cut: false }
    }

    fn row(&mut self, place: Place, label: &str, value: String) {
        let offset = place.bit.map(|bit| match self.has_bits {
            true => format!("{}.{}", bit / 8, bit % 8),
            false => offset(bit),
        });
        let cells = [offset.unwrap_or_default(), place.size, place.hex].into_iter();
        self.table.push(
            cells.chain(self.has_bits.then_some(place.bits)).chain([label.to_owned(), value]),
        );
    }

    fn heading(&mut self, title: &str) {
        if !title.is_empty() {
            self.row(Place::default(), title, String::new());
            self.table.mark_last();
        }
    }

    fn field(&mut self, field: &Field) {
        let Range { start, end } = field.bits;
        let first = (start / 8) as usize;
        let last = self.file.len().min(end.div_ceil(8) as usize);
        let touched = self.file.get(first..last).filter(|_| end > start).unwrap_or_default();
        let mut rows = touched.chunks(BYTES_A_ROW);
        let (size, bits) = match field.is_aligned() {
            true => (count((end - start) / 8, "byte"), String::new()),
            false => (count(end - start, "bit"), show::bits(self.file, start..end, BITS_SHOWN)),
        };
        let opening = rows.next().unwrap_or_default();
        let value = match &field.value {
            Value::Said(value) => value.clone(),
            Value::Text => show::dotted(opening),
        };
        let hex = show::hex(opening, BYTES_A_ROW);
        self.row(Place { bit: Some(start), size, hex, bits }, &format!("  {}", field.label), value);

        let further =
            if self.detail == Detail::All || rows.len() <= BRIEF { rows.len() } else { BRIEF - 1 };
        for (row, at) in
            rows.by_ref().take(further).zip((first + BYTES_A_ROW..).step_by(BYTES_A_ROW))
        {
            let place = Place {
                bit: Some(at as u64 * 8),
                hex: show::hex(row, BYTES_A_ROW),
                ..Place::default()
            };
            let text =
                if matches!(field.value, Value::Text) { show::dotted(row) } else { String::new() };
            self.row(place, "", text);
        }
        if rows.len() > 0 {
            let hex = format!("… {} more", grouped(rows.map(<[u8]>::len).sum::<usize>() as u64));
            self.row(Place { hex, ..Place::default() }, "", String::new());
            self.is_cut = true;
        }
    }
}

/// Decodes `file`, keeping only the length.
pub fn decoded_length(stage: &dyn Stage, mut file: &[u8]) -> codec::Result<u64> {
    struct Counter(u64);

    impl Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len() as u64;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut counter = Counter(0);
    stage.decode_stream(&mut file, &mut counter, Limit::NONE).map(|()| counter.0)
}
