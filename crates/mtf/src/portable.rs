//! The portable implementation of move-to-front. The first eight entries, which are used most, are
//! kept in one integer with the front in its low byte.
#![forbid(unsafe_code)]

use crate::Order;

const HEAD: usize = 8;
const ONES: u64 = u64::MAX / 0xff;

pub fn encode(order: &mut Order, block: &mut [u8]) {
    with_head(order, block, |head, tail, byte| {
        // The lowest set bit marks the first byte of the head that equals `byte`.
        let differences = *head ^ (ONES * u64::from(byte));
        let matches = differences.wrapping_sub(ONES) & !differences & ONES << 7;
        if matches != 0 {
            promote_in_head(head, byte, matches ^ (matches - 1));
            return (matches.trailing_zeros() / 8) as u8;
        }
        let index = memchr::memchr(byte, tail).expect("the list holds every byte");
        promote_from_tail(head, tail, index);
        (HEAD + index) as u8
    });
}

pub fn decode(order: &mut Order, block: &mut [u8]) {
    with_head(order, block, |head, tail, rank| {
        match usize::from(rank).checked_sub(HEAD) {
            None => promote_in_head(head, (*head >> (8 * rank)) as u8, u64::MAX >> (56 - 8 * rank)),
            Some(index) => promote_from_tail(head, tail, index),
        }
        *head as u8
    });
}

/// Maps `block` through `step`, which gets the list as its head and its tail.
#[inline]
fn with_head(order: &mut Order, block: &mut [u8], step: impl Fn(&mut u64, &mut [u8], u8) -> u8) {
    let (front, tail) = order.split_first_chunk_mut::<HEAD>().expect("the list has a head");
    let mut head = u64::from_le_bytes(*front);
    for value in block {
        *value = step(&mut head, tail, *value);
    }
    *front = head.to_le_bytes();
}

/// `moving` masks the bytes of the head from its front to the old position of `byte`.
#[inline]
fn promote_in_head(head: &mut u64, byte: u8, moving: u64) {
    *head ^= (*head ^ (*head << 8 | u64::from(byte))) & moving;
}

#[inline]
fn promote_from_tail(head: &mut u64, tail: &mut [u8], index: usize) {
    let byte = tail[index];
    tail.copy_within(..index, 1);
    tail[0] = (*head >> 56) as u8;
    *head = *head << 8 | u64::from(byte);
}
