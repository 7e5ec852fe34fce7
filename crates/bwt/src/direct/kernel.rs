//! Chooses between the portable inner loops and their AVX2 twins, which are twice as fast.
//!
//! The twins are safe code; only calling them is not, as the processor must have their features.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::item::{self, Item};
use super::near;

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

    /// Sorts the first `count` items, which share `depth` bytes, by new [`near`] keys.
    #[inline(always)]
    pub(super) fn sort_near(
        self,
        text: &[u8],
        items: &mut [Item],
        count: usize,
        depth: usize,
        spare: &mut [Item],
    ) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 && count + item::PADDING <= spare.len() {
            // SAFETY: `has_avx2` vouches for the features.
            return unsafe { avx2::sort_near(text, items, count, depth, spare) };
        }
        near::assign_keys(text, &mut items[..count], depth, near::common);
        items[..count].sort_unstable_by_key(|&item| item::key(item));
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
