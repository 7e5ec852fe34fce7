//! Parsers for the values of `bwc`'s flags.

use std::ffi::OsString;
use std::path::Path;

use codec::{Error, Result, parse_size};

pub(super) fn parse_block_size(text: &str) -> Result<usize> {
    let size = usize::try_from(parse_size(text)?).ok();
    size.filter(|size| (1..=bwc::MAX_BLOCK_SIZE).contains(size))
        .ok_or_else(|| Error::invalid_option("a block holds from 1 byte to 1G"))
}

pub(super) fn parse_window(text: &str) -> Result<usize> {
    let size = usize::try_from(parse_size(text)?).ok();
    size.filter(|&size| size <= bwc::MAX_WINDOW)
        .map(bwc::window_bytes)
        .ok_or_else(|| Error::invalid_option("the window holds up to 1G"))
}

pub(super) fn parse_percent(text: &str) -> Result<u8> {
    let percent = text.strip_suffix('%').unwrap_or(text).parse().ok();
    percent
        .filter(|&percent| percent <= 100)
        .ok_or_else(|| Error::invalid_option("give a whole percentage from 0 to 100"))
}

/// The size in `--long 1G`, which would be taken for a file, unless there is such a file.
pub(super) fn detached_window(words: &[OsString]) -> Option<&str> {
    let pairs = words.windows(2).take_while(|pair| pair[0] != "--");
    let mut following =
        pairs.filter(|pair| pair[0] == "--long").filter_map(|pair| pair[1].to_str());
    following.find(|word| parse_size(word).is_ok() && !Path::new(word).exists())
}
