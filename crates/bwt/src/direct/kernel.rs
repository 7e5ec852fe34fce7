//! Chooses between the portable inner loops and their AVX2 twins.
//!
//! The twins are safe code; only calling them is not, as the processor must have their features.
#![allow(unsafe_code)]

use std::ops::Range;

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::item::{self, Item};
use super::{induce, near};

#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel {
    /// Set only if the processor has all the features that the module `avx2` enables.
    #[cfg(target_arch = "x86_64")]
    has_avx2: bool,
}

impl Kernel {
    pub(super) const PORTABLE: Self = Self {
        #[cfg(target_arch = "x86_64")]
        has_avx2: false,
    };

    pub(super) fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if codec::machine::vectors_allowed()
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt")
        {
            return Self { has_avx2: true };
        }
        Self::PORTABLE
    }

    /// [`near::assign_keys`].
    #[inline(always)]
    pub(super) fn assign_near_keys(self, text: &[u8], group: &mut [Item], depth: usize) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: `has_avx2` vouches for the features.
            return unsafe { avx2::assign_near_keys(text, group, depth) };
        }
        near::assign_keys(text, group, depth, near::common);
    }

    /// Sorts the first `count` items by key. Both slices hold [`item::PADDING`] more.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(super) fn sort(self, items: &mut [Item], count: usize, spare: &mut [Item]) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: `has_avx2` vouches for the features.
            return unsafe { avx2::sort(items, count, spare) };
        }
        items[..count].sort_unstable_by_key(|&item| item::key(item));
    }

    /// [`induce::sift`].
    #[inline(always)]
    pub(super) fn sift(self, entries: &[u32], wanted: Range<usize>, sifted: &mut [u32]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: `has_avx2` vouches for the features.
            return unsafe { avx2::sift(entries, wanted, sifted) };
        }
        induce::sift(entries, wanted, sifted)
    }

    /// [`item::ties`] at the front of `items`, of which `count` belong to the group.
    #[inline(always)]
    pub(super) fn ties(self, items: &[Item], count: usize) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: `has_avx2` vouches for the features.
            return unsafe { avx2::ties(items, count) };
        }
        item::ties(&items[..count.min(65)])
    }
}
