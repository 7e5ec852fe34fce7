//! Reduces a block to a shorter text with one number, or *name*, for each B*, if the block is built
//! from few enough distinct substrings. They are named by hashing, as in prefix-free parsing
//! (Boucher and others, 2019).
//!
//! A B*'s *substring* runs from its start to two bytes into the next B*. Invariant: if one
//! substring is a prefix of another, the longer one rises further where the shorter one's text
//! falls. So B*s sort in the same order as the rotations of their names.

use std::cmp::Ordering;

use super::bstars::BStars;
use crate::rotations::{byte, common_length, prefix, wrap};

#[derive(Clone, Copy)]
struct Substring {
    start: u32,
    length: u32,
    /// Its first eight bytes, or all if there are fewer, and then zeros.
    head: u64,
}

impl Substring {
    #[inline(always)]
    fn new(text: &[u8], start: usize, next_bstar: usize) -> Self {
        let length = next_bstar + 2 - start;
        let head = prefix(text, start) & u64::MAX << (64 - 8 * length.min(8));
        Self { start: start as u32, length: length as u32, head }
    }

    /// Every byte is hashed, or substrings that differ only near their ends would collide and make
    /// the table slow.
    #[inline(always)]
    fn hash(self, text: &[u8]) -> u64 {
        let mix = |hash: u64, bytes: u64| {
            (hash.rotate_left(29) ^ bytes).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let (start, length) = (self.start as usize, self.length as usize);
        let mut hash = mix(length as u64, self.head.swap_bytes());
        for offset in (8..length).step_by(8) {
            hash = mix(hash, prefix(text, wrap(text, start + offset.min(length - 8))));
        }
        hash
    }

    #[inline(always)]
    fn is_same(&self, other: Self, text: &[u8]) -> bool {
        self.head == other.head
            && self.length == other.length
            && (self.length <= 8 || self.compare(other, text).is_eq())
    }

    #[inline(never)]
    fn compare(self, other: Self, text: &[u8]) -> Ordering {
        let (a, b) = (self.start as usize, other.start as usize);
        self.head.cmp(&other.head).then_with(|| {
            let shorter = self.length.min(other.length) as usize;
            match common_length(text, a, b, 0..shorter) {
                shared if shared == shorter => self.length.cmp(&other.length),
                shared => byte(text, a + shared).cmp(&byte(text, b + shared)),
            }
        })
    }
}

/// A hash table of the substrings seen so far, numbered in order of first appearance.
struct Dictionary {
    substrings: Vec<Substring>,
    /// A substring's number plus one, or 0.
    slots: Vec<u32>,
    /// For each substring, the number of the one that last followed it. In the repetitive texts
    /// that get here, that usually predicts the next one, which saves hashing it.
    successors: Vec<u32>,
    latest: u32,
    most: usize,
    /// Runs out if the text was crafted to cause collisions, so that the time stays linear.
    probes_left: usize,
}

impl Dictionary {
    #[inline(always)]
    fn number(&mut self, substring: Substring, text: &[u8]) -> Option<u32> {
        let latest = self.latest as usize;
        self.latest = self.successors[latest];
        if !self
            .substrings
            .get(self.latest as usize)
            .is_some_and(|guess| guess.is_same(substring, text))
        {
            self.latest = self.look_up(substring, text)?;
            self.successors[latest] = self.latest;
        }
        Some(self.latest)
    }

    #[inline(always)]
    fn look_up(&mut self, substring: Substring, text: &[u8]) -> Option<u32> {
        let mut slot = (substring.hash(text) >> (64 - self.slots.len().ilog2())) as usize;
        while let Some(number) = self.slots[slot].checked_sub(1) {
            if self.substrings[number as usize].is_same(substring, text) {
                return Some(number);
            }
            self.probes_left = self.probes_left.checked_sub(substring.length as usize)?;
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        self.substrings.push(substring);
        self.successors.push(0);
        self.slots[slot] = self.substrings.len() as u32;
        (self.substrings.len() <= self.most).then(|| self.slots[slot] - 1)
    }
}

/// Writes the name of each B*, and returns the number of distinct names. Names are ordered as their
/// substrings are. Fails as soon as there are more than `most`.
#[inline(never)]
pub(super) fn assign(
    text: &[u8],
    bstars: &BStars,
    most: usize,
    names: &mut [u32],
) -> Option<usize> {
    let slots = vec![0; (2 * most + 1).next_power_of_two()];
    let mut known = Dictionary {
        substrings: Vec::new(),
        slots,
        successors: vec![0],
        latest: 0,
        most,
        probes_left: 8 * text.len(),
    };
    let first = bstars.first();
    let (mut start, mut unnamed) = (first, &mut *names);
    bstars.try_for_each_batch(0, 1, |positions| {
        let nexts = positions.strip_prefix(&[first as u32]).unwrap_or(positions);
        for (name, &next) in unnamed.split_off_mut(..nexts.len())?.iter_mut().zip(nexts) {
            *name = known.number(Substring::new(text, start, next as usize), text)?;
            start = next as usize;
        }
        Some(())
    })?;
    unnamed[0] = known.number(Substring::new(text, start, first + text.len()), text)?;
    let mut numbered: Vec<_> = known.substrings.into_iter().zip(0_u32..).collect();
    numbered.sort_unstable_by(|a, b| a.0.compare(b.0, text));
    let mut ranks = known.slots;
    (0..).zip(&numbered).for_each(|(rank, &(_, number))| ranks[number as usize] = rank);
    names.iter_mut().for_each(|name| *name = ranks[*name as usize]);
    Some(numbered.len())
}
