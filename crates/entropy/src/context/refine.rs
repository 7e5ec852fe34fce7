//! Refines the partition of the rows by contexts of order 1, 2, 3, … until each interval holds one
//! byte.
//!
//! When the interval of a context `w` is split by the byte that follows `w`, and the occurrences of
//! a byte `a` fall into several parts, then the context `aw` splits into parts of just those sizes.
//! So each order's splits come from the order before, and each boundary between rows is found once.
//! This is the breadth-first walk of Beller, Gog, Ohlebusch and Schnattinger's LCP algorithm.

use std::mem;

use super::intervals::{Intervals, Tally};
use super::queue::{Branching, Child, Children, MAX_FORCED, Queue};
use super::split::{Model, Place, Side, Splitter};

/// How many contexts ahead to prefetch.
const LOOKAHEAD: usize = 8;
/// A context needs a list of tallies, and two more for each of the 8 bits of a label.
const TALLY_LISTS: usize = 17;

/// The queues of one order.
struct Order {
    queues: Vec<Queue>,
    /// A bit for each queue that holds a context.
    used: [u64; 4],
}

impl Order {
    fn new() -> Self {
        Self { queues: (0..256).map(|_| Queue::default()).collect(), used: [0; 4] }
    }

    #[inline(always)]
    fn close(&mut self, byte: u8, start: u32, forced: u32) {
        let branches = self.queues[usize::from(byte)].close(start, forced);
        self.used[usize::from(byte / 64)] |= u64::from(branches) << (byte % 64);
    }

    /// The lowest byte whose queue has not been taken.
    #[inline(always)]
    fn take_used(&mut self) -> Option<u8> {
        let (word, bits) = (0..).zip(&mut self.used).find(|(_, bits)| **bits != 0)?;
        let byte = word * 64 + bits.trailing_zeros() as u8;
        *bits &= *bits - 1;
        Some(byte)
    }
}

/// Some adjacent children of a context, and the tallies of their rows.
#[derive(Clone, Copy, Default)]
struct Group {
    children: (usize, usize),
    tallies: (usize, usize),
    /// The first free index in the tallies, where those of its halves will go.
    free: usize,
}

struct Refiner<'a, M> {
    intervals: Intervals,
    /// How many intervals hold more than one byte.
    mixed: usize,
    next: Order,
    splitter: Splitter<'a, M>,
    /// The children of the current context, and the row at which each begins.
    children: [Child; 256],
    starts: [u32; 257],
    tallies: Vec<Tally>,
}

/// Runs `model` over a column that holds `totals` of each byte. `known` is the column when
/// encoding, and empty when decoding. Returns `None` if the model runs out of input.
#[inline(always)]
pub(super) fn refine<M: Model>(totals: &[u32; 256], known: &[u8], model: M) -> Option<Intervals> {
    let alphabet = totals.iter().filter(|&&total| total > 0).count();
    let mut refiner = Refiner {
        intervals: Intervals::new(totals.iter().sum::<u32>() as usize),
        mixed: usize::from(alphabet > 1),
        next: Order::new(),
        splitter: Splitter::new(known, model),
        children: [Child::default(); 256],
        starts: [0; 257],
        tallies: vec![Tally::default(); TALLY_LISTS * alphabet],
    };
    let (mut at, mut image) = (0, 0);
    for (label, &rows) in (0..=255).zip(totals).filter(|&(_, &rows)| rows > 0) {
        refiner.intervals.write(&mut at, Tally::new(label, rows, image));
        refiner.next.queues[0].push_child(Child { label, rows });
        image += rows;
    }
    refiner.next.close(0, 0, 0);

    let (mut current, mut order) = (Order::new(), 0);
    while refiner.mixed > 0 {
        mem::swap(&mut current, &mut refiner.next);
        // Rows that are never separated are equal rotations, which end in the same byte.
        assert!(current.used != [0; 4], "an interval of several bytes always splits");
        while let Some(first) = current.take_used() {
            let queue = &mut current.queues[usize::from(first)];
            refiner.split_all(queue, order, first)?;
            queue.clear();
        }
        order += 1;
    }
    Some(refiner.intervals)
}

