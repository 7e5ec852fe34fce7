//! Gives the content of a file, leaving out lines that can be neither selected nor context.

mod scan;
mod skim;
mod step;
mod stream;

use std::io::{Read, Seek};

use bwc::search::BlockFile;
use codec::Result;

use crate::options::Options;
use crate::pattern::Pattern;
pub(crate) use step::{BINARY_PROBE, Source, Step, is_stall};

pub(crate) fn of_stream(reader: impl Read + Send + 'static, options: &Options) -> Box<dyn Source> {
    Box::new(stream::Stream::new(Box::new(reader), options))
}

pub(crate) fn of_file(
    mut file: impl Read + Seek + Send + 'static,
    pattern: &Pattern,
    options: &Options,
) -> Result<Box<dyn Source>> {
    let mut head = Vec::new();
    file.rewind()?;
    file.by_ref().take(bwc::MAGIC.len() as u64).read_to_end(&mut head)?;
    if head != bwc::MAGIC || options.invert || pattern.needs().is_empty() {
        return Ok(of_stream(std::io::Cursor::new(head).chain(file), options));
    }
    match BlockFile::open(Box::new(file) as scan::File, &options.for_bwc()) {
        Ok(blocks) => Ok(Box::new(skim::Skim::new(blocks, pattern, options))),
        Err(mut file) => file.rewind().map(|()| of_stream(file, options)).map_err(Into::into),
    }
}
