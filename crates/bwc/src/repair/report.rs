//! What repair tells its caller.

use std::ops::Range;

/// How the right bytes were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// They were derived from the rest of the file.
    Structure,
    /// One checksum located the byte, and another agrees.
    Checksum,
    /// From other copies of the file.
    Copies,
    /// From the file's parity.
    Parity,
}

/// Bytes that were wrong or missing in the first copy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mend {
    /// Where they lie in the mended file. A few bytes inside may have been right. It is empty
    /// for stray bytes that were taken off the end.
    pub range: Range<u64>,
    /// What they are a part of, such as `"header"`. The wording may change between releases.
    pub part: &'static str,
    /// How they were mended.
    pub method: Method,
}

/// What [`repair`](crate::repair) did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The size of the mended file.
    pub size: u64,
    /// In order. There are none if the first copy was intact.
    pub mended: Vec<Mend>,
}
