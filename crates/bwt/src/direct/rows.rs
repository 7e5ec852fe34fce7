//! The sorted rotations, as far as the column needs them: one word, or *entry*, for each row.
//!
//! An entry carries its row's byte of the column, so that a scan reads no text to learn where the
//! next rotation goes. SA-IS (Nong, Zhang and Chan, 2009) reads the text for that.
//! Invariant: once both scans are over, that byte is every entry's highest.
//!
//! In a *narrow* block, of up to 16 MiB, the entry's low 24 bits hold the position of that byte.
//! For longer blocks, see [`wide`](super::wide).

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub(super) const LOW_BITS: u32 = 24;
pub(super) const LOW_MASK: u32 = (1 << LOW_BITS) - 1;

/// The entry for the rotation at `start`.
#[inline(always)]
pub(super) fn narrow_entry(text: &[u8], start: u32) -> u32 {
    let before = (start as usize).wrapping_sub(1);
    let Some(&byte) = text.get(before) else { return first_entry(text) };
    u32::from(byte) << LOW_BITS | before as u32
}

#[cold]
fn first_entry(text: &[u8]) -> u32 {
    let last = text.len() - 1;
    u32::from(text[last]) << LOW_BITS | last as u32
}

#[inline(always)]
pub(super) fn column_byte(entry: u32) -> usize {
    (entry >> LOW_BITS) as usize
}

/// Words into which several threads scatter. A relaxed atomic store compiles to an ordinary one.
#[derive(Clone, Copy)]
pub(super) struct SharedWords<'a>(pub(super) &'a [AtomicU32]);

impl SharedWords<'_> {
    #[inline(always)]
    pub(super) fn set(self, index: usize, word: u32) {
        self.0[index].store(word, Relaxed);
    }
}

#[allow(unsafe_code)]
pub(super) fn share(words: &mut [u32]) -> SharedWords<'_> {
    const { assert!(align_of::<AtomicU32>() == align_of::<u32>()) };
    // SAFETY: the types have the same size, alignment and values, and the borrow is exclusive.
    SharedWords(unsafe { &*(std::ptr::from_mut(words) as *const [AtomicU32]) })
}
