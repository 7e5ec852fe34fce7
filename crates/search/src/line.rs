//! What a search gives.

/// Where a line starts in the decoded content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line's number, counted from 1.
    pub number: u64,
    /// The offset of its first byte, counted from 0.
    pub offset: u64,
}

impl Position {
    pub(crate) const START: Self = Self { number: 1, offset: 0 };

    /// The position that follows `text`, which starts here.
    pub(crate) fn after(self, text: &[u8]) -> Self {
        let number = self.number + fm_index::count_lines(text) as u64;
        Self { number, offset: self.offset + text.len() as u64 }
    }
}

/// Why a line is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It matches the pattern, or does not if the search is [inverted](crate::Options::invert).
    Selected,
    /// It is [near](crate::Options::context) a selected line.
    Context,
}

/// A line that a search has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line<'a> {
    /// Its bytes, without the line feed. A carriage return before that is kept.
    pub text: &'a [u8],
    /// Where it is, unless [positions](crate::Options::positions) are turned off.
    pub position: Option<Position>,
    /// Why it is given.
    pub role: Role,
    /// Whether it lies in [binary data](crate::Options::detect_binary).
    pub is_binary: bool,
}
