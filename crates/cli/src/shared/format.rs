//! Tells formats apart by their first bytes.

pub(crate) use bwc::advice::identify;
use frontend::Failure;

/// Enough to tell every format that [`identify`] knows.
pub(crate) const HEAD_SIZE: usize = 6;

/// A format that we read and write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Bwc,
    Bz2,
}

impl Format {
    /// The format of input that starts with `head`. Input that ends inside a magic number counts
    /// too.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [] => None,
            _ if bz2::is_bzip2(head) || b"BZh".starts_with(head) => Some(Self::Bz2),
            _ if head.starts_with(&bwc::MAGIC) || bwc::MAGIC.starts_with(head) => Some(Self::Bwc),
            _ => None,
        }
    }

    /// The same, if `head` has all of the magic number.
    pub(crate) fn of_uncut(head: &[u8]) -> Option<Self> {
        Self::of(head).filter(|_| bz2::is_bzip2(head) || head.starts_with(&bwc::MAGIC))
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Bwc => "bwc",
            Self::Bz2 => "bz2",
        }
    }
}

/// Says what input that starts with `head` is, given that it is not `expected`.
pub(crate) fn refusal(head: &[u8], expected: &str) -> Failure {
    Failure::bad_data(bwc::advice::refusal(head, expected))
}
