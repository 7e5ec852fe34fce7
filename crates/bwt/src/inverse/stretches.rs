//! Runs one walk from each stored row, all interleaved, so that their cache misses overlap
//! (Kärkkäinen, Kempa and Puglisi, 2012). Each walk knows where its stretch of the text lies, and
//! fills it backwards.
//!
//! Invariant: a walk takes as many steps as its stretch has bytes, whatever rows it meets.

use blocks::Pool;

use super::links::{Table, Walker};
use crate::starts::Starts;

/// With fewer walks than this, a thread spends its time waiting, even for the cache.
pub(super) const MIN_WALKS_PER_THREAD: usize = 16;

/// How many steps a walk takes before its bytes are copied to the output.
const STEPS: usize = 256;

/// Where a walk collects bytes. It is an odd number of cache lines long, so that those of many
/// walks do not compete for one cache set.
type Line = [u8; STEPS + 64];

/// How many steps apart the walks start. It is the number of words in a cache line.
const STAGGER: usize = 32;

/// What is left to fill: two parts, if the stretch lies across the end of the block.
struct Stretch<'a>([&'a mut [u8]; 2]);

impl Stretch<'_> {
    fn len(&self) -> usize {
        self.0[0].len() + self.0[1].len()
    }

    fn fill_end(&mut self, mut bytes: &[u8]) {
        for part in self.0.iter_mut().rev() {
            let count = part.len().min(bytes.len());
            let (start, (rest, end)) = (part.len() - count, bytes.split_at(bytes.len() - count));
            part.split_off_mut(start..).unwrap_or_default().copy_from_slice(end);
            bytes = rest;
        }
    }
}

/// Writes the text to `block`, with the walks shared among `threads`.
pub(super) fn walk(
    pool: &Pool,
    threads: usize,
    links: Walker<impl Table>,
    starts: &Starts,
    block: &mut [u8],
) {
    let spacing = Starts::spacing(block.len());
    let (mut later, mut earlier) = block.split_at_mut(starts.origin as usize);
    let mut shares: Vec<(Vec<_>, Vec<_>)> = (0..threads).map(|_| Default::default()).collect();
    // A stretch ends where the next begins, and the last where the least rotation does.
    for (index, row) in starts.rows.iter().map(|row| row.0).chain([0]).enumerate() {
        let first = earlier.split_off_mut(..spacing.min(earlier.len())).unwrap_or_default();
        let rest = (spacing - first.len()).min(later.len());
        let second = later.split_off_mut(..rest).unwrap_or_default();
        shares[index % threads].extend([(row, Stretch([first, second]))]);
    }
    pool.for_each(shares, |_, (rows, stretches)| fill(links, rows, stretches));
}

fn fill(links: Walker<impl Table>, mut rows: Vec<u32>, mut unfilled: Vec<Stretch>) {
    let mut lines = vec![[0; _]; rows.len()];
    let mut started = 0;
    while !rows.is_empty() {
        // In a periodic block the walks stay a power of two apart, and would all read from the same
        // cache set. So they start one cache line apart.
        started = rows.len().min(started + 1);
        let most = if started < rows.len() { STAGGER } else { STEPS };
        let steps = unfilled[..started].iter().map(Stretch::len).fold(most, usize::min);
        step_all(links, &mut rows[..started], &mut lines[..started], steps);
        for (stretch, line) in unfilled.iter_mut().zip(&lines[..started]) {
            stretch.fill_end(&line[..steps]);
        }
        while let Some(filled) = unfilled.iter().position(|stretch| stretch.len() == 0) {
            unfilled.remove(filled);
            rows.remove(filled);
        }
    }
}

#[inline(never)]
fn step_all(links: Walker<impl Table>, rows: &mut [u32], lines: &mut [Line], steps: usize) {
    let (rows, lines) = (rows.as_chunks_mut::<8>(), lines.as_chunks_mut::<8>());
    for step in (0..steps.min(STEPS)).rev() {
        let step_each = |rows: &mut [u32], lines: &mut [Line]| {
            for (row, line) in rows.iter_mut().zip(lines) {
                (line[step], *row) = links.step_back(*row);
            }
        };
        for (rows, lines) in rows.0.iter_mut().zip(&mut *lines.0) {
            step_each(rows, lines);
        }
        step_each(rows.1, lines.1);
    }
}
