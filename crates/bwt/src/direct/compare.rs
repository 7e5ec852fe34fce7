//! Sorts the buckets of B*s by comparing text, on as many threads as there is room for.
//!
//! A thread needs two items for each B* of its current bucket, and keeps them in the rows that the
//! list of B*s leaves free. A bucket so large that it would keep the other threads waiting is first
//! [`split`]. The largest buckets are sorted first (Graham, 1969). Invariant: the threads use no
//! memory but those rows.

use std::cmp::Reverse;
use std::sync::Mutex;

use blocks::Pool;
use simd::{Path, dispatch};

use super::buckets::Bucket;
use super::budget::{Budget, GaveUp};
use super::groups::Sorter;
use super::item::{Item, Layout, PADDING};
use super::split;
use crate::marks::Marks;
use crate::sharing;

/// A bucket up to this size never makes the sort give up, however short the block.
pub(super) const SMALL_BUCKET: usize = 2048;

/// The fewest B*s that are worth a task of their own: some hundred microseconds of work.
const SMALLEST_TASK: usize = 4 << 10;

/// Neighbouring buckets, for one thread.
struct Task<'a> {
    list: &'a mut [u32],
    lengths: &'a [usize],
    /// How many items its largest bucket needs.
    room: usize,
}

/// Turns the positions at the front of `rows` into entries, in an order that gives the right column.
pub(super) fn sort_bstars(
    pool: &Pool,
    path: Path,
    layout: Layout,
    text: &[u8],
    marks: Marks,
    buckets: &[Bucket],
    rows: &mut [u32],
) -> Result<(), GaveUp> {
    let mut lengths: Vec<_> = buckets.iter().map(|bucket| bucket.range().len()).collect();
    let (count, largest) = (lengths.iter().sum(), lengths.iter().copied().max().unwrap_or(0));
    let (list, free) = rows.split_at_mut(count);
    let capacity = bytemuck::pod_align_to::<_, Item>(free).1.len();
    // One pair of bytes all over the block also implies long repeats, which induced sorting handles
    // better.
    if room(largest) > capacity || largest > SMALL_BUCKET.max(text.len() / 5) {
        return Err(GaveUp);
    }
    let threads = sharing::parts(pool, 4 * text.len());
    if threads > 1 {
        // At this size every thread has room, and the last to finish is not far behind.
        let longest = (count / (2 * threads)).min(capacity / (2 * threads)).max(SMALLEST_TASK);
        for _ in 0..2 {
            lengths = split::long_buckets(pool, text, list, &lengths, longest, free);
        }
    }
    let mut tasks = cut_tasks(list, &lengths);
    tasks.sort_by_key(|task| Reverse(task.room));
    let items: &mut [Item] = bytemuck::pod_align_to_mut(free).1;
    let budget = Budget::new(text.len(), count);
    let mut tasks = &mut tasks[..];
    while let Some(&Task { room, .. }) = tasks.first() {
        // Tasks run in waves, largest first. A wave ends when the tasks are small enough for twice
        // as many threads to have room.
        let workers = threads.min(capacity / room);
        let is_due = |task: &Task| workers == threads || 2 * workers * task.room > capacity;
        let wave = tasks.split_off_mut(..tasks.partition_point(is_due)).unwrap_or_default();
        let wave = Mutex::new(wave.iter_mut());
        pool.for_each(items.chunks_exact_mut(room).take(workers), |_, items| {
            let mut tasks = std::iter::from_fn(|| sharing::take(&wave));
            let outcome = dispatch!(path, |simd| {
                let mut sorter = Sorter::new(simd, layout, text, marks, items, &budget);
                tasks.try_for_each(|task| {
                    sorter.sort_buckets(std::mem::take(&mut task.list), task.lengths)
                })
            });
            outcome.unwrap_or_else(|GaveUp| budget.abandon());
        });
        budget.check()?;
    }
    Ok(())
}

/// The items for a bucket of `length` B*s.
fn room(length: usize) -> usize {
    2 * (length + PADDING)
}

fn cut_tasks<'a>(mut list: &'a mut [u32], mut lengths: &'a [usize]) -> Vec<Task<'a>> {
    let mut tasks = Vec::new();
    while !lengths.is_empty() {
        let (mut total, mut largest, mut taken) = (0, 0, 0);
        while let Some(&length) = lengths.get(taken).filter(|_| total < SMALLEST_TASK) {
            (total, largest, taken) = (total + length, largest.max(length), taken + 1);
        }
        let lengths = lengths.split_off(..taken).unwrap_or_default();
        let list = list.split_off_mut(..total).unwrap_or_default();
        tasks.push(Task { list, lengths, room: room(largest) });
    }
    tasks
}
