//! Distinguishes the strings that are frequent in a block from those that occur only a few times.
//!
//! The block sort codes a passage of common strings almost for free, whether or not the passage is
//! a repeat. A repeat of rare strings costs something at every byte. So only such a repeat is worth
//! an entry in the match list.

/// The strings at one position in this many are counted. Few record widths are a multiple of it, so
/// all fields get sampled.
const STRIDE: usize = 37;
/// A string is this long, and common if it was counted this often.
const LENGTH: usize = 12;
const COMMON: u8 = 2;

/// The counts of the sampled strings, indexed by their hashes.
pub(super) struct Common(Vec<u8>);

impl Common {
    pub(super) fn count(block: &[u8]) -> Self {
        let slots = (block.len() / STRIDE * 4).clamp(1 << 10, 1 << 22).next_power_of_two();
        let mut common = Self(vec![0; slots]);
        for string in block.array_windows().step_by(STRIDE) {
            let slot = common.slot(string);
            common.0[slot] = common.0[slot].saturating_add(1);
        }
        common
    }

    fn slot(&self, string: &[u8; LENGTH]) -> usize {
        let word = |at: usize| u64::from_le_bytes(*string[at..].first_chunk().expect("it fits"));
        let mixed = word(0).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) ^ word(LENGTH - 8);
        (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (self.0.len() - 1)
    }

    /// About how many bytes of `passage` are in rare strings.
    pub(super) fn rare_bytes(&self, passage: &[u8]) -> usize {
        let strings = passage.array_windows().step_by(8);
        8 * strings.filter(|string| self.0[self.slot(string)] < COMMON).count()
    }
}
