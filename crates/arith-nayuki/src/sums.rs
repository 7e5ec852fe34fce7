//! Sixteen running sums, the node of the frequency tables.
//!
//! Updating or searching all sixteen without a branch takes a few vector instructions, which beats
//! the four dependent steps of a binary tree.

pub(crate) const FAN_BITS: usize = 4;
pub(crate) const FAN: usize = 1 << FAN_BITS;

/// For each child, the sum of the counts of those before it. Sums stay below 2^31; they are signed
/// because every vector unit compares signed numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Sums([i32; FAN]);

/// A sliding mask. The sixteen values from index `FAN - 1 - child` on have all bits set for the
/// children after `child`, and none for the others.
static LATER: [[i32; FAN]; 2] = [[0; FAN], [-1; FAN]];

impl Sums {
    /// The sum of the counts before child `index % FAN`.
    #[inline]
    pub fn before(&self, index: usize) -> u32 {
        self.0[index % FAN] as u32
    }

    /// Raises the count of child `index % FAN`.
    #[inline]
    pub fn add(&mut self, index: usize, amount: u32) {
        let later = &LATER.as_flattened()[FAN - 1 - index % FAN..];
        self.0 = std::array::from_fn(|child| self.0[child] + (later[child] & amount as i32));
    }

    /// The last child that starts at or before `count`.
    #[inline]
    pub fn find(&self, count: u32) -> usize {
        let later: u32 = self.0.iter().map(|&sum| u32::from(sum > count as i32)).sum();
        FAN - 1 - later as usize
    }
}
