//! Chooses the Huffman tables and each group's selector.
//!
//! This is clustering. Groups start out sorted into tables by how large their symbols are. Then,
//! round after round, each table is fitted to its groups and each group moves to the table that
//! suits it, counting what a change of table costs in selectors.

use bytemuck::cast;
use simd::{Simd, U16x8};

use super::lengths;
use crate::format::{FEWEST_TABLES, GROUP, MOST_TABLES};

/// One cost for each Huffman table, side by side, so that a single addition serves them all.
type Costs = [u16; 8];

/// A power of two above the number of symbols, so that a mask can stand in for a bounds check.
const SLOTS: usize = 512;

/// Costs are measured in units of `1 / UNIT` bits.
const UNIT: u16 = 16;

/// About what a change of table adds to the selectors.
const CHANGE: u16 = 2 * UNIT;

/// More rounds of either kind gain less than a thousandth.
const IDEAL_ROUNDS: usize = 4;
const EXACT_ROUNDS: usize = 2;

/// The tables of a block, as code lengths, and the table of each group.
pub(super) struct Plan {
    pub(super) tables: Vec<Vec<u8>>,
    pub(super) selectors: Vec<u8>,
}

pub(super) fn plan(symbols: &[u16], alphabet: usize) -> Plan {
    // Each table must save more than it takes to write.
    let tables = match symbols.len() {
        ..2400 => FEWEST_TABLES,
        2400..8000 => 3,
        8000..16000 => 4,
        16000..30000 => 5,
        _ => MOST_TABLES,
    };
    let mut clusters = Clusters::new(symbols, alphabet, tables);
    for _ in 0..IDEAL_ROUNDS {
        clusters.reassign(&clusters.ideal_costs());
    }
    for _ in 0..EXACT_ROUNDS {
        clusters.reassign(&code_costs(&clusters.code_lengths(lengths::quick)));
    }
    Plan { tables: clusters.code_lengths(lengths::thorough), selectors: clusters.selectors }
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
        let size = |group: &[u16]| group.iter().sum::<u16>();
        let sizes: Vec<_> = symbols.chunks(GROUP).map(size).collect();
        let mut sorted = sizes.clone();
        sorted.sort_unstable();
        let bounds: Vec<_> =
            (1..tables).map(|table| sorted[table * sizes.len() / tables]).collect();
        let table_of = |&size| bounds.iter().filter(|&&bound| bound < size).count() as u8;
        let selectors: Vec<_> = sizes.iter().map(table_of).collect();
        let mut frequencies = vec![[0; SLOTS]; tables];
        for (group, &table) in symbols.chunks(GROUP).zip(&selectors) {
            let frequencies = &mut frequencies[usize::from(table)];
            group.iter().for_each(|&symbol| frequencies[usize::from(symbol) % SLOTS] += 1);
        }
        Self { symbols, alphabet, selectors, frequencies }
    }

    fn code_lengths(&self, choose: fn(&[u32]) -> Vec<u8>) -> Vec<Vec<u8>> {
        self.frequencies.iter().map(|counts| choose(&counts[..self.alphabet])).collect()
    }

    /// What the symbols would cost if code lengths could be fractional. Without rounding, the
    /// tables can change gradually from round to round.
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
        let chosen = simd::dispatch!(|simd| cheapest_path(simd, self.symbols, costs, tables));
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
fn cheapest_path<S: Simd>(
    simd: S,
    symbols: &[u16],
    costs: &[Costs; SLOTS],
    tables: usize,
) -> Vec<u8> {
    let barred: Costs = std::array::from_fn(|table| if table < tables { 0 } else { 1 << 15 });
    // For each group and table: how much more the best path that ends in that table costs than the
    // best path of all.
    let mut excesses = Vec::with_capacity(symbols.len().div_ceil(GROUP));
    let zeros = simd.load([0_u16; 8]);
    let mut excess = zeros;
    for group in symbols.chunks(GROUP) {
        // Two sums, so that each addition need not wait for the one before.
        let mut totals = [simd.load(barred), zeros];
        let cost = |symbol: u16| simd.load(costs[usize::from(symbol) % SLOTS]);
        match <&[u16; GROUP]>::try_from(group) {
            Ok(group) => {
                for &[a, b] in group.as_chunks().0 {
                    totals = [add(simd, totals[0], cost(a)), add(simd, totals[1], cost(b))];
                }
            }
            Err(_) => group.iter().for_each(|&last| totals[0] = add(simd, totals[0], cost(last))),
        }
        let total = add(simd, add(simd, totals[0], totals[1]), excess);
        excess = total.wrapping_sub(simd.splat(total.least())).min(simd.splat(CHANGE));
        excesses.push(excess.to_array());
    }
    let mut selectors = vec![0; excesses.len()];
    let mut table = 0;
    for (selector, excess) in selectors.iter_mut().zip(&excesses).rev() {
        if excess[table] == CHANGE {
            table = excess.iter().position(|&excess| excess == 0).unwrap_or(0);
        }
        *selector = table as u8;
    }
    selectors
}

/// The sums, which must not overflow.
#[inline(always)]
fn add<S: Simd>(simd: S, a: U16x8<S>, b: U16x8<S>) -> U16x8<S> {
    if !S::IS_PORTABLE {
        return a.wrapping_add(b);
    }
    // No carry leaves a lane, so whole words will do.
    let (a, b): ([u64; 2], [u64; 2]) = (cast(a.to_array()), cast(b.to_array()));
    simd.load(cast::<_, Costs>([a[0] + b[0], a[1] + b[1]]))
}

/// The logarithm in [`UNIT`]s, in integers so that every machine agrees.
fn log2(value: u32) -> u16 {
    const FRACTIONS: [u8; 16] = [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15];
    let whole = value.ilog2();
    whole as u16 * UNIT + u16::from(FRACTIONS[(value << 4 >> whole) as usize % 16])
}
