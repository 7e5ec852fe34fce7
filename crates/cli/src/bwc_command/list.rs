//! `--list`: what files hold, from their index if they can seek and from their headers if not.

use std::path::Path;

use bwc::inspect::{self, Part, Role};
use bwc::{DecodeOptions, SeekableDecoder};
use codec::ErrorKind;
use frontend::{Failure, Status, printable};
use serde::Serialize;

use super::arguments::Arguments;
use super::decode::{diagnose, recognise};
use super::operands::{self, Operand};
use crate::shared::coders::{Coders, Settings};
use crate::shared::destination::Destination;
use crate::shared::format::Format;
use crate::shared::reports::{Reports, json_line};
use crate::shared::sizes::Sizes;
use crate::shared::source::{Source, display_name};

#[derive(Default, Serialize)]
struct Row {
    file: String,
    format: &'static str,
    #[serde(flatten)]
    sizes: Sizes,
    frames: Option<u64>,
    blocks: Option<u64>,
    crc32c: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parity_bytes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    block_list: Option<Vec<Block>>,
}

#[derive(Serialize)]
struct Block {
    method: &'static str,
    original_bytes: u64,
    compressed_bytes: u64,
    /// The fields of its payload.
    details: String,
    /// The columns of a block of records.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    columns: Vec<String>,
}

/// Prints a table with a row per file, and a total if there are several.
pub(super) fn run(command: &str, arguments: &Arguments, settings: Settings) -> Status {
    let mut listing = Listing {
        arguments,
        coders: Coders::new(settings),
        reports: Reports::default(),
        files: 0,
        total: Sizes::default(),
    };
    let mut worst = Status::Success;
    for operand in operands::of(arguments) {
        let (path, outcome) = match operand {
            Operand::File(path) => (path.clone(), listing.add(path.as_deref())),
            Operand::Unusable(path, failure) => (Some(path), Err(failure)),
            Operand::Folder => continue,
        };
        if let Err(failure) = outcome {
            worst = worst.max(failure.in_file(display_name(path.as_deref())).report(command));
        }
    }
    if listing.files > 1 && !arguments.json {
        let total = Row { file: "(total)".to_owned(), sizes: listing.total, ..Row::default() };
        listing.reports.print(&render_row(&total));
    }
    worst.max(listing.reports.finish(command))
}

struct Listing<'a> {
    arguments: &'a Arguments,
    coders: Coders,
    reports: Reports,
    files: u64,
    total: Sizes,
}

impl Listing<'_> {
    fn add(&mut self, path: Option<&Path>) -> Result<(), Failure> {
        let mut source = Source::open(path)?;
        let format = recognise(self.arguments, self.coders.settings(), &mut source)?;
        let head = source.head()?.to_vec();
        let row = match format {
            Some(Format::Bz2) => self.read_bz2(&mut source).map(|row| (row, None)),
            _ => self.read_bwc(&mut source),
        };
        let failure =
            |error| diagnose(self.arguments, self.coders.settings(), &source, &head, error);
        let (row, cut) = row.map_err(failure)?;
        let row = Row { file: source.name(), ..row };
        if self.arguments.json {
            self.reports.print(&json_line(&row));
        } else {
            if self.files == 0 {
                self.reports.print(&render_columns([
                    "compressed",
                    "original",
                    "ratio",
                    "blocks",
                    "file",
                ]));
            }
            self.reports.print(&render_row(&row));
        }
        self.files += 1;
        self.total.original += row.sizes.original;
        self.total.compressed += row.sizes.compressed;
        cut.map(failure).map_or(Ok(()), Err)
    }

    /// For a truncated file, this returns both an error and a row for the part that is there.
    fn read_bwc(&self, source: &mut Source) -> codec::Result<(Row, Option<codec::Error>)> {
        let mut block_list = self.arguments.verbose.then(Vec::new);
        let listed = |listing: inspect::Listing| (listing.summary, listing.error);
        let (summary, error) = if let Some(blocks) = &mut block_list {
            listed(inspect::walk(source, |part| blocks.extend(Block::of(&part))))
        } else if let Some(file) = source.seekable()? {
            let file = SeekableDecoder::up_to_fault(file, &DecodeOptions::new())?;
            (file.summary(), file.fault().err())
        } else {
            listed(inspect::list(source))
        };
        let row = Row {
            format: Format::Bwc.extension(),
            sizes: Sizes { original: summary.original, compressed: summary.compressed },
            frames: Some(summary.frames),
            blocks: Some(summary.blocks),
            crc32c: Some(format!("{:08x}", summary.checksum)),
            parity_bytes: Some(summary.parity).filter(|&bytes| bytes > 0),
            block_list,
            ..Row::default()
        };
        match error {
            Some(error) if error.kind() != ErrorKind::Truncated || summary.blocks == 0 => {
                Err(error)
            }
            cut => Ok((row, cut)),
        }
    }

    /// The bzip2 format records no lengths, so it has to be decoded.
    fn read_bz2(&mut self, source: &mut Source) -> codec::Result<Row> {
        let mut output = Destination::default();
        self.coders.decode_bz2(source, &mut output)?;
        let compressed = source.size().unwrap_or(source.bytes_read());
        let sizes = Sizes { original: output.count(), compressed };
        Ok(Row { format: Format::Bz2.extension(), sizes, ..Row::default() })
    }
}

impl Block {
    fn of(part: &Part) -> Option<Self> {
        let Role::Block { method, length, size, header_fields } = part.role else { return None };
        let (columns, others): (Vec<_>, _) =
            part.fields[header_fields..].iter().partition(|field| field.label == "column");
        let details = others.iter().map(|field| format!("{}: {}", field.label, field.value));
        let details = Vec::from_iter(details).join("; ");
        let columns = Vec::from_iter(columns.iter().map(|field| field.value.clone()));
        Some(Self { method, original_bytes: length, compressed_bytes: size, details, columns })
    }
}

fn render_row(row: &Row) -> String {
    let blocks = row.blocks.map_or("-".to_owned(), |blocks| blocks.to_string());
    let parity = row.parity_bytes.map_or(String::new(), |bytes| {
        let share = 100.0 * bytes as f64 / row.sizes.compressed as f64;
        format!(" ({share:.1} % is parity)")
    });
    let mut text = render_sizes(row.sizes, &blocks, &format!("{}{parity}", row.file));
    for (number, block) in (1..).zip(row.block_list.iter().flatten()) {
        let sizes = Sizes { original: block.original_bytes, compressed: block.compressed_bytes };
        let what = format!("  {} ({})", block.method, block.details);
        text += &render_sizes(sizes, &format!("#{number}"), &what);
        for column in &block.columns {
            text += &render_columns(["", "", "", "", &format!("    {}", printable(column))]);
        }
    }
    text
}

fn render_sizes(sizes: Sizes, blocks: &str, what: &str) -> String {
    let [compressed, original] = [sizes.compressed, sizes.original].map(|size| size.to_string());
    let ratio = format!("{:.3}", sizes.ratio());
    render_columns([&compressed, &original, &ratio, blocks, &printable(what)])
}

fn render_columns([compressed, original, ratio, blocks, what]: [&str; 5]) -> String {
    format!("{compressed:>12} {original:>13} {ratio:>9} {blocks:>7}  {what}\n")
}
