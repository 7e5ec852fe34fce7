//! The description of one code that [`trace`](crate::trace) reports.

/// What a code stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One byte.
    Byte,
    /// A word of the table.
    Word {
        /// Whether it follows another, so that a space before it is implied.
        spaced: bool,
    },
}

/// One code of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// A byte or a word.
    pub kind: Kind,
    /// Its bytes, without any implied space.
    pub bytes: &'a [u8],
    /// Its code, in the low bits.
    pub code: u64,
    /// The number of those bits: 0 if the table has one symbol.
    pub code_length: u32,
}
