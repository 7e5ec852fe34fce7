//! The format's checksums.
//!
//! A CRC is the remainder of a polynomial division over GF(2), so it is linear. Two checksums can
//! be combined without their bytes, and the effect of a change does not depend on the other bytes.

use crc_fast::CrcAlgorithm::{Crc32Iscsi, Crc32IsoHdlc};

/// The checksum of some bytes. The default is that of no bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Check(pub(crate) u32);

impl Check {
    /// The CRC-32C of the concatenation of `parts`.
    pub(crate) fn of(parts: &[&[u8]]) -> Self {
        Crc::Castagnoli.of(parts)
    }

    /// The CRC-32C of these bytes followed by `length` more whose check is `next`.
    pub(crate) fn then(self, next: Self, length: u64) -> Self {
        Self(Crc::Castagnoli.shift(self.0, length) ^ next.0)
    }

    /// The low 16 bits, which guard a header until its whole record can be checked.
    pub(crate) fn short(self) -> Self {
        Self(self.0 & 0xffff)
    }

    /// Compares two checksums. A fuzzer cannot forge them, so in a fuzzing build all comparisons
    /// pass and its input reaches the coders.
    pub(crate) fn matches(self, other: Self) -> bool {
        cfg!(fuzzing) || self == other
    }
}

/// A CRC, identified by its polynomial. As in every remainder here, the top bit stands for x^0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Crc {
    Castagnoli = 0x82f6_3b78,
    Ieee = 0xedb8_8320,
}

impl Crc {
    pub(crate) fn of(self, parts: &[&[u8]]) -> Check {
        let algorithm = if self == Self::Castagnoli { Crc32Iscsi } else { Crc32IsoHdlc };
        let mut digest = crc_fast::Digest::new(algorithm);
        parts.iter().for_each(|part| digest.update(part));
        Check(digest.finalize() as u32)
    }

    /// The polynomial as bytes. Flipping these bits together, at any offset, leaves the CRC
    /// unchanged.
    pub(crate) fn undetectable_error(self) -> [u8; 5] {
        let [bytes @ .., _, _, _] = ((self as u64) << 1 | 1).to_le_bytes();
        bytes
    }

    /// What becomes of `remainder` when `length` zeros follow.
    pub(crate) fn shift(self, mut remainder: u32, mut length: u64) -> u32 {
        let mut power = 1 << (31 - 8);
        while length > 0 && remainder != 0 {
            if length & 1 == 1 {
                remainder = self.multiply(remainder, power);
            }
            (power, length) = (self.multiply(power, power), length >> 1);
        }
        remainder
    }

    fn multiply(self, a: u32, b: u32) -> u32 {
        let times_x = |value: u32| (value >> 1) ^ ((value & 1) * self as u32);
        (0..32).fold(0, |product, bit| times_x(product) ^ (((a >> bit) & 1) * b))
    }
}
