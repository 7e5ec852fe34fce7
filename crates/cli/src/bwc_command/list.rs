//! `--list`: what files hold, from their index if they can seek and from their headers if not.

use std::io::{self, Write};
use std::path::Path;

use bwc::SeekableDecoder;
use bwc::inspect::{self, Part, Role};
use filter::{Failure, printable};
use serde::Serialize;

use super::arguments::Arguments;
use super::decode::{recognise, with_advice};
use crate::shared::format::Format;
use crate::shared::sizes::Sizes;
use crate::shared::source::Source;
use crate::shared::transfer::{Counted, decode_bz2};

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
    block_list: Option<Vec<Block>>,
}

#[derive(Serialize)]
struct Block {
    method: &'static str,
    original_bytes: u64,
    compressed_bytes: u64,
    /// The fields of its payload.
    details: String,
}

/// A table with a row per file, and a total if there are several.
pub(super) struct Listing<'a> {
    arguments: &'a Arguments,
    files: u64,
    total: Sizes,
}

impl<'a> Listing<'a> {
    pub(super) fn new(arguments: &'a Arguments) -> Self {
        Self { arguments, files: 0, total: Sizes::default() }
    }

    pub(super) fn add(&mut self, path: Option<&Path>) -> Result<(), Failure> {
        let mut source = Source::open(path)?;
        let row = match recognise(self.arguments, &mut source)? {
            Some(Format::Bz2) => self.read_bz2(&mut source),
            _ => self.read_bwc(&mut source),
        };
        let row = Row { file: source.name(), ..row.map_err(with_advice)? };
        let mut stdout = io::stdout().lock();
        if self.arguments.json {
            writeln!(stdout, "{}", serde_json::to_string(&row).map_err(io::Error::from)?)?;
        } else {
            if self.files == 0 {
                print_columns(&mut stdout, ["compressed", "original", "ratio", "blocks", "file"])?;
            }
            print_row(&mut stdout, &row)?;
        }
        self.files += 1;
        self.total.original += row.sizes.original;
        self.total.compressed += row.sizes.compressed;
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<(), Failure> {
        if self.files > 1 && !self.arguments.json {
            let total = Row { file: "(total)".to_owned(), sizes: self.total, ..Row::default() };
            print_row(&mut io::stdout(), &total)?;
        }
        Ok(())
    }

    fn read_bwc(&self, source: &mut Source) -> codec::Result<Row> {
        let mut block_list = self.arguments.verbose.then(Vec::new);
        let summary = if let Some(blocks) = &mut block_list {
            inspect::walk(source, |part| blocks.extend(Block::of(&part)))?
        } else if let Some(file) = source.seekable()? {
            SeekableDecoder::new(file)?.summary()
        } else {
            bwc::summarize(source)?
        };
        Ok(Row {
            format: Format::Bwc.extension(),
            sizes: Sizes { original: summary.original, compressed: summary.compressed },
            frames: Some(summary.frames),
            blocks: Some(summary.blocks),
            crc32c: Some(format!("{:08x}", summary.checksum)),
            block_list,
            ..Row::default()
        })
    }

    /// The bzip2 format records no lengths, so it has to be decoded.
    fn read_bz2(&self, source: &mut Source) -> codec::Result<Row> {
        let mut output = Counted::new(io::sink());
        decode_bz2(&mut *source, &mut output, &self.arguments.bz2_decode_options()?)?;
        let compressed = source.size().unwrap_or(source.bytes_read());
        let sizes = Sizes { original: output.count, compressed };
        Ok(Row { format: Format::Bz2.extension(), sizes, ..Row::default() })
    }
}

impl Block {
    fn of(part: &Part) -> Option<Self> {
        let Role::Block { method, length, size, header_fields } = part.role else { return None };
        let fields = part.fields[header_fields..].iter();
        let details =
            Vec::from_iter(fields.map(|field| format!("{}: {}", field.label, field.value)));
        let details = details.join("; ");
        Some(Self { method, original_bytes: length, compressed_bytes: size, details })
    }
}

fn print_row(stream: &mut dyn Write, row: &Row) -> io::Result<()> {
    let blocks = row.blocks.map_or("-".to_owned(), |blocks| blocks.to_string());
    print_sizes(stream, row.sizes, &blocks, &row.file)?;
    for (number, block) in (1..).zip(row.block_list.iter().flatten()) {
        let sizes = Sizes { original: block.original_bytes, compressed: block.compressed_bytes };
        let what = format!("  {} ({})", block.method, block.details);
        print_sizes(stream, sizes, &format!("#{number}"), &what)?;
    }
    Ok(())
}

fn print_sizes(stream: &mut dyn Write, sizes: Sizes, blocks: &str, what: &str) -> io::Result<()> {
    let [compressed, original] = [sizes.compressed, sizes.original].map(|size| size.to_string());
    let ratio = format!("{:.3}", sizes.ratio());
    print_columns(stream, [&compressed, &original, &ratio, blocks, &printable(what)])
}

fn print_columns(stream: &mut dyn Write, columns: [&str; 5]) -> io::Result<()> {
    let [compressed, original, ratio, blocks, what] = columns;
    writeln!(stream, "{compressed:>12} {original:>13} {ratio:>9} {blocks:>7}  {what}")
}