impl<M: Model> Refiner<'_, M> {
    #[inline(always)]
    fn split_all(&mut self, queue: &Queue, order: u32, first: u8) -> Option<()> {
        let (mut ahead, mut children) = (queue.contexts(), queue.children());
        ahead.by_ref().take(LOOKAHEAD).for_each(|context| self.prefetch(context));
        for context in queue.contexts() {
            if let Some(context) = ahead.next() {
                self.prefetch(context);
            }
            let rows = self.load_children(context, &mut children);
            let mut at = context.start as usize;
            let tally = self.intervals.read(&mut at);
            if tally.count() == rows {
                self.distribute(tally, (0, context.children));
                self.next.close(tally.byte(), tally.image, (context.forced + 1).min(MAX_FORCED));
                continue;
            }
            self.tallies[0] = tally;
            let (mut bytes, mut counted) = (1, tally.count());
            while counted < rows {
                self.tallies[bytes] = self.intervals.read(&mut at);
                counted += self.tallies[bytes].count();
                bytes += 1;
            }
            self.split(context, bytes, Place { order, first, forced: context.forced });
            if self.splitter.is_out_of_input() {
                return None;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn prefetch(&self, context: Branching) {
        self.intervals.prefetch(context.start);
        self.splitter.prefetch(context.start);
    }

    /// Loads the children of `context`, and returns its number of rows.
    #[inline(always)]
    fn load_children(&mut self, context: Branching, children: &mut Children<'_>) -> u32 {
        let mut row = context.start;
        for index in 0..context.children {
            let child = children.take();
            (self.children[index], self.starts[index]) = (child, row);
            row += child.rows;
        }
        self.starts[context.children] = row;
        row - context.start
    }

    /// Halves the children by the bits of their labels, until each has its tallies.
    #[inline(always)]
    fn split(&mut self, context: Branching, bytes: usize, place: Place) {
        let whole = Group { children: (0, context.children), tallies: (0, bytes), free: bytes };
        let (mut group, mut waiting, mut depth) = (whole, [Group::default(); 8], 0);
        self.mixed -= 1;
        loop {
            let Group { children: (low, high), tallies: (from, to), .. } = group;
            if high - low == 1 {
                self.store_child(low, from, to);
            } else if to - from == 1 {
                self.distribute(self.tallies[from], group.children);
            } else {
                [group, waiting[depth % 8]] = self.halve(group, place);
                depth += 1;
                continue;
            }
            let Some(outer) = depth.checked_sub(1) else { break };
            (group, depth) = (waiting[outer % 8], outer);
        }
        for tally in &self.tallies[..bytes] {
            self.next.close(tally.byte(), tally.image, 0);
        }
    }

    #[inline(always)]
    fn halve(&mut self, group: Group, place: Place) -> [Group; 2] {
        let Group { children: (low, high), tallies: (from, to), free } = group;
        let last = self.children[high - 1].label;
        let bit = (self.children[low].label ^ last).ilog2();
        let pivot = last >> bit << bit;
        let (mut middle, mut largest) = (low, [0, 0]);
        for child in &self.children[low..high] {
            let is_left = child.label < pivot;
            middle += usize::from(is_left);
            largest[0] = largest[0].max(child.rows * u32::from(is_left));
            largest[1] = largest[1].max(child.rows * u32::from(!is_left));
        }
        let side = |low: usize, high: usize, largest| Side {
            start: self.starts[low],
            rows: self.starts[high] - self.starts[low],
            children: (high - low) as u32,
            largest,
        };
        let sides = [side(low, middle, largest[0]), side(middle, high, largest[1])];
        let (bytes, (own, room)) = (to - from, self.tallies.split_at_mut(free));
        let (left, right) = room[..2 * bytes].split_at_mut(bytes);
        let kept = self.splitter.split(&mut own[from..to], sides, pivot, place, [left, right]);
        let half = |children, from, kept| Group {
            children,
            tallies: (from, from + kept),
            free: free + 2 * bytes,
        };
        [half((low, middle), free, kept[0]), half((middle, high), free + bytes, kept[1])]
    }

    /// Makes an interval of one child.
    #[inline(always)]
    fn store_child(&mut self, child: usize, from: usize, to: usize) {
        let (mut at, label) = (self.starts[child] as usize, self.children[child].label);
        self.mixed += usize::from(to - from > 1);
        for &tally in &self.tallies[from..to] {
            self.intervals.write(&mut at, tally);
            let queue = &mut self.next.queues[usize::from(tally.byte())];
            queue.push_child(Child { label, rows: tally.count() });
        }
    }

    /// Makes intervals of children that all hold the one byte of `tally`.
    #[inline(always)]
    fn distribute(&mut self, tally: Tally, (low, high): (usize, usize)) {
        let (queue, mut image) = (&mut self.next.queues[usize::from(tally.byte())], tally.image);
        for (&child, &start) in self.children[low..high].iter().zip(&self.starts[low..]) {
            let own = Tally::new(tally.byte(), child.rows, image);
            self.intervals.write(&mut (start as usize), own);
            queue.push_child(child);
            image += child.rows;
        }
    }
}
