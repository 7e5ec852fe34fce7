//! The *marks*: the text positions whose rows the caller of the transform wants to know.

/// `first`, and every `spacing`th position after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marks {
    pub(crate) first: usize,
    /// A power of two, greater than `first`.
    pub(crate) spacing: usize,
}

impl Marks {
    /// Just `position`.
    pub(crate) fn only(position: usize) -> Self {
        Self { first: position, spacing: 1 << 31 }
    }

    /// The marks in a block of `length` bytes.
    pub(crate) fn positions(self, length: usize) -> impl ExactSizeIterator<Item = usize> {
        (self.first..length).step_by(self.spacing)
    }

    /// How far `position` lies after a mark.
    #[inline(always)]
    pub(crate) fn distance(self, position: u32) -> u32 {
        position.wrapping_sub(self.first as u32) & (self.spacing as u32 - 1)
    }
}
