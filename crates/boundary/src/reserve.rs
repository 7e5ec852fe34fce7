//! The system's allocator, with a small reserve for when that fails.
//!
//! Unwinding allocates a record of its own, and reporting the failure takes a few small objects. If
//! those failed too, the process would abort. So a small allocation that the system refuses gets a
//! slot of the reserve. Half of the slots are kept for threads that are unwinding, which frees the
//! others again.
#![allow(unsafe_code, reason = "an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::{ptr, thread};

const SLOTS: usize = 512;

#[repr(align(64))]
struct Slot(UnsafeCell<[u8; 256]>);

// SAFETY: only whoever has set a slot's flag touches its bytes.
unsafe impl Sync for Slot {}

static RESERVE: [Slot; SLOTS] = [const { Slot(UnsafeCell::new([0; _])) }; _];
static IS_TAKEN: [AtomicBool; SLOTS] = [const { AtomicBool::new(false) }; _];

#[global_allocator]
static ALLOCATOR: WithReserve = WithReserve;

struct WithReserve;

/// A free slot, or null.
#[cold]
fn take_slot(layout: Layout) -> *mut u8 {
    if layout.size() > size_of::<Slot>() || layout.align() > align_of::<Slot>() {
        return ptr::null_mut();
    }
    let allowed = if thread::panicking() { SLOTS } else { SLOTS / 2 };
    let index = IS_TAKEN[..allowed].iter().position(|is_taken| !is_taken.swap(true, Acquire));
    index.map_or(ptr::null_mut(), |index| RESERVE[index].0.get().cast())
}

/// The flag of the slot at `memory`, if that lies in the reserve.
fn flag_of(memory: *mut u8) -> Option<&'static AtomicBool> {
    IS_TAKEN.get(memory.addr().wrapping_sub(RESERVE.as_ptr().addr()) / size_of::<Slot>())
}

// SAFETY: memory is the system's, or a slot that fits the layout and that nobody else has. Each
// goes back to where it came from, and nothing here unwinds.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        let memory = unsafe { System.alloc(layout) };
        if memory.is_null() { take_slot(layout) } else { memory }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        let memory = unsafe { System.alloc_zeroed(layout) };
        if !memory.is_null() {
            return memory;
        }
        let slot = take_slot(layout);
        if !slot.is_null() {
            // SAFETY: the slot is ours, and fits the layout.
            unsafe { slot.write_bytes(0, layout.size()) };
        }
        slot
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above. The caller also promises that `size` makes a valid layout, and the
        // copy stays within both allocations.
        unsafe {
            if flag_of(memory).is_none() {
                let resized = System.realloc(memory, layout, size);
                if !resized.is_null() || size > size_of::<Slot>() {
                    return resized;
                }
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(memory, layout.size().min(size));
                self.dealloc(memory, layout);
            }
            moved
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        match flag_of(memory) {
            Some(is_taken) => is_taken.store(false, Release),
            // SAFETY: it came from `System`, with this layout.
            None => unsafe { System.dealloc(memory, layout) },
        }
    }
}
