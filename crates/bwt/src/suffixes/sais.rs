//! Suffix sorting by induction: SA-IS (Nong, Zhang and Chan, 2009).
//!
//! A suffix is of type S if it is smaller than the next, and else of type L; an LMS suffix is an S
//! after an L. With the LMS suffixes in order, one scan places the Ls and another the Ss. The same
//! scans, started from any order, sort the substrings from one LMS suffix to the next. Their ranks
//! form a text of at most half the length, whose suffixes give the order of the LMS suffixes.
//!
//! Invariant: a word of the array is 0 or a position, with [`AFTER_S`] if the suffix before is of
//! type S. Position 0 has none before it, so the scans need not tell it from an empty word.

use codec::Result;
use simd::machine::prefetch;

use crate::scratch::zeroed;

const AFTER_S: u32 = 1 << 31;

/// How many words ahead to prefetch text.
const LOOKAHEAD: usize = 48;

trait Symbol: Copy + Ord + Into<u32> {
    #[inline(always)]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Symbol for u8 {}
impl Symbol for u32 {}

/// Puts the starts of the suffixes of `text` at the front of `space`, in order.
pub(crate) fn sort_bytes(text: &[u8], space: &mut [u32]) -> Result<()> {
    sort(text, 256, space)
}

/// The same for a text of numbers below `alphabet`.
pub(crate) fn sort_names(text: &mut [u32], alphabet: u32, space: &mut [u32]) -> Result<()> {
    sort(text, alphabet as usize, space)
}

fn sort<S: Symbol>(text: &[S], alphabet: usize, space: &mut [u32]) -> Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    let count = with_buckets(text, alphabet, space, sort_substrings)?;
    let names = name_substrings(text, count, space);
    if names < count {
        let (order, reduced) = space.split_at_mut(space.len() - count);
        sort::<u32>(reduced, names, order)?;
        let mut unfilled = count;
        for_each_lms(text, |start| {
            unfilled -= 1;
            reduced[unfilled] = start as u32;
        });
        order[..count].iter_mut().for_each(|word| *word = reduced[*word as usize]);
    }
    with_buckets(text, alphabet, space, |buckets, array| {
        array[count..].fill(0);
        buckets.point_at_ends();
        for index in (0..count).rev() {
            prefetch(text, array[index.saturating_sub(LOOKAHEAD)] as usize);
            let start = std::mem::take(&mut array[index]);
            array[buckets.step_down(text[start as usize])] = start;
        }
        induce::<S, true>(buckets, array);
    })
}

/// The rows of the suffixes that begin with each symbol.
struct Buckets<'a, S> {
    text: &'a [S],
    ends: &'a [u32],
    cursors: &'a mut [u32],
}

impl<S: Symbol> Buckets<'_, S> {
    fn point_at_starts(&mut self) {
        self.cursors[0] = 0;
        self.cursors[1..].copy_from_slice(&self.ends[..self.ends.len() - 1]);
    }

    fn point_at_ends(&mut self) {
        self.cursors.copy_from_slice(self.ends);
    }

    #[inline(always)]
    fn step_up(&mut self, symbol: S) -> usize {
        let cursor = &mut self.cursors[symbol.index()];
        std::mem::replace(cursor, *cursor + 1) as usize
    }

    #[inline(always)]
    fn step_down(&mut self, symbol: S) -> usize {
        let cursor = &mut self.cursors[symbol.index()];
        *cursor -= 1;
        *cursor as usize
    }
}

/// Lends `work` the buckets and the array. The buckets lie behind the array if they fit there.
fn with_buckets<S: Symbol, T>(
    text: &[S],
    alphabet: usize,
    space: &mut [u32],
    work: impl FnOnce(&mut Buckets<S>, &mut [u32]) -> T,
) -> Result<T> {
    let (array, spare) = space.split_at_mut(text.len());
    let mut allocated = zeroed(if spare.len() < 2 * alphabet { 2 * alphabet } else { 0 })?;
    let (ends, cursors) =
        spare.get_mut(..2 * alphabet).unwrap_or(&mut allocated).split_at_mut(alphabet);
    ends.fill(0);
    text.iter().for_each(|symbol| ends[symbol.index()] += 1);
    (1..alphabet).for_each(|symbol| ends[symbol] += ends[symbol - 1]);
    Ok(work(&mut Buckets { text, ends, cursors }, array))
}

/// Visits the LMS positions from the last. They are collected first, to spare a branch for each.
#[inline(always)]
fn for_each_lms<S: Symbol>(text: &[S], mut visit: impl FnMut(usize)) {
    const BATCH: usize = 256;
    let (mut found, mut is_s) = ([0; BATCH], false);
    for first in (1..text.len()).step_by(BATCH).rev() {
        let mut count = 0;
        for start in (first..text.len().min(first + BATCH)).rev() {
            let (before, own) = (text[start - 1], text[start]);
            let before_is_s = (before < own) | (before == own) & is_s;
            found[count % BATCH] = start;
            count += usize::from(is_s & !before_is_s);
            is_s = before_is_s;
        }
        found[..count].iter().for_each(|&start| visit(start));
    }
}

