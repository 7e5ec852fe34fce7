//! Divides an interval's bytes between its two halves, and computes the features that predict each
//! share.
//!
//! The bytes are taken from the most frequent down. Each gives a 2 × 2 contingency table whose
//! margins are known, so one number determines it: the smaller half's share. The features were
//! chosen by ablation: each of 18 was left out in turn, on files of many kinds, and the least
//! useful were dropped.

use std::hint::select_unpredictable;

use super::intervals::{Tally, sort};

/// How many features describe a cell, and how many of them have trained priors.
pub(super) const FEATURES: usize = 13;
pub(super) const TRAINED: usize = 8;
/// How many values each feature has.
pub(super) const VALUES: [usize; FEATURES] =
    [256, 256, 256, 128, 64, 432, 144, 256, 256, 512, 256, 1 << HASH_BITS, 1 << HASH_BITS];
const HASH_BITS: u32 = 11;

/// One byte's occurrences, to be shared between the smaller half and the larger.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) count: u32,
    /// The rows of each half that earlier bytes have not taken.
    pub(super) small: u32,
    pub(super) large: u32,
    pub(super) features: [usize; FEATURES],
}

impl Cell {
    /// The fewest and the most occurrences that the smaller half can get.
    #[inline(always)]
    pub(super) fn bounds(&self) -> (u32, u32) {
        (self.count.saturating_sub(self.large), self.count.min(self.small))
    }
}

/// What codes the cells.
pub(super) trait Model {
    /// Codes the smaller half's `share`, which a decoder ignores, and returns it.
    fn code(&mut self, cell: &Cell, share: u32) -> u32;

    fn is_out_of_input(&self) -> bool;
}

/// One half of a group of children.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub(super) start: u32,
    pub(super) rows: u32,
    pub(super) children: u32,
    /// The rows of its largest child.
    pub(super) largest: u32,
}

impl Side {
    /// How many of 1/4, 1/2 and 3/4 of its rows its largest child exceeds.
    #[inline(always)]
    fn dominance(self) -> usize {
        let (largest, rows) = (4 * u64::from(self.largest), u64::from(self.rows));
        usize::from(largest > rows)
            + usize::from(largest > 2 * rows)
            + usize::from(largest > 3 * rows)
    }
}

/// The context that is being split.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) order: u32,
    pub(super) first: u8,
    pub(super) forced: u32,
}

/// The first number of each class but the first.
const CLASS_STARTS: [usize; 15] = [2, 3, 4, 5, 6, 7, 9, 12, 16, 24, 36, 64, 128, 512, 4096];

/// Quantises a number to a roughly logarithmic class from 0 to 15.
#[inline(always)]
pub(super) fn class(number: u32) -> usize {
    static CLASSES: [u8; 4097] = {
        let (mut classes, mut number, mut class) = ([0; 4097], 0, 0);
        while number < classes.len() {
            class += (number == CLASS_STARTS[class]) as usize;
            classes[number] = class as u8;
            number += 1;
        }
        classes
    };
    usize::from(CLASSES[number.min(4096) as usize] % 16)
}

/// Like [`class`], but from 0 to 7.
#[inline(always)]
pub(super) fn coarse_class(number: u32) -> usize {
    usize::from([0u8, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 7, 7, 7, 7, 7][class(number)] % 8)
}

#[inline(always)]
fn compare(one: u32, other: u32) -> usize {
    usize::from(one >= other) + usize::from(one > other)
}

#[inline(always)]
fn hash(byte: u8, context: usize) -> usize {
    (((context as u32) << 8 | u32::from(byte)).wrapping_mul(0x9e37_79b1) >> (32 - HASH_BITS))
        as usize
}

pub(super) struct Splitter<'a, M> {
    /// The column when encoding; empty when decoding.
    known: &'a [u8],
    /// The smaller half's counts. All zero between splits.
    shares: [u32; 256],
    /// How often recent shares were at a bound, in units of 1/65,536.
    extremes: u32,
    model: M,
}

