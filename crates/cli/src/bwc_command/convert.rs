//! `--convert`: decodes a compressed file and compresses its content as `.bwc`, in one pass.

use std::io::{self, Write};

use bwc::{Compress, Options, SeekableDecoder};
use codec::{Flush, Result};
use frontend::Failure;

use super::arguments::Arguments;
use super::unpack::Foreign;
use crate::shared::coders::Coders;
use crate::shared::destination::Destination;
use crate::shared::format::{self, Format};
use crate::shared::pump::{Limited, feed};
use crate::shared::source::Source;

/// How an input is compressed.
#[derive(Clone, Copy)]
pub(super) enum Packing {
    Own(Format),
    Foreign(Foreign),
}

impl Packing {
    fn of(head: &[u8]) -> Option<Self> {
        Format::of_uncut(head).map(Self::Own).or(Foreign::of(head).map(Self::Foreign))
    }
}

pub(super) fn recognise(source: &mut Source) -> Result<Packing, Failure> {
    if source.is_terminal() {
        return Err(Failure::usage("compressed data is not read from a terminal"));
    }
    let head = source.head()?;
    Packing::of(head).ok_or_else(|| format::refusal(head, "gzip, bzip2, xz, zstd or .bwc"))
}

/// What to tell a user who compresses a file that `--convert` would take.
pub(super) fn hint(source: &mut Source) -> io::Result<Option<String>> {
    // Waiting for the first bytes of a pipe would hold up a live stream.
    let packing = if source.size().is_some() { Packing::of(source.head()?) } else { None };
    let name = match packing {
        Some(Packing::Foreign(foreign)) => foreign.name(),
        Some(Packing::Own(Format::Bz2)) => "bzip2",
        Some(Packing::Own(Format::Bwc)) | None => return Ok(None),
    };
    Ok(Some(format!(
        "this {name} file will come back as {name} data; --convert would unpack it first"
    )))
}

/// The encoder's options. Unless `--parity` is given, an archive keeps its share of parity.
fn options(
    arguments: &Arguments,
    coders: &Coders,
    source: &mut Source,
    packing: Packing,
) -> io::Result<Options> {
    let destroys = arguments.rm || arguments.is_in_place(source.path());
    let options = coders.settings().bwc_encoding().verify(arguments.storage.verifies(destroys));
    let (Packing::Own(Format::Bwc), None, Some(file)) =
        (packing, arguments.parity, source.seekable()?)
    else {
        return Ok(options);
    };
    // A damaged index is for the decoder to report.
    let old = SeekableDecoder::new(file).map(|file| file.summary()).unwrap_or_default();
    source.rewind()?;
    if old.parity == 0 {
        return Ok(options);
    }
    let percent = old.parity.saturating_mul(100) / old.compressed.saturating_sub(old.parity).max(1);
    Ok(options.parity(percent.clamp(1, 100) as u8))
}

/// Whether an archive is better left as it is. With no flag that asks for something else, the aim
/// is a smaller file, and one that was made at `-9` must not grow.
pub(super) fn is_futile(arguments: &Arguments, old: &Source, new: &Destination) -> bool {
    let repacks = arguments.convert && arguments.is_in_place(old.path());
    repacks && !arguments.shapes_output() && new.count() >= old.bytes_read()
}

/// Returns the length of the content. After an error the output has no end record.
pub(super) fn run(
    arguments: &Arguments,
    packing: Packing,
    coders: &mut Coders,
    source: &mut Source,
    output: &mut Destination,
) -> Result<u64> {
    let mut encoder = Compress::new(&options(arguments, coders, source, packing)?);
    let compressing = Compressing { encoder: &mut encoder, output };
    let mut content = Limited::new(compressing, coders.settings().limit);
    match packing {
        Packing::Own(Format::Bwc) => coders.decode_bwc(source, &mut content)?,
        // The decoder fails on anything but zeros after the last stream, and those lose nothing.
        Packing::Own(Format::Bz2) => coders.decode_bz2(source, &mut content).map(drop)?,
        Packing::Foreign(foreign) => {
            foreign.unpack(source, &mut content, coders.settings().memory())?;
        }
    }
    let length = content.count();
    feed(&mut encoder, &[], Flush::Finish, output).map(|_| length)
}

/// Compresses what is written to it. Flushing ends no block, so the result does not depend on
/// when the input stalled.
struct Compressing<'a> {
    encoder: &'a mut Compress,
    output: &'a mut Destination,
}

impl Write for Compressing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(feed(self.encoder, bytes, Flush::None, &mut *self.output)?.0)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