/// Lists the LMS positions at the front of `array` in the order of their substrings. Counts them.
fn sort_substrings<S: Symbol>(buckets: &mut Buckets<S>, array: &mut [u32]) -> usize {
    let text = buckets.text;
    array.fill(0);
    buckets.point_at_ends();
    for_each_lms(text, |start| array[buckets.step_down(text[start])] = start as u32);
    induce::<S, false>(buckets, array);
    (0..array.len()).fold(0, |count, index| {
        array[count] = array[index];
        count + usize::from(array[index] != 0)
    })
}

/// The two induction scans. Unless `KEEP` is set, a word is cleared once it has induced another,
/// which leaves just the LMS suffixes.
fn induce<S: Symbol, const KEEP: bool>(buckets: &mut Buckets<S>, array: &mut [u32]) {
    let text = buckets.text;
    let flagged = |start: usize, is_after_s: fn(&S, &S) -> bool| {
        let is_after_s = start > 0 && is_after_s(&text[start - 1], &text[start]);
        start as u32 | if is_after_s { AFTER_S } else { 0 }
    };
    let prefetch_text = |word: u32| prefetch(text, ((word & !AFTER_S) as usize).wrapping_sub(2));
    let last = text.len() - 1;
    buckets.point_at_starts();
    array[buckets.step_up(text[last])] = flagged(last, S::lt);
    for index in 0..array.len() {
        prefetch_text(array[last.min(index + LOOKAHEAD)]);
        if let word @ 1..AFTER_S = array[index] {
            let start = word as usize - 1;
            array[index] = if KEEP { word } else { 0 };
            array[buckets.step_up(text[start])] = flagged(start, S::lt);
        }
    }
    buckets.point_at_ends();
    for index in (0..array.len()).rev() {
        prefetch_text(array[index.saturating_sub(LOOKAHEAD)]);
        if let Some(word) = array[index].checked_sub(AFTER_S) {
            let start = word as usize - 1;
            array[index] = if KEEP { word } else { 0 };
            array[buckets.step_down(text[start])] = flagged(start, S::le);
        }
    }
}

/// Ranks the `count` sorted substrings, writes the ranks in text order to the end of `space`, and
/// returns how many differ.
fn name_substrings<S: Symbol>(text: &[S], count: usize, space: &mut [u32]) -> usize {
    // LMS positions are at least two apart, so half of each is a unique index.
    let (sorted, rest) = space.split_at_mut(count);
    let slots = &mut rest[..text.len() / 2];
    slots.fill(0);
    let mut next = text.len();
    for_each_lms(text, |start| {
        slots[start / 2] = (std::mem::replace(&mut next, start) + 1 - start) as u32;
    });
    // The last substring reaches past the end, so it differs from all others.
    let (mut names, mut previous) = (0, None);
    for (index, &start) in sorted.iter().enumerate() {
        let later = sorted[(count - 1).min(index + LOOKAHEAD)] as usize;
        prefetch(text, later);
        prefetch(slots, later / 2);
        let slot = &mut slots[start as usize / 2];
        let substring = text[start as usize..].get(..*slot as usize);
        names += u32::from(substring.is_none() || substring != previous);
        (*slot, previous) = (names, substring);
    }
    let mut unfilled = rest.len();
    for index in (0..text.len() / 2).rev() {
        let name = rest[index];
        rest[unfilled - 1] = name.wrapping_sub(1);
        unfilled -= usize::from(name != 0);
    }
    names as usize
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn check(text: &[u8], spare: usize) {
        let mut expected: Vec<_> = (0..text.len() as u32).collect();
        expected.sort_by_key(|&start| &text[start as usize..]);
        let mut space = vec![0xdead_beef; text.len() + spare];
        sort_bytes(text, &mut space).unwrap();
        assert_eq!(space[..text.len()], expected, "{text:?}");
        let mut names: Vec<_> = text.iter().map(|&byte| 3 * u32::from(byte)).collect();
        sort_names(&mut names, 766, &mut space).unwrap();
        assert_eq!(space[..text.len()], expected, "{text:?}");
    }

    #[test]
    fn every_short_string_and_a_deep_recursion() {
        for length in 0..=7 {
            for number in 0..3_usize.pow(length) {
                let letter = |at| (number / 3_usize.pow(at) % 3) as u8;
                check(&(0..length).map(letter).collect::<Vec<_>>(), 0);
            }
        }
        check(&testkit::fibonacci(10_000), 0);
    }

    proptest! {
        #![proptest_config(testkit::cases(200))]

        #[test]
        fn matches_a_sort_of_the_suffixes(text in testkit::bytes(3000), spare in 0..2000_usize) {
            check(&text, spare);
        }
    }
}
