//! Whole files into and out of the two formats, a block at a time.

use std::io::{BufRead, Read, Seek, Write};

use bwc::advice;
use codec::{Error, ErrorKind, Result, for_each_chunk};

use crate::table::grouped;

/// Enough of a file's start to tell its format.
const HEAD: usize = 16;

#[derive(Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Bwc,
    Bz2,
}

/// With no level, at the format's default.
pub fn compress(
    format: Format,
    level: Option<u8>,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    progress: fn(u64),
) -> Result<()> {
    match format {
        Format::Bwc => {
            let level = level.map(bwc::Level::new).transpose()?.unwrap_or_default();
            let mut encoder = bwc::Encoder::new(output, &bwc::Options::new().level(level));
            // The encoder takes input far ahead of its work, so progress has to come from it.
            encoder.core_mut().on_progress(progress);
            for_each_chunk(input, |chunk| Ok(encoder.write_all(chunk)?))?;
            encoder.finish().map(drop)
        }
        Format::Bz2 => {
            let level = level.map(bz2::Level::new).transpose()?.unwrap_or_default();
            let mut encoder = bz2::Encoder::new(output, &bz2::Options::new().level(level));
            let mut done = 0;
            for_each_chunk(input, |chunk| {
                encoder.write_all(chunk)?;
                done += chunk.len() as u64;
                progress(done);
                Ok(())
            })?;
            encoder.finish().map(drop)
        }
    }
}

/// Tells the format from the first bytes. Returns a warning if some of the file was ignored.
pub fn decompress(
    input: &mut (impl BufRead + Seek),
    output: &mut dyn Write,
    progress: fn(u64),
) -> Result<Option<String>> {
    let opening = input.fill_buf()?;
    let head = opening[..opening.len().min(HEAD)].to_vec();
    let is_cut_from = |magic: &[u8]| !head.is_empty() && magic.starts_with(&head);
    // The limit counts down as the input is read.
    let counted = (&mut *input).take(u64::MAX);
    if head.starts_with(&bwc::MAGIC) || is_cut_from(&bwc::MAGIC) {
        let mut decoder = bwc::Decoder::new(counted);
        let copied = copy(&mut decoder, output, |it| progress(u64::MAX - it.get_ref().limit()));
        drop(decoder);
        copied.map(|()| None).map_err(|error| with_advice(error, || remedy(input)))
    } else if bz2::is_bzip2(&head) || is_cut_from(b"BZh") {
        let mut decoder =
            bz2::Decoder::with_options(counted, &bz2::DecodeOptions::new().ignore_garbage(true));
        copy(&mut decoder, output, |it| progress(u64::MAX - it.get_ref().limit()))
            .map_err(|error| with_advice(error, || advice::recovery(None)))?;
        let warning = |offset| {
            format!("What follows byte {} is not bzip2, and was ignored.", grouped(offset))
        };
        Ok(decoder.trailing_garbage().map(warning))
    } else if advice::identify(&head).is_none()
        && bwc::has_parity(counted.take(advice::PARITY_REACH))?
    {
        Err(with_advice(Error::corrupt("the start of the file is damaged"), || remedy(input)))
    } else {
        Err(Error::corrupt(advice::refusal(&head, ".bwc or .bz2")))
    }
}

/// Like the command, it suggests `--repair` only if a dry run of that succeeds.
fn remedy(file: &mut (impl Read + Seek)) -> String {
    let can_repair = file.rewind().is_ok() && bwc::can_repair(file, &bwc::DecodeOptions::new());
    if can_repair { advice::REPAIR.to_owned() } else { advice::recovery(None) }
}

/// Copies all that `decoder` gives, and shows it to `watch` after each piece.
fn copy<D: BufRead>(decoder: &mut D, output: &mut dyn Write, watch: impl Fn(&D)) -> Result<()> {
    while let piece @ [_, ..] = decoder.fill_buf()? {
        output.write_all(piece)?;
        let length = piece.len();
        decoder.consume(length);
        watch(decoder);
    }
    Ok(())
}

fn with_advice(error: Error, advice: impl FnOnce() -> String) -> Error {
    match error.kind() {
        kind @ (ErrorKind::Truncated | ErrorKind::Corrupt) => {
            Error::new(kind, format!("{error}; {}", advice()))
        }
        _ => error,
    }
}
