//! The numbers that reader and writer agree on.
//!
//! A stream is `BZh`, a level digit, blocks, and an end marker with a check of the blocks' CRCs.
//! After the digit nothing is aligned to bytes. A block's bytes pass through four stages:
//!
//! 1. runs of 4 to 255 equal bytes become four bytes and a count, which gives the *packed* bytes;
//! 2. the Burrows-Wheeler transform turns those into a *column*;
//! 3. move-to-front turns that into *symbols*: rank r is r + 1, a run of rank 0 is its length in
//!    the digits 1 and 2 (symbols 0 and 1, lowest first), and the last symbol ends the block;
//! 4. each *group* of 50 symbols is coded with the Huffman table that its *selector* names.

use crc_fast::{CrcAlgorithm, Digest};

use crate::options::Level;

/// The name that errors carry.
pub(crate) const STAGE: &str = "bz2";

pub(crate) const SIGNATURE: &[u8; 3] = b"BZh";
pub(crate) const BLOCK_MAGIC: u64 = 0x3141_5926_5359;
pub(crate) const END_MAGIC: u64 = 0x1772_4538_5090;
pub(crate) const MAGIC_BITS: u32 = 48;

pub(crate) const LARGEST_BLOCK: usize = Level::BEST.block_capacity();

/// The equal bytes that a count follows.
pub(crate) const RUN_PREFIX: usize = 4;
/// The symbols below this are the digits of a run's length.
pub(crate) const RUN_DIGITS: usize = 2;
/// Two digits, 255 ranks and the end.
pub(crate) const MOST_SYMBOLS: usize = 258;
pub(crate) const GROUP: usize = 50;
pub(crate) const FEWEST_TABLES: usize = 2;
pub(crate) const MOST_TABLES: usize = 6;
pub(crate) const LONGEST_CODE: usize = 20;

/// Whether `prefix` begins with the four bytes that open a bzip2 stream, `BZh1` to `BZh9`.
pub fn is_bzip2(prefix: &[u8]) -> bool {
    matches!(prefix.strip_prefix(SIGNATURE), Some([b'1'..=b'9', ..]))
}

/// The CRC of a block's original bytes.
pub(crate) struct BlockCrc(Digest);

impl BlockCrc {
    pub(crate) fn new() -> Self {
        Self(Digest::new(CrcAlgorithm::Crc32Bzip2))
    }

    pub(crate) fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// Returns the CRC and starts afresh.
    pub(crate) fn take(&mut self) -> u32 {
        self.0.finalize_reset() as u32
    }
}

/// Adds a block to a stream's CRC, which starts at 0.
pub(crate) fn combine_crcs(stream: u32, block: u32) -> u32 {
    stream.rotate_left(1) ^ block
}

/// The move-to-front list that codes the selectors. Each table takes four bits, and the front is in
/// the lowest.
pub(crate) struct SelectorList(u32);

impl SelectorList {
    pub(crate) fn new() -> Self {
        Self(0x54_3210)
    }

    pub(crate) fn rank_of(&self, table: u8) -> u32 {
        // The lowest zero nibble is the first to borrow.
        let differences = self.0 ^ (u32::from(table) * 0x11_1111);
        (differences.wrapping_sub(0x11_1111) & !differences & 0x88_8888).trailing_zeros() / 4
    }

    /// Moves the table at `rank` to the front and returns it.
    pub(crate) fn promote(&mut self, rank: u32) -> u8 {
        let table = self.0 >> (4 * rank) & 0xf;
        let moved = (0x10 << (4 * rank)) - 1;
        self.0 = self.0 & !moved | self.0 << 4 & moved | table;
        table as u8
    }
}
