//! Hints to the memory system. They change speed and never results, and do nothing on a platform
//! that has no such hint.
#![allow(unsafe_code)]

/// The size of a transparent huge page, on systems that have them.
///
/// A huge page is what one page of 8-byte page-table entries maps: 2 MiB with pages of 4 KiB,
/// 32 MiB with 16 KiB, and 512 MiB with 64 KiB.
pub fn huge_page_size() -> Option<usize> {
    #[cfg(target_os = "linux")]
    {
        // SAFETY: this only reads a number.
        let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
        page.checked_mul(page / 8).filter(|size| size.is_power_of_two())
    }
    #[cfg(not(target_os = "linux"))]
    None
}

/// Asks the kernel to back `memory`, which should still be untouched, with huge pages. They save
/// page faults, and the TLB misses that dominate random access to large tables.
pub fn prefer_huge_pages<T>(memory: &mut [T]) {
    let Some(huge_page) = huge_page_size() else { return };
    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(huge_page);
    let length = size_of_val(memory).saturating_sub(skipped) / huge_page * huge_page;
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
        // This keeps a coder's tables, of just over 4 MiB, from one small file to the next.
        libc::mallopt(libc::M_TRIM_THRESHOLD, 8 << 20);
    }
}

/// Starts loading `slice[index]` into the L1 cache. Any index is harmless.
#[inline(always)]
pub fn prefetch<T>(slice: &[T], index: usize) {
    prefetch_at::<false>(slice.as_ptr().wrapping_add(index).cast());
}

/// Like [`prefetch`], but into the L2 cache, which can have many more loads from main memory in
/// flight.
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
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults and changes no register, flag or memory.
    unsafe {
        use std::arch::asm;
        if FAR {
            asm!("prfm pldl2keep, [{}]", in(reg) _address, options(readonly, nostack, preserves_flags));
        } else {
            asm!("prfm pldl1keep, [{}]", in(reg) _address, options(readonly, nostack, preserves_flags));
        }
    }
}
