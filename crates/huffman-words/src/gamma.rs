//! The numbers of the header. Each is written as the Elias gamma code of itself plus one.

use std::io::BufRead;

use codec::{BitReader, BitWriter};

use crate::{Error, Result};

pub(crate) fn length(number: u64) -> u64 {
    u64::from(2 * (number + 1).ilog2() + 1)
}

pub(crate) fn write(bits: &mut BitWriter, number: u64) {
    let zeros = (number + 1).ilog2();
    bits.write(0, zeros);
    bits.write(number + 1, zeros + 1);
}

/// Reads a number, which the error calls `part` if it is cut short or above `most`.
pub(crate) fn read(bits: &mut BitReader<impl BufRead>, most: u64, part: &str) -> Result<u64> {
    let offset = bits.bit_position() / 8;
    let too_large = || Error::corrupt(format!("{part} is out of range")).at(offset);
    let mut zeros = 0;
    while bits.read(1, part)? == 0 {
        zeros += 1;
        if zeros > (most + 1).ilog2() {
            return Err(too_large());
        }
    }
    let number = (1 << zeros | bits.read(zeros, part)?) - 1;
    if number <= most { Ok(number) } else { Err(too_large().with_value(number)) }
}
