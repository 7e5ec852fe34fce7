//! A quick look at a block, which all the filters share when they propose their settings.

use std::cell::OnceCell;

use crate::lags::Lags;

/// What matters more, where a filter can trade one for the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// Leave less to sort, even if it codes a few tenths of a percent worse.
    Speed,
    /// Make the output as small as possible.
    Size,
}

/// A block, and the measurements of it that several filters use.
pub struct Survey<'a> {
    pub(crate) block: &'a [u8],
    pub(crate) aim: Aim,
    pub(crate) is_text: bool,
    lags: OnceCell<Option<Lags>>,
}

impl<'a> Survey<'a> {
    /// Takes a first look at `block`.
    pub fn new(block: &'a [u8], aim: Aim) -> Self {
        let windows = pieces(block, 24, 64).flat_map(|piece| piece.chunks(64));
        let votes: i32 = windows.map(|window| if is_text(window) { 1 } else { -1 }).sum();
        Self { block, aim, is_text: votes > 0, lags: OnceCell::new() }
    }

    /// Whether most of the block is text, in any encoding that extends ASCII.
    pub fn is_text(&self) -> bool {
        self.is_text
    }

    /// The block's similarity to itself at each lag. It is `None` for text, whose fields seldom
    /// line up, and are found by the block sort when they do.
    pub(crate) fn lags(&self) -> Option<&Lags> {
        let measure = || if self.is_text { None } else { Lags::measure(self.block) };
        self.lags.get_or_init(measure).as_ref()
    }
}

/// Text has no low control characters, and is UTF-8 or has spaces between its words.
fn is_text(window: &[u8]) -> bool {
    let spaces = || window.iter().filter(|byte| byte.is_ascii_whitespace()).count();
    window.iter().all(|&byte| byte >= b'\t') && (window.utf8_chunks().count() <= 4 || spaces() >= 6)
}

/// Returns `count` evenly spaced pieces of `length` bytes, or all of `block` if it is no longer
/// than they would be together. Pieces start at multiples of 48, so that samples of any size stay
/// aligned.
pub fn pieces(block: &[u8], count: usize, length: usize) -> impl Iterator<Item = &[u8]> {
    let (count, length) =
        if block.len() <= count * length { (1, block.len()) } else { (count, length) };
    let step = block.len() / count;
    (0..count).map(move |index| &block[(index * step + (step - length) / 2) / 48 * 48..][..length])
}
