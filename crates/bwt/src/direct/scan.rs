//! One step of induction: for each ready row whose byte is in a wanted range, places the rotation
//! that starts one byte earlier.
//!
//! The byte is in the row's entry, so a [`Sieve`] can select the rows of a whole batch, and their
//! text can be prefetched well ahead. The byte also says where the new row goes. So threads can
//! share a scan: each counts the bytes of its batch, passes the cursors on to the next batch, and
//! only then places its rows (a chained prefix sum: Merrill and Garland, 2016).
//!
//! Invariant: batches are taken in order, so a thread waits only for one that is being counted.

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use blocks::Pool;
use simd::Path;
use simd::machine::prefetch;

use super::format::Format;
use super::rows::{self, LOW_MASK, SharedWords, column_byte, narrow_entry};
use super::sieve::Sieve;
use super::wide;
use crate::sharing;

/// The rows in a batch when one thread scans. They fit in the L1 cache.
const BATCH: usize = 2048;

/// The rows in a batch when threads share a scan. It is larger, because threads contend for the
/// cache lines at the ends of what they place.
const SHARED_BATCH: Range<usize> = 4 << 10..32 << 10;

/// How many entries ahead to prefetch text, and how many rows ahead of a cursor to prefetch the
/// rows.
const TEXT_LOOKAHEAD: usize = 64;
const ROW_LOOKAHEAD: isize = 32;

/// With fewer rows ready than this, as in a long run of one byte, batches cost more than they save.
const SMALLEST_BATCH: usize = 8;

/// The rows that are looked up before any is stored.
const GROUP: usize = 4;

/// The row for the next rotation that begins with each byte.
type Cursors = [u32; 256];

/// A scan of the rows in the direction `STEP`: down for type B, up for type A.
pub(super) struct Scan<'a, const STEP: i32> {
    pool: &'a Pool,
    path: Path,
    format: Format,
    text: &'a [u8],
    pub(super) cursors: Cursors,
    /// One for each thread.
    sieves: Vec<Sieve>,
}

/// The rows ahead of a scan, the first of which is row `offset`.
#[derive(Clone, Copy)]
struct Ahead<'a> {
    entries: SharedWords<'a>,
    offset: u32,
}

impl<'a, const STEP: i32> Scan<'a, STEP> {
    const IS_B: bool = STEP < 0;

