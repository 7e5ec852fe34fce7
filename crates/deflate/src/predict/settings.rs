//! The numbers that describe an encoder's search for matches.

use std::ops::{Index, RangeInclusive};

use crate::format::{LONGEST_MATCH, WINDOW};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// How many earlier positions with the same hash are tried.
    Chain,
    /// A match this long ends the search.
    Nice,
    /// After a shorter match, the next position is searched for a longer one.
    Lazy,
    /// After a match this long, that second search tries a quarter as many positions.
    Good,
    /// The positions inside a longer match are left out of the hash chains.
    Inserted,
    /// How many positions at the end of such a match are inserted all the same.
    Trailing,
    /// The shortest match.
    Shortest,
    /// The greatest distance of a match of the shortest length.
    Far,
    /// The greatest distance of any match.
    Reach,
    /// How many bytes at the start of a stream no match copies.
    Unmatched,
    /// How many bytes are hashed.
    Hashed,
    HashBits,
}

impl Setting {
    pub(crate) const ALL: [Self; 12] = {
        use Setting::*;
        [
            Chain, Nice, Lazy, Good, Inserted, Trailing, Shortest, Far, Reach, Unmatched, Hashed,
            HashBits,
        ]
    };

    fn range(self) -> RangeInclusive<usize> {
        match self {
            Self::Chain => 0..=4096,
            Self::Nice | Self::Lazy | Self::Good | Self::Inserted => 0..=LONGEST_MATCH,
            Self::Shortest => 3..=LONGEST_MATCH,
            Self::Far | Self::Reach => 1..=WINDOW,
            Self::Unmatched => 0..=1,
            Self::Trailing => 0..=2,
            Self::Hashed => 3..=4,
            Self::HashBits => 8..=16,
        }
    }
}

/// A value for each [`Setting`], in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings([usize; Setting::ALL.len()]);

impl Settings {
    pub(crate) const DEFAULT: Self = Self::zlib(6);

    /// What zlib and GNU gzip do at a `level` from 1 to 9.
    pub(crate) const fn zlib(level: u8) -> Self {
        let (chain, nice, lazy, good, inserted) = match level {
            1 => (4, 8, 0, 4, 4),
            2 => (8, 16, 0, 4, 5),
            3 => (32, 32, 0, 4, 6),
            4 => (16, 16, 4, 4, LONGEST_MATCH),
            5 => (32, 32, 16, 8, LONGEST_MATCH),
            6 => (128, 128, 16, 8, LONGEST_MATCH),
            7 => (256, 128, 32, 8, LONGEST_MATCH),
            8 => (1024, 258, 128, 32, LONGEST_MATCH),
            _ => (4096, 258, 258, 32, LONGEST_MATCH),
        };
        let far = if lazy == 0 { WINDOW } else { 4096 };
        Self([chain, nice, lazy, good, inserted, 0, 3, far, Self::zlib_reach(15), 1, 3, 15])
    }

    /// zlib keeps 262 bytes of its window for looking ahead.
    pub(crate) const fn zlib_reach(window_bits: u32) -> usize {
        (1 << window_bits) - 262
    }

    pub(crate) const fn with(mut self, setting: Setting, value: usize) -> Self {
        self.0[setting as usize] = value;
        self
    }

    /// Whether some positions are left out of the hash chains.
    pub(crate) fn is_sparse(&self) -> bool {
        self[Setting::Inserted] < LONGEST_MATCH
    }

    pub(crate) fn is_valid(&self) -> bool {
        Setting::ALL.iter().all(|&setting| setting.range().contains(&self[setting]))
            && self[Setting::Shortest] >= self[Setting::Hashed]
            && !(self.is_sparse() && self[Setting::Lazy] > 0)
    }
}

impl Index<Setting> for Settings {
    type Output = usize;

    #[inline(always)]
    fn index(&self, setting: Setting) -> &usize {
        &self.0[setting as usize]
    }
}
