//! How the passes over a block are shared among threads.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use blocks::Pool;

/// The bytes of a block that are worth handing to another thread: some hundred microseconds.
pub(crate) const CHUNK: usize = 128 << 10;

/// How many parts to cut `length` bytes into, for a pass that has an overhead for each part.
pub(crate) fn parts(pool: &Pool, length: usize) -> usize {
    if length < 2 * CHUNK { 1 } else { pool.available().get().min(length / CHUNK) }
}

/// Takes the next item from an iterator that threads share.
pub(crate) fn take<I: Iterator>(supply: &Mutex<I>) -> Option<I::Item> {
    supply.lock().unwrap_or_else(PoisonError::into_inner).next()
}

/// Waits for a value that a running thread is about to set. It spins first, because the value
/// usually comes sooner than a sleeping thread could wake.
pub(crate) fn wait_for<T>(value: &OnceLock<T>) -> &T {
    const SPINS: usize = 2000;
    (0..SPINS).take_while(|_| value.get().is_none()).for_each(|_| std::hint::spin_loop());
    value.wait()
}

pub(crate) fn copy<T: Copy + Send + Sync>(pool: &Pool, from: &[T], to: &mut [T]) {
    let share = CHUNK / size_of::<T>();
    pool.for_each(to.chunks_mut(share).zip(from.chunks(share)), |_, (to, from)| {
        to.copy_from_slice(from)
    });
}

/// A parallel `copy_within`, for a destination that is not below the source.
#[inline]
pub(crate) fn copy_up(pool: &Pool, words: &mut [u32], mut from: Range<usize>, to: usize) {
    // Pieces no longer than the distance do not overlap their copies.
    let distance = to - from.start;
    while let length = distance.min(from.len())
        && length * size_of::<u32>() >= 2 * CHUNK
    {
        let (low, high) = words.split_at_mut(from.end + distance - length);
        copy(pool, &low[from.end - length..from.end], &mut high[..length]);
        from.end -= length;
    }
    words.copy_within(from, to);
}