    pub(super) fn new(pool: &'a Pool, path: Path, format: Format, text: &'a [u8]) -> Self {
        let sieves = (0..sharing::parts(pool, text.len())).map(|_| Sieve::default()).collect();
        Self { pool, path, format, text, cursors: [0; _], sieves }
    }

    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        rows: &mut [u32],
        mut ready: Range<usize>,
        wanted: Range<usize>,
    ) {
        if ready.len() >= SMALLEST_BATCH {
            return self.advance_in_batches(rows, ready, wanted);
        }
        while let Some(row) = if STEP > 0 { ready.next() } else { ready.next_back() } {
            let (entry, due) = (&mut rows[row], wide::due(Self::IS_B));
            let induced = match self.format {
                Format::Narrow => narrow_entry(self.text, *entry & LOW_MASK),
                Format::Wide(marks) if *entry & due == due => {
                    wide::resolve(self.text, marks, entry, Self::IS_B)
                }
                Format::Wide(_) if *entry & wide::REFERENCE != 0 => continue,
                Format::Wide(_) => wide::after_literal(*entry),
            };
            if wanted.contains(&column_byte(*entry)) {
                let place = Self::take(&mut self.cursors, *entry);
                rows[place as usize] = induced;
            }
        }
    }

    #[inline(never)]
    fn advance_in_batches(&mut self, rows: &mut [u32], ready: Range<usize>, wanted: Range<usize>) {
        let (below, rest) = rows.split_at_mut(ready.start);
        let (mut unread, above) = rest.split_at_mut(ready.len());
        let (ahead, offset) = if STEP > 0 { (above, ready.end as u32) } else { (below, 0) };
        let ahead = Ahead { entries: rows::share(ahead), offset };
        let (path, format, text) = (self.path, self.format, self.text);
        let sift = |sieve: &mut Sieve, batch: &mut [u32]| {
            sieve.sift(path, format, text, batch, wanted.clone(), Self::IS_B);
        };
        let place = |sieve: &Sieve, cursors: &mut Cursors, upcoming: &[u32]| match format {
            Format::Narrow => Self::place_narrow(text, sieve.kept(), cursors, ahead, upcoming),
            Format::Wide(_) => Self::place_wide(sieve, cursors, ahead, upcoming),
        };

        let threads = self.sieves.len().min(ready.len() / SHARED_BATCH.start);
        if threads < 2 {
            while !unread.is_empty() {
                sift(&mut self.sieves[0], Self::next_batch(&mut unread, BATCH));
                let upcoming = if STEP > 0 { 0 } else { unread.len().saturating_sub(BATCH) };
                place(&self.sieves[0], &mut self.cursors, &unread[upcoming..]);
            }
            return;
        }
        let batches = ready.len().div_ceil(SHARED_BATCH.end).next_multiple_of(threads);
        let length = ready.len().div_ceil(batches);
        let relay: Vec<_> = (0..=batches).map(|_| OnceLock::new()).collect();
        relay[0].get_or_init(|| self.cursors);
        let supply =
            Mutex::new((0..batches).map(|index| (index, Self::next_batch(&mut unread, length))));
        self.pool.for_each(&mut self.sieves[..threads], |_, sieve| {
            while let Some((index, batch)) = sharing::take(&supply) {
                sift(sieve, batch);
                let counts = sieve.histogram();
                let mut cursors = *sharing::wait_for(&relay[index]);
                let moved = |byte: usize| cursors[byte].wrapping_add_signed(STEP * counts[byte]);
                relay[index + 1].get_or_init(|| std::array::from_fn(moved));
                place(sieve, &mut cursors, batch);
            }
        });
        self.cursors = *relay[batches].wait();
    }

    fn next_batch<'r>(unread: &mut &'r mut [u32], length: usize) -> &'r mut [u32] {
        let (length, count) = (length.min(unread.len()), unread.len());
        let batch = if STEP > 0 {
            unread.split_off_mut(..length)
        } else {
            unread.split_off_mut(count - length..)
        };
        batch.unwrap_or_default()
    }

    /// The row for the rotation that `entry` places.
    #[inline(always)]
    fn take(cursors: &mut Cursors, entry: u32) -> u32 {
        let cursor = &mut cursors[column_byte(entry)];
        std::mem::replace(cursor, cursor.wrapping_add_signed(STEP))
    }

    #[inline(never)]
    fn place_narrow(
        text: &[u8],
        kept: &[u32],
        cursors: &mut Cursors,
        ahead: Ahead,
        upcoming: &[u32],
    ) {
        let fetch = |entry: u32| prefetch(text, (entry & LOW_MASK) as usize);
        (0..kept.len().min(TEXT_LOOKAHEAD))
            .for_each(|step| fetch(kept[Self::nth(step, kept.len())]));
        let induce = |entry: u32| narrow_entry(text, entry & LOW_MASK);
        Self::place([kept, kept], cursors, ahead, upcoming, fetch, induce);
    }

    #[inline(never)]
    fn place_wide(sieve: &Sieve, cursors: &mut Cursors, ahead: Ahead, upcoming: &[u32]) {
        Self::place([sieve.kept(), sieve.induced()], cursors, ahead, upcoming, |_| (), |new| new);
    }

    /// For each of `causes`, stores the entry that `induce` makes of it, in the row that the byte
    /// of the matching entry in `kept` selects. Meanwhile it prefetches the `upcoming` rows, which
    /// this thread will sift next.
    #[inline(always)]
    fn place(
        [kept, causes]: [&[u32]; 2],
        cursors: &mut Cursors,
        ahead: Ahead,
        upcoming: &[u32],
        fetch: impl Fn(u32),
        induce: impl Fn(u32) -> u32,
    ) {
        let put = |(row, entry): (u32, u32)| {
            let index = if STEP > 0 { row.wrapping_sub(ahead.offset) } else { row } as usize;
            ahead.entries.set(index, entry);
            prefetch(ahead.entries.0, index.wrapping_add_signed(ROW_LOOKAHEAD * STEP as isize));
        };
        let [groups, their_causes] = [kept, causes].map(|words| {
            if STEP > 0 { words.as_chunks::<GROUP>().0 } else { words.as_rchunks().1 }
        });
        let their_causes = &their_causes[..groups.len()];
        for step in 0..groups.len() {
            let index = Self::nth(step, groups.len());
            let later =
                index.wrapping_add_signed((TEXT_LOOKAHEAD / GROUP) as isize * STEP as isize);
            if let Some(later) = their_causes.get(later) {
                later.iter().for_each(|&cause| fetch(cause));
            }
            prefetch(upcoming, 2 * GROUP * step);
            let (group, causes) = (groups[index], their_causes[index]);
            let placed: [_; GROUP] = std::array::from_fn(|step| {
                let at = Self::nth(step, GROUP);
                (Self::take(cursors, group[at]), induce(causes[at]))
            });
            placed.into_iter().for_each(put);
        }
        for at in (groups.len() * GROUP..kept.len()).map(|step| Self::nth(step, kept.len())) {
            put((Self::take(cursors, kept[at]), induce(causes[at])));
        }
    }

    /// The index, among `count`, that the scan visits at `step`.
    #[inline(always)]
    fn nth(step: usize, count: usize) -> usize {
        if STEP > 0 { step } else { count - 1 - step }
    }
}
