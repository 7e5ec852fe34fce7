//! Makes a stream for each format and direction.

use bwc::MAX_WINDOW;
use codec::{Core, Streams};
use pyo3::prelude::*;

use crate::arguments;
use crate::stream::{Direction, Format, Stream};

fn streams(is_joined: bool) -> Streams {
    if is_joined { Streams::Joined } else { Streams::One }
}

#[pyfunction]
pub fn bz2_encoder(level: i128, threads: i128) -> PyResult<Stream> {
    let level = arguments::level(level, bz2::Level::new)?;
    let threads = arguments::threads(threads)?;
    let options = bz2::Options::new().level(level).threads(threads);
    Stream::new(Format::Bzip2, Direction::Encoding, threads, || Ok(bz2::Compress::new(&options)))
}

#[pyfunction]
pub fn bz2_decoder(threads: i128, limit: Option<i128>, joined: bool) -> PyResult<Stream> {
    let threads = arguments::threads(threads)?;
    let options = bz2::DecodeOptions::new().threads(threads).limit(arguments::limit(limit)?);
    let core = || Ok(bz2::Decompress::open(&options.ignore_garbage(true), streams(joined)));
    Stream::new(Format::Bzip2, Direction::Decoding, threads, core)
}

#[pyfunction]
pub fn bwc_encoder(
    level: i128,
    threads: i128,
    block_size: Option<i128>,
    memory: Option<i128>,
    long: Option<Bound<PyAny>>,
    parity: i128,
    searchable: bool,
) -> PyResult<Stream> {
    let level = arguments::level(level, bwc::Level::new)?;
    let threads = arguments::threads(threads)?;
    let parity = arguments::within("parity", parity, 0..=100)? as u8;
    let mut options = bwc::Options::new().level(level).threads(threads).parity(parity);
    options = options.searchable(searchable);
    if let Some(size) = block_size {
        options =
            options.block_size(arguments::within("block_size", size, 1..=bwc::MAX_BLOCK_SIZE)?);
    }
    if let Some(memory) = memory {
        options = options.memory(arguments::count("memory", memory)?);
    }
    if let Some(long) = long {
        options = options.long(match long.extract() {
            Ok(true) => bwc::DEFAULT_WINDOW,
            _ => arguments::within("long", long.extract()?, 0..=MAX_WINDOW)?,
        });
    }
    Stream::new(Format::Bwc, Direction::Encoding, threads, || {
        // Options that rule each other out fail here, before any file is opened.
        let mut core = bwc::Compress::new(&options);
        core.feed(&mut &[][..], codec::Flush::None).map(|_| core)
    })
}

#[pyfunction]
pub fn bwc_decoder(
    threads: i128,
    limit: Option<i128>,
    memory: Option<i128>,
    joined: bool,
) -> PyResult<Stream> {
    let threads = arguments::threads(threads)?;
    let options = arguments::decode_options(threads, memory)?.limit(arguments::limit(limit)?);
    let core = || Ok(bwc::Decompress::open(&options, streams(joined)));
    Stream::new(Format::Bwc, Direction::Decoding, threads, core)
}
