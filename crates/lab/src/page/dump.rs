//! One screen of a hex dump, with the fields that its bytes belong to.

use std::io::BufRead;
use std::ops::Range;
use std::path::Path;

use codec::{Error, Limit, Result};
use serde_json::json;

use super::example::{Layer, read_whole};
use crate::inspect::{Detail, Format, Listing, Value};
use crate::rotations;
use crate::show::{self, count, symbol};

const SCREEN: usize = 192;

struct Dump<'a> {
    file: &'a [u8],
    shown: Range<usize>,
    fields: Vec<serde_json::Value>,
}

impl<'a> Dump<'a> {
    fn new(file: &'a [u8], start: usize) -> Self {
        let start = start.min(file.len().saturating_sub(1)) / SCREEN * SCREEN;
        Self { file, shown: start..file.len().min(start + SCREEN), fields: Vec::new() }
    }

    /// `text` is called only for a field that is on the screen.
    fn add(&mut self, bits: Range<u64>, text: impl FnOnce() -> String) {
        let (start, end) = ((bits.start / 8) as usize, bits.end.div_ceil(8) as usize);
        if !bits.is_empty() && start < self.shown.end && end > self.shown.start {
            let mut text = text();
            if !(bits.start | bits.end).is_multiple_of(8) {
                text += &format!(" (bits {})", show::bits(self.file, bits, 32));
            }
            self.fields.push(json!({ "start": start, "end": end, "text": text }));
        }
    }

    fn add_each_byte(&mut self, from: usize, text: impl Fn(usize) -> String) {
        for at in self.shown.start.max(from)..self.shown.end {
            self.add(at as u64 * 8..at as u64 * 8 + 8, || text(at));
        }
    }

    fn add_listing(&mut self, listing: &Listing) {
        for section in &listing.sections {
            for field in &section.fields {
                self.add(field.bits.clone(), || match &field.value {
                    Value::Said(value) if !value.is_empty() => {
                        format!("{} › {}: {value}", section.title, field.label)
                    }
                    _ => format!("{} › {}", section.title, field.label),
                });
            }
        }
    }

    fn finish(self, title: String) -> serde_json::Value {
        json!({
            "title": format!("{title}, {}", count(self.file.len(), "byte")),
            "length": self.file.len(),
            "start": self.shown.start,
            "screen": SCREEN,
            "bytes": self.file[self.shown],
            "fields": self.fields,
        })
    }
}

/// The encoded side of a stage.
pub fn of_stage(layer: &Layer, start: usize) -> Result<serde_json::Value> {
    let ((plain, file), step) = (layer.sides(), &layer.step);
    let mut dump = Dump::new(file, start);
    if let (Some(bwt::BurrowsWheeler { .. }), Some((first, _))) =
        (step.downcast(), rotations::split(file))
    {
        dump.add(0..32, || format!("first = {first}, the row of the input itself"));
        dump.add_each_byte(4, |at| format!("t[{}] = {}", at - 4, symbol(file[at])));
    } else if step.downcast::<mtf::MoveToFront>().is_some() {
        let text = |at: usize| {
            format!("position {} in the list, which held {}", file[at], symbol(plain[at]))
        };
        dump.add_each_byte(0, text);
    } else if step.downcast::<huffman_algs4::Huffman>().is_some() {
        dump.add_listing(&Format::Huff.list(file, Detail::All));
    } else if let Some(stage) = step.downcast::<lzw::Lzw>() {
        let (width, mut end) = (u64::from(stage.width.bits()), 0);
        lzw::trace::decode(stage, file, Limit::NONE, |lzw::trace::Step { used, .. }| {
            end += width;
            dump.add(end - width..end, || match &used.string[..] {
                [] => format!("code {}: the end", used.code),
                string => format!("code {}: {}", used.code, show::symbols(string, 32)),
            });
        })?;
    } else if let Some(stage) = step.downcast() {
        rle::trace::decode(stage, file, Limit::NONE, |step| {
            dump.add(step.code, || match step.run {
                rle::trace::Run::Bits { bit, length } => {
                    format!("a run: {length} × bit {}", u8::from(bit))
                }
                rle::trace::Run::Bytes { byte, length } => {
                    format!("a run: {length} × {}", symbol(byte))
                }
                rle::trace::Run::Literal(byte) => format!("{}, as itself", symbol(byte)),
            });
        })?;
    } else {
        dump.add(0..file.len() as u64 * 8, || {
            format!("the stream of {step}: {}", step.info().summary)
        });
    }
    Ok(dump.finish(format!("Encoded with {step}")))
}

/// A `.bwc` or `.bz2` file, as far as it can be parsed.
pub fn of_file(input: &mut dyn BufRead, start: usize) -> Result<serde_json::Value> {
    let file = read_whole(input)?;
    let format = Format::of(Path::new(""), &file);
    let format = format.ok_or_else(|| Error::invalid_option("this is no .bwc or .bz2 file"))?;
    let mut dump = Dump::new(&file, start);
    dump.add_listing(&format.list(&file, Detail::All));
    Ok(dump.finish(format!("In the {} format", format.name())))
}
