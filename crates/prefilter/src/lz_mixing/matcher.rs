//! The match model, which tracks the earlier position whose context is most like the last 32 bytes.
//!
//! It keeps a match through mismatched bytes, such as the addresses in two copies of a function,
//! until it finds a position that agrees better.

use simd::Simd;
use simd::machine::{prefer_huge_pages, prefetch};

pub(super) const WINDOW: usize = 32;

pub(super) struct Matcher {
    /// A hash table that maps the 4 bytes, and also the 12 bytes, before a position to the latest
    /// position that followed them.
    latest: Vec<u32>,
    /// Where the next byte is expected to be copied from.
    source: usize,
    /// Which of the last 32 bytes agreed; the latest is the highest bit.
    pub(super) agreed: u32,
    /// How many bytes have agreed since the last that did not, or since the source was found.
    pub(super) run: usize,
    /// The slots of `latest` to look up next. The lookup is delayed by one byte, so that the
    /// prefetch has time to finish.
    pending: [usize; 2],
}

/// The top bits of `hash`, scaled to an index below `length`.
#[inline(always)]
pub(super) fn index(hash: u64, length: usize) -> usize {
    (((hash >> 32) * length as u64) >> 32) as usize
}

#[inline(always)]
pub(super) fn hash(key: u64) -> u64 {
    (key ^ key >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Matcher {
    pub(super) fn new(slots: usize) -> Self {
        let mut latest = vec![0; slots];
        prefer_huge_pages(&mut latest);
        Self { latest, source: 0, agreed: 0, run: 0, pending: [0; 2] }
    }

    #[inline(always)]
    pub(super) fn expected(&self, past: &[u8]) -> u8 {
        past.get(self.source).copied().unwrap_or(0)
    }

    /// Updates the match with the last byte of `past`. `was_expected` says whether the match
    /// predicted it.
    #[inline(always)]
    pub(super) fn advance(&mut self, simd: impl Simd, past: &[u8], was_expected: bool) {
        self.agreed = self.agreed >> 1 | u32::from(was_expected) << 31;
        self.run = if was_expected { self.run + 1 } else { 0 };
        let Some(window) = past.last_chunk::<WINDOW>() else { return };
        self.source += 1;
        for slot in self.pending {
            let candidate = std::mem::replace(&mut self.latest[slot], past.len() as u32) as usize;
            if self.agreed != u32::MAX
                && candidate < past.len()
                && let Some(earlier) = past[..candidate].last_chunk()
            {
                let agreed = simd.load(*window).equal(simd.load(*earlier)).bitmask();
                if merit(agreed) > merit(self.agreed) {
                    (self.source, self.agreed, self.run) = (candidate, agreed, 0);
                }
            }
        }
        let [.., older, newer] = window.as_chunks().0 else {
            unreachable!("a window has four words")
        };
        let (older, newer) = (u64::from_le_bytes(*older), u64::from_le_bytes(*newer));
        let keys = [newer >> 32, hash(older >> 32) ^ newer];
        self.pending = keys.map(|key| index(hash(key), self.latest.len()));
        self.pending.iter().for_each(|&slot| prefetch(&self.latest, slot));
    }
}

/// Scores a match by the number of bytes that agreed. Those since the last mismatch count twice.
#[inline(always)]
fn merit(agreed: u32) -> u32 {
    agreed.count_ones() + agreed.leading_ones()
}