impl<'a, M: Model> Splitter<'a, M> {
    #[inline(always)]
    pub(super) fn new(known: &'a [u8], model: M) -> Self {
        Self { known, shares: [0; 256], extremes: 0, model }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, row: u32) {
        if !self.known.is_empty() {
            simd::machine::prefetch(self.known, row as usize);
        }
    }

    #[inline(always)]
    pub(super) fn is_out_of_input(&self) -> bool {
        self.model.is_out_of_input()
    }

    /// Fills `halves` with the tallies of `sides`, and returns how many each has. The labels of the
    /// first side are below `pivot`.
    #[inline(always)]
    pub(super) fn split(
        &mut self,
        tallies: &mut [Tally],
        sides: [Side; 2],
        pivot: u8,
        place: Place,
        halves: [&mut [Tally]; 2],
    ) -> [usize; 2] {
        // Counting only the smaller half keeps the encoder's scans to n log n in all.
        let flipped = sides[0].rows > sides[1].rows;
        let (lesser, greater) = (sides[usize::from(flipped)], sides[usize::from(!flipped)]);
        if !self.known.is_empty() {
            for &byte in &self.known[lesser.start as usize..][..lesser.rows as usize] {
                self.shares[usize::from(byte)] += 1;
            }
        }
        sort(tallies);
        let fork = 2 * usize::from(pivot) + usize::from(flipped);
        let order = 8 * class(place.order + 1) + coarse_class(place.forced + 1);
        let children = 8 * coarse_class(lesser.children) + coarse_class(greater.children);
        let dominance = 4 * lesser.dominance() + greater.dominance();

        let (mut small, mut large, mut kept) = (lesser.rows, greater.rows, [0, 0]);
        // Two bits for each earlier byte: whether the smaller half got any, and the larger.
        let (mut history, mut previous) = (0, place.first);
        for (rank, tally) in tallies.iter().enumerate() {
            let (byte, count) = (tally.byte(), tally.count());
            let mut cell = Cell { count, small, large, features: [0; FEATURES] };
            let (fewest, most) = cell.bounds();
            let actual_share = std::mem::take(&mut self.shares[usize::from(byte)]);
            let mut share = fewest;
            if fewest < most {
                let fit = 3 * compare(count, small) + compare(count, large);
                let child_fit =
                    3 * compare(count, lesser.largest) + compare(count, greater.largest);
                let direction =
                    4 * (history % 4) + 2 * usize::from(flipped) + usize::from(byte > previous);
                cell.features = [
                    16 * class(count) + class(small),
                    16 * class(count) + class(large),
                    16 * class(small + large - count) + class((tallies.len() - rank - 1) as u32),
                    order,
                    children,
                    3 * (9 * (history % 16) + fit) + usize::from(rank > 2) + usize::from(rank > 5),
                    16 * child_fit + dominance,
                    16 * (self.extremes >> 12) as usize + class(most - fewest),
                    usize::from(byte),
                    fork,
                    16 * direction + class(byte.abs_diff(previous).into()),
                    hash(byte, place.first.into()),
                    hash(byte, fork),
                ];
                share = self.model.code(&cell, actual_share);
                let at_bound = u32::from((share == fewest) | (share == most));
                let faded = self.extremes - self.extremes / 16 + 4095 * at_bound;
                self.extremes = select_unpredictable(most - fewest > 1, faded, self.extremes);
            }
            history = history << 2 | usize::from(share > 0) | usize::from(share < count) << 1;
            (small, large, previous) = (small - share, large - (count - share), byte);

            let left = select_unpredictable(flipped, count - share, share);
            halves[0][kept[0]] = Tally::new(byte, left, tally.image);
            halves[1][kept[1]] = Tally::new(byte, count - left, tally.image.wrapping_add(left));
            kept = [kept[0] + usize::from(left > 0), kept[1] + usize::from(left < count)];
        }
        kept
    }
}
