//! Predicts the header of a dynamic block from its tokens, with the ties broken as zlib breaks them.

use crate::format::*;

/// How often each symbol occurs in a block.
#[derive(Clone)]
pub(crate) struct Counts {
    pub(crate) literals: [u32; LITERAL_SYMBOLS],
    pub(crate) distances: [u32; DISTANCE_SYMBOLS],
}

impl Counts {
    /// Counts `tokens`, which stand for `content`. The end of the block is left out.
    pub(crate) fn of(tokens: &[Token], content: &[u8]) -> Self {
        let (mut literals, mut distances) = ([0; _], [0; _]);
        let mut position = 0;
        for token in tokens {
            if token.is_literal() {
                literals[usize::from(content[position])] += 1;
            } else {
                literals[token.length_symbol().number] += 1;
                distances[token.distance_symbol().number] += 1;
            }
            position += token.length();
        }
        Self { literals, distances }
    }

    /// The code lengths for the literals and for the distances.
    pub(crate) fn code_lengths(&self) -> [Vec<u8>; 2] {
        let mut literals = self.literals;
        literals[END_OF_BLOCK] = 1;
        [code_lengths(&literals, 15), code_lengths(&self.distances, 15)]
    }

    /// The bits that follow the symbols of matches. The symbol of the longest match has none.
    pub(crate) fn extra_bits(&self) -> usize {
        let sum = |counts: &[u32], precision| -> usize {
            let bits =
                |(index, &count)| count as usize * Symbol::range(index, precision).1 as usize;
            counts.iter().enumerate().map(bits).sum()
        };
        sum(&self.literals[END_OF_BLOCK + 1..LITERAL_SYMBOLS - 1], 2) + sum(&self.distances, 1)
    }

    /// The size of a block with these counts, to within a few bytes.
    pub(crate) fn block_bits(&self, coding: &Coding) -> usize {
        let sum = |counts: &[u32], lengths: &[u8]| -> usize {
            counts
                .iter()
                .zip(lengths)
                .map(|(&count, &bits)| count as usize * usize::from(bits))
                .sum()
        };
        let ([literals, distances], mut start) = (lengths_of(coding), Vec::new());
        let empty = Block { coding: coding.clone(), has_start: true, ..Block::default() };
        Writer::new(&mut start).block(&empty, &[]);
        let symbols = sum(&self.literals, literals) + sum(&self.distances, distances);
        8 * start.len() + symbols + self.extra_bits()
    }
}

/// The whole header for a block with these `counts`.
pub(crate) fn header(counts: &Counts) -> Header {
    let ([literals, distances], mut runs) = (counts.code_lengths(), Vec::new());
    for lengths in [&literals, &distances] {
        let mut at = 0;
        while at < lengths.len() {
            at += runs.push_mut(run(lengths, at)).count();
        }
    }
    Header { literals, distances, run_lengths: run_lengths(&runs), runs }
}

/// The run that spells the start of `lengths[at..]`.
pub(crate) fn run(lengths: &[u8], at: usize) -> Run {
    let length = lengths[at];
    let count = lengths[at..].iter().take(138).take_while(|&&other| other == length).count() as u8;
    let (symbol, extra) = match count {
        11.. if length == 0 => (18, count - 11),
        3.. if length == 0 => (17, count - 3),
        3.. if lengths[..at].last() == Some(&length) => (16, count.min(6) - 3),
        _ => (length, 0),
    };
    Run { symbol, extra }
}

/// The code lengths for the symbols of `runs`, as a header lists them.
pub(crate) fn run_lengths(runs: &[Run]) -> Vec<u8> {
    let mut counts = [0; RUN_SYMBOLS];
    runs.iter().for_each(|run| counts[usize::from(run.symbol)] += 1);
    let by_symbol = code_lengths(&counts, 7);
    let mut lengths = RUN_ORDER.map(|symbol| by_symbol.get(symbol).copied().unwrap_or(0)).to_vec();
    while lengths.len() > 4 && lengths.pop_if(|length| *length == 0).is_some() {}
    lengths
}

/// A subtree in the heap.
#[derive(Clone, Copy)]
struct Node {
    /// Its count times 256, plus its height.
    weight: u32,
    /// A symbol, or a higher number if the node joins two others.
    index: u16,
}

/// Code lengths of at most `longest` bits, up to the last symbol that has a code.
fn code_lengths(counts: &[u32], longest: u8) -> Vec<u8> {
    let leaves = counts.iter().zip(0..).filter(|(count, _)| **count > 0);
    let mut heap = Vec::from_iter(leaves.map(|(count, index)| Node { weight: count << 8, index }));
    // Every code has at least two symbols.
    while heap.len() < 2 {
        let index = heap.first().map_or(0, |only| if only.index < 2 { only.index + 1 } else { 0 });
        heap.push(Node { weight: 1 << 8, index });
    }
    let symbols = heap.iter().map(|node| usize::from(node.index) + 1).max().unwrap_or(0);
    (0..heap.len() / 2).rev().for_each(|slot| sift_down(&mut heap, slot));

    // The nodes at 2n and 2n + 1 in this list are the children of node `symbols + n`.
    let mut taken = Vec::with_capacity(2 * heap.len());
    while heap.len() > 1 {
        let first = heap.swap_remove(0);
        sift_down(&mut heap, 0);
        let (second, index) = (heap[0], (symbols + taken.len() / 2) as u16);
        let height = (first.weight & 0xff).max(second.weight & 0xff) + 1;
        heap[0] = Node { weight: (first.weight & !0xff) + (second.weight & !0xff) + height, index };
        sift_down(&mut heap, 0);
        taken.extend([first, second].map(|node| usize::from(node.index)));
    }
    let (mut depths, mut overflows) = (vec![0; symbols + taken.len() / 2], 0);
    for (order, &node) in taken.iter().enumerate().rev() {
        let depth = depths[symbols + order / 2] + 1;
        overflows += usize::from(depth > longest);
        depths[node] = depth.min(longest);
    }
    depths.truncate(symbols);
    if overflows > 0 {
        taken.retain(|&node| node < symbols);
        make_room(&mut depths, &taken, overflows, longest.into());
    }
    depths
}

fn sift_down(heap: &mut [Node], mut slot: usize) {
    let node = heap[slot];
    while let Some(left) = heap.get(2 * slot + 1) {
        let is_right = heap.get(2 * slot + 2).is_some_and(|right| right.weight <= left.weight);
        let child = 2 * slot + 1 + usize::from(is_right);
        if node.weight <= heap[child].weight {
            break;
        }
        heap[slot] = heap[child];
        slot = child;
    }
    heap[slot] = node;
}

/// Lengthens codes until those that were cut to `longest` bits fit. `symbols` has the rarest first.
fn make_room(lengths: &mut [u8], symbols: &[usize], overflows: usize, longest: usize) {
    let mut counts = vec![0; longest + 1];
    symbols.iter().for_each(|&symbol| counts[usize::from(lengths[symbol])] += 1);
    for _ in 0..overflows.div_ceil(2) {
        let Some(length) = (1..longest).rfind(|&length| counts[length] > 0) else { break };
        counts[length] -= 1;
        counts[length + 1] += 2;
        counts[longest] -= 1;
    }
    let dealt = (1..=longest).rev().flat_map(|length| std::iter::repeat_n(length, counts[length]));
    symbols.iter().zip(dealt).for_each(|(&symbol, length)| lengths[symbol] = length as u8);
}
