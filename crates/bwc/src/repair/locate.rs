//! Finds a single wrong byte from a CRC.
//!
//! The *syndrome* is the XOR of the stored and the computed CRC. It equals the error, shifted by
//! the number of bytes after it. We shift it back one byte at a time, and wherever it fits in one
//! byte, that byte may be the error (Meggitt's decoder, 1961). One position in 16 million fits by
//! accident.

use crate::format::check::Crc;

/// Each index in `length` bytes, with the bits to flip there, that would cancel `syndrome`.
pub(super) fn wrong_bytes(crc: Crc, mut syndrome: u32, length: usize) -> Vec<(usize, u8)> {
    let over_x = |value: u32, _| match value >> 31 {
        0 => value << 1,
        _ => (value ^ crc as u32) << 1 | 1,
    };
    let table: [u32; 256] = std::array::from_fn(|top| (0..8).fold((top as u32) << 24, over_x));
    let mut found = Vec::new();
    for index in (0..length).rev() {
        syndrome = syndrome << 8 ^ table[(syndrome >> 24) as usize];
        if let Ok(bits @ 1..) = u8::try_from(syndrome) {
            found.push((index, bits));
        }
    }
    found
}
