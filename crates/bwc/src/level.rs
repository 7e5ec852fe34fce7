//! How hard the encoder tries, and with what.

use codec::Choice;
use tree::{Plan, Price, Transforms};

use crate::{Error, Result};

/// For each level, the price of time and the longest block in MiB. Neither may turn back, or a
/// higher level could give a larger file.
const LEVELS: [(Price, usize); 9] = [
    (Price::percent(4.0), 1),
    (Price::percent(2.0), 4),
    (Price::percent(0.5), 4),
    (Price::percent(0.25), 8),
    (Price::USUAL, 16),
    (Price::percent(0.04), 32),
    (Price::LOW, 32),
    (Price::percent(0.004), 32),
    (Price::LOWEST, 64),
];

/// How hard to try: 1 is the fastest, 9 gives the smallest files, and the default is 5.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    /// Level 1.
    pub const FASTEST: Self = Self(1);
    /// Level 5.
    pub const DEFAULT: Self = Self(5);
    /// Level 9.
    pub const BEST: Self = Self(9);

    /// The level with the number `level`.
    ///
    /// # Errors
    /// Unless it is 1 to 9.
    pub fn new(level: u8) -> Result<Self> {
        match level {
            1..=9 => Ok(Self(level)),
            _ => Err(Error::invalid_option(format!("level {level} is not from 1 to 9"))),
        }
    }

    /// The number, 1 to 9.
    pub const fn get(self) -> u8 {
        self.0
    }

    pub(crate) fn block_size(self) -> usize {
        LEVELS[usize::from(self.0) - 1].1 << 20
    }

    pub(crate) fn plan(self, filters: Filters) -> Plan {
        Plan::new(LEVELS[usize::from(self.0) - 1].0).with(match filters {
            Filters::Auto => Transforms::All,
            Filters::Off => Transforms::SortOnly,
        })
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Whether blocks are filtered before they are sorted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filters {
    /// Each block gets the filters that suit its content.
    #[default]
    Auto,
    /// No block is filtered.
    Off,
}

impl Choice for Filters {
    const ALL: &'static [Self] = &[Self::Auto, Self::Off];

    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Off => "off",
        }
    }
}
