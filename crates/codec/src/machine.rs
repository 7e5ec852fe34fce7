//! Hints to the machine that change speed and never bytes. Shared by the bwc crates; not part of
//! the public interface.
#![allow(unsafe_code)]

use std::sync::OnceLock;

/// Whether vector code may run. `BWC_PORTABLE=1` says no, so that the portable twins can be
/// tested against the same goldens. Callers still check for the instructions they need.
#[inline]
pub fn vectors_allowed() -> bool {
    static ALLOWED: OnceLock<bool> = OnceLock::new();
    *ALLOWED.get_or_init(|| std::env::var_os("BWC_PORTABLE").is_none_or(|value| value == "0"))
}

/// The size of a huge page on x86-64 and on most ARM systems.
pub const HUGE_PAGE: usize = 2 << 20;

/// Asks for huge pages behind `memory`, which should be untouched so far. They spare page faults,
/// and the address translations that dominate random access to large tables.
pub fn prefer_huge_pages<T>(memory: &mut [T]) {
    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        #[cfg(target_os = "linux")]
        // SAFETY: the range lies inside `memory`, and this advice leaves its contents alone.
        unsafe {
            libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE);
        }
    }
}

/// Makes the process give large buffers back to the system when they are freed. Left alone, glibc
/// learns to keep up to 64 MiB of them for each thread. This is for commands, not libraries, to call.
pub fn release_large_buffers() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these only set two numbers, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
    }
}

/// Starts loading `slice[index]` into the first cache. Any index is harmless.
#[inline(always)]
pub fn prefetch<T>(slice: &[T], index: usize) {
    prefetch_at::<false>(slice.as_ptr().wrapping_add(index).cast());
}

/// The same into the second cache, which can wait for many more loads from main memory at once.
#[inline(always)]
pub fn prefetch_far<T>(slice: &[T], index: usize) {
    prefetch_at::<true>(slice.as_ptr().wrapping_add(index).cast());
}

#[inline(always)]
fn prefetch_at<const FAR: bool>(_address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and SSE is part of every x86-64 processor.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        if FAR {
            _mm_prefetch::<_MM_HINT_T1>(_address);
        } else {
            _mm_prefetch::<_MM_HINT_T0>(_address);
        }
    }
}
