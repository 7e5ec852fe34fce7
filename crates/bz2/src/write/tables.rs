//! Chooses the Huffman tables and each group's selector.
//!
//! This is clustering. Groups start out sorted into tables by how large their symbols are. Then,
//! round after round, each table is fitted to its groups and each group moves to the table that
//! suits it, counting what a change of table costs in selectors.

use super::lengths;
use crate::format::{FEWEST_TABLES, GROUP, MOST_TABLES};
use crate::lanes::with_lanes;

/// One cost for each table, side by side, so that a single addition serves them all.
type Costs = [u16; 8];

/// A power of two above the number of symbols, so that a mask can stand in for a bounds check.
const SLOTS: usize = 512;

/// Costs are in these parts of a bit.
const UNIT: u16 = 16;

/// The tables of a block, as code lengths, and the table of each group.
pub(super) struct Plan {
    pub(super) tables: Vec<Vec<u8>>,
    pub(super) selectors: Vec<u8>,
}

pub(super) fn plan(symbols: &[u16], alphabet: usize) -> Plan {
    let tables = match symbols.len() {
        ..1200 => FEWEST_TABLES,
        1200..4000 => 3,
        4000..10000 => 4,
        10000..20000 => 5,
        _ => MOST_TABLES,
    };
    let mut clusters = Clusters::new(symbols, alphabet, tables);
    for _ in 0..4 {
        clusters.reassign(&clusters.ideal_costs());
    }
    for _ in 0..2 {
        clusters.reassign(&code_costs(&clusters.code_lengths()));
    }
    Plan { tables: clusters.code_lengths(), selectors: clusters.selectors }
}

struct Clusters<'a> {
    symbols: &'a [u16],
    alphabet: usize,
    selectors: Vec<u8>,
    /// For each table, how often each symbol occurs in its groups.
    frequencies: Vec<[u32; SLOTS]>,
}

impl<'a> Clusters<'a> {
    fn new(symbols: &'a [u16], alphabet: usize, tables: usize) -> Self {
        const CAP: u16 = 20;
        let size = |group: &[u16]| group.iter().map(|&symbol| symbol.min(CAP)).sum::<u16>();
        let sizes: Vec<_> = symbols.chunks(GROUP).map(size).collect();
        let mut counts = [0; GROUP * CAP as usize + 1];
        sizes.iter().for_each(|&size| counts[usize::from(size)] += 1);
        let mut smaller = 0;
        let table_of = counts.map(|count| {
            smaller += count;
            ((smaller - count) * tables / sizes.len()) as u8
        });
        let selectors: Vec<_> = sizes.iter().map(|&size| table_of[usize::from(size)]).collect();
        let mut frequencies = vec![[0; SLOTS]; tables];
        for (group, &table) in symbols.chunks(GROUP).zip(&selectors) {
            let frequencies = &mut frequencies[usize::from(table)];
            group.iter().for_each(|&symbol| frequencies[usize::from(symbol) % SLOTS] += 1);
        }
        Self { symbols, alphabet, selectors, frequencies }
    }

    fn code_lengths(&self) -> Vec<Vec<u8>> {
        self.frequencies.iter().map(|counts| lengths::choose(&counts[..self.alphabet])).collect()
    }

    /// What symbols would cost if lengths need not be whole, which lets tables drift freely.
    fn ideal_costs(&self) -> [Costs; SLOTS] {
        let mut costs = [[0; 8]; SLOTS];
        for (table, counts) in self.frequencies.iter().enumerate() {
            let counts = &counts[..self.alphabet];
            let whole = log2(2 * counts.iter().sum::<u32>() + self.alphabet as u32);
            for (costs, count) in costs.iter_mut().zip(counts) {
                costs[table] = (whole - log2(2 * count + 1)).max(UNIT);
            }
        }
        costs
    }

    fn reassign(&mut self, costs: &[Costs; SLOTS]) {
        let tables = self.frequencies.len();
        let chosen = with_lanes!(|_| cheapest_path(self.symbols, costs, tables));
        for ((group, &from), &to) in self.symbols.chunks(GROUP).zip(&self.selectors).zip(&chosen) {
            if let Ok([from, to]) = self.frequencies.get_disjoint_mut([from, to].map(usize::from)) {
                for &symbol in group {
                    from[usize::from(symbol) % SLOTS] -= 1;
                    to[usize::from(symbol) % SLOTS] += 1;
                }
            }
        }
        self.selectors = chosen;
    }
}

fn code_costs(tables: &[Vec<u8>]) -> [Costs; SLOTS] {
    let mut costs = [[0; 8]; SLOTS];
    for (table, lengths) in tables.iter().enumerate() {
        for (costs, &length) in costs.iter_mut().zip(lengths) {
            costs[table] = u16::from(length) * UNIT;
        }
    }
    costs
}

/// The selectors with the least total cost, if every change of table costs the same (Viterbi).
#[inline(always)]
fn cheapest_path(symbols: &[u16], costs: &[Costs; SLOTS], tables: usize) -> Vec<u8> {
    let change = 2 * UNIT;
    let barred: Costs = std::array::from_fn(|table| if table < tables { 0 } else { 1 << 15 });
    // For each group and table: how much dearer the best path that ends so is than the best of all.
    let mut excesses = Vec::with_capacity(symbols.len().div_ceil(GROUP));
    let mut excess = [0; 8];
    for group in symbols.chunks(GROUP) {
        let mut total = barred;
        for &symbol in group {
            let cost = costs[usize::from(symbol) % SLOTS];
            total = std::array::from_fn(|table| total[table] + cost[table]);
        }
        total = std::array::from_fn(|table| total[table] + excess[table]);
        let least = total.into_iter().fold(u16::MAX, u16::min);
        excess = total.map(|total| (total - least).min(change));
        excesses.push(excess);
    }
    let mut selectors = vec![0; excesses.len()];
    let mut table = 0;
    for (selector, excess) in selectors.iter_mut().zip(&excesses).rev() {
        if excess[table] == change {
            table = excess.iter().position(|&excess| excess == 0).unwrap_or(0);
        }
        *selector = table as u8;
    }
    selectors
}

/// The logarithm in [`UNIT`]s, in integers so that every machine agrees.
fn log2(value: u32) -> u16 {
    const FRACTIONS: [u8; 16] = [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15];
    let whole = value.ilog2();
    whole as u16 * UNIT + u16::from(FRACTIONS[(value << 4 >> whole) as usize % 16])
}
