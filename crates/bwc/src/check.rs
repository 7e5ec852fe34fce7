//! CRC-32C, the format's one checksum.

use crc_fast::CrcAlgorithm::Crc32Iscsi;

/// The CRC-32C of some bytes. The default is that of no bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Check(pub(crate) u32);

impl Check {
    /// The check of `parts`, joined.
    pub(crate) fn of(parts: &[&[u8]]) -> Self {
        let mut digest = crc_fast::Digest::new(Crc32Iscsi);
        parts.iter().for_each(|part| digest.update(part));
        Self(digest.finalize() as u32)
    }

    /// The check of these bytes followed by `length` more whose check is `next`.
    pub(crate) fn then(self, next: Self, length: u64) -> Self {
        // Combining is linear, so zero contributes nothing. This spares one-block files the work.
        if self.0 == 0 {
            return next;
        }
        Self(crc_fast::checksum_combine(Crc32Iscsi, self.0.into(), next.0.into(), length) as u32)
    }

    /// The low 16 bits, which guard a header until its whole record can be checked.
    pub(crate) fn short(self) -> Self {
        Self(self.0 & 0xffff)
    }

    /// A fuzzer cannot forge checks, so under one they all pass and the coders are reached.
    pub(crate) fn matches(self, other: Self) -> bool {
        cfg!(fuzzing) || self == other
    }
}
