//! A table of counts for an alphabet of any size, as a tree of running sums.

use std::ops::Range;

use crate::model::check_total;
use crate::sums::{FAN, FAN_BITS, Sums};
use crate::{Error, Model, Result};

/// A count for each symbol. Coding a symbol or raising its count takes one step for 16 symbols,
/// two for 256, and so on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frequencies {
    counts: Vec<u32>,
    /// Level 0 sums symbols, and each further level sums the nodes of the one before. The last is
    /// a single node.
    levels: Vec<Vec<Sums>>,
    total: u32,
}

impl Frequencies {
    /// A table that starts with `counts`, whose sum is from 1 to [`MAX_TOTAL`](crate::MAX_TOTAL).
    /// A symbol whose count is 0 cannot be coded.
    ///
    /// # Errors
    /// If the sum is outside that range.
    pub fn new(counts: &[u32]) -> Result<Self> {
        if counts.iter().all(|&count| count == 0) {
            return Err(Error::invalid_option("a frequency table needs a count above 0"));
        }
        let mut levels = vec![vec![Sums::default(); counts.len().div_ceil(FAN)]];
        while let nodes @ 2.. = levels[levels.len() - 1].len() {
            levels.push(vec![Sums::default(); nodes.div_ceil(FAN)]);
        }
        let mut table = Self { counts: vec![0; counts.len()], levels, total: 0 };
        for (symbol, &count) in counts.iter().enumerate() {
            table.add(symbol, count)?;
        }
        Ok(table)
    }

    /// Raises the count of `symbol`.
    ///
    /// # Errors
    /// If there is no such symbol or the total would pass [`MAX_TOTAL`](crate::MAX_TOTAL). Nothing
    /// changes then.
    #[inline]
    pub fn add(&mut self, symbol: usize, amount: u32) -> Result<()> {
        let Some(count) = self.counts.get_mut(symbol) else { return Err(unknown(symbol)) };
        self.total = check_total(u64::from(self.total) + u64::from(amount))?;
        *count += amount;
        let mut index = symbol;
        for level in &mut self.levels {
            level[index / FAN].add(index, amount);
            index /= FAN;
        }
        Ok(())
    }
}

#[cold]
fn unknown(symbol: usize) -> Error {
    Error::invalid_option(format!("symbol {symbol} is not in the table")).with_value(symbol as u64)
}

impl Model for Frequencies {
    #[inline]
    fn total(&self) -> u32 {
        self.total
    }

    #[inline]
    fn span(&self, symbol: usize) -> Range<u32> {
        let Some(count) = self.counts.get(symbol) else { return 0..0 };
        let mut start = 0;
        for (height, level) in self.levels.iter().enumerate() {
            let index = symbol >> (height * FAN_BITS);
            start += level[index / FAN].before(index);
        }
        start..start + count
    }

    #[inline]
    fn find(&self, count: u32) -> (usize, Range<u32>) {
        let count = count.min(self.total - 1);
        let (mut index, mut start) = (0, 0);
        for level in self.levels.iter().rev() {
            let node = &level[index];
            index = index * FAN + node.find(count - start);
            start += node.before(index);
        }
        (index, start..start + self.counts[index])
    }
}
