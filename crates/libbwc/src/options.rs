//! Converts the numbers that a C caller passes into options.
#![forbid(unsafe_code)]

use std::ffi::{c_int, c_uint};

use bwc::{DecodeOptions, Level, Limit, MAX_BLOCK_SIZE, MAX_WINDOW, Options, Threads};

use crate::code::Code;

const BLOCK_SIZE: c_int = 1;
const MEMORY: c_int = 2;
const LONG: c_int = 3;
const PARITY: c_int = 4;
const SEARCHABLE: c_int = 5;

pub(crate) fn for_encoding(level: c_int, threads: c_uint) -> Result<Options, Code> {
    let level = u8::try_from(level).ok().and_then(|level| Level::new(level).ok());
    let level = level.ok_or(Code::BadArgument)?;
    Ok(Options::new().level(level).threads(Threads::new(threads as usize)))
}

pub(crate) fn for_decoding(limit: u64, memory: u64, threads: c_uint) -> DecodeOptions {
    let options = DecodeOptions::new().limit(Limit::bytes(limit));
    let options = if memory == 0 { options } else { options.memory(memory) };
    options.threads(Threads::new(threads as usize))
}

/// Returns `options` with one setting of `bwc_set_option` applied.
pub(crate) fn with(options: Options, option: c_int, value: u64) -> Result<Options, Code> {
    Ok(match (option, usize::try_from(value).unwrap_or(usize::MAX)) {
        (BLOCK_SIZE, bytes @ 1..=MAX_BLOCK_SIZE) => options.block_size(bytes),
        (MEMORY, _) => options.memory(value),
        (LONG, bytes @ ..=MAX_WINDOW) => options.long(bytes),
        (PARITY, percent @ ..=100) => options.parity(percent as u8),
        (SEARCHABLE, switch @ ..=1) => options.searchable(switch == 1),
        _ => return Err(Code::BadArgument),
    })
}
