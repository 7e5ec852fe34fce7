//! The numbers of the wavelet coder's model.
//!
//! The factors were fitted by gradient descent on columns from Silesia and other files of many
//! kinds. All of these numbers are part of the format.

/// The class of distance, by the number of bytes that lie between a byte and the one before it.
pub(super) const CLASSES: [u8; 16] = [0, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3];
/// A context is that class, plus this if the next byte is adjacent.
pub(super) const NEXT_IS_ADJACENT: u8 = 4;
/// This is added too if the last bit was a change.
pub(super) const AFTER_CHANGE: u16 = 8;

/// For each context, the log odds within a long run, in units of about 1/16 nat, and how much a
/// recent change lowers them.
const BASE: [i8; 16] = [43, 38, 30, 18, 39, 36, 30, 20, 95, 64, 75, 66, 91, 45, 25, 52];
const BY_RECENCY: [u8; 16] = [45, 57, 50, 32, 31, 61, 57, 49, 154, 115, 143, 129, 141, 80, 44, 100];
/// For each context, the factors of the three moving averages and of the rate of change.
const BY_AVERAGE: [[i8; 16]; 3] = [
    [16, -1, -5, -6, 37, 13, 6, 12, 5, 1, -2, -3, 23, 13, 6, 9],
    [7, 37, 43, 48, -8, 16, 28, 21, 13, 30, 37, 38, -11, 14, 25, 21],
    [23, 15, 13, 10, 29, 29, 22, 19, 35, 27, 23, 20, 43, 37, 31, 34],
];
const BY_CHANGES: [u8; 16] = [87, 38, 30, 19, 43, 35, 36, 64, 61, 24, 15, 11, 33, 22, 17, 55];

/// All the tables above, in that order.
pub(super) const FACTORS: [[u8; 16]; 6] = [
    unsigned(BASE),
    BY_RECENCY,
    unsigned(BY_AVERAGE[0]),
    unsigned(BY_AVERAGE[1]),
    unsigned(BY_AVERAGE[2]),
    BY_CHANGES,
];

/// An average moves 2^-shift of the way to each new bit. The second one is not updated while a run
/// of adjacent bytes goes on.
pub(super) const AVERAGE_SHIFTS: [u32; 3] = [2, 3, 6];
pub(super) const CHANGES_SHIFT: u32 = 4;
pub(super) const RECENCY_SHIFT: u32 = 3;
/// The weights' learning rate.
pub(super) const ERROR_SHIFT: u32 = 4;

/// The initial weights, which leave the terms as they were trained. The last is negative, because
/// frequent changes make a repeat less likely.
pub(super) const FIRST_WEIGHTS: [i16; 5] = [1 << 14, 1 << 14, 1 << 14, 1 << 14, -(1 << 14)];
/// The greatest log odds of the mix: about 8 nats.
pub(super) const MAX_LOG_ODDS: u16 = (1 << 13) - 1;
/// One half in units of 2^-16, or one in units of 2^-15.
pub(super) const HALF: u16 = i16::MAX.cast_unsigned();

const fn unsigned(factors: [i8; 16]) -> [u8; 16] {
    let (mut bytes, mut at) = ([0; 16], 0);
    while at < 16 {
        bytes[at] = factors[at].cast_unsigned();
        at += 1;
    }
    bytes
}
