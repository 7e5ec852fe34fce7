//! Whole files into and out of the two formats, a block at a time.

use std::io::{self, BufRead, Write};

use codec::{Error, Limit, Result, Stage};

use crate::container::Container;
use crate::table::grouped;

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
) -> Result<()> {
    match format {
        Format::Bwc => {
            let level = level.map(bwc::Level::new).transpose()?.unwrap_or_default();
            Container(level).encode_stream(input, output)
        }
        Format::Bz2 => {
            let level = level.map(bz2::Level::new).transpose()?.unwrap_or_default();
            let mut encoder = bz2::Encoder::new(output, &bz2::Options::new().level(level));
            io::copy(input, &mut encoder)?;
            encoder.finish().map(drop)
        }
    }
}

/// Tells the format from the first bytes. Returns a warning if some of the file was ignored.
pub fn decompress(input: &mut dyn BufRead, output: &mut dyn Write) -> Result<Option<String>> {
    let opening = input.fill_buf()?;
    if opening.starts_with(&bwc::MAGIC) {
        Container(bwc::Level::DEFAULT).decode_stream(input, output, Limit::NONE).map(|()| None)
    } else if opening.starts_with(b"BZh") {
        let mut decoder =
            bz2::Decoder::with_options(input, &bz2::DecodeOptions::new().ignore_garbage(true));
        io::copy(&mut decoder, output)?;
        let warning = |offset| {
            format!("What follows byte {} is not bzip2, and was ignored.", grouped(offset))
        };
        Ok(decoder.trailing_garbage().map(warning))
    } else {
        Err(Error::invalid_option("this is no .bwc or .bz2 file"))
    }
}
