//! Hashes and other arithmetic that give the same result on every processor.

/// Folds `value` into `hash`. The high bits of the result are the best mixed.
#[inline(always)]
pub(crate) fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(29) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Folds `bytes` into `hash`.
#[inline]
pub(crate) fn mix_bytes(hash: u64, bytes: &[u8]) -> u64 {
    let hash = hash ^ bytes.len() as u64;
    let Some(last) = bytes.last_chunk() else {
        return mix(hash, bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    };
    let words = bytes[..bytes.len() - 1].as_chunks().0.iter().chain([last]);
    words.fold(hash, |hash, &word| mix(hash, u64::from_le_bytes(word)))
}

/// The number of binary digits in `value`, which is 0 for 0.
#[inline(always)]
pub(crate) fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// The greatest common divisor, which is `b` if `a` is 0.
#[inline]
pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while a > 1 {
        (a, b) = (b % a, a);
    }
    if a == 1 { 1 } else { b }
}

/// Up to `most` of the numbers below `count`, evenly spaced.
pub(crate) fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let taken = count.min(most) as u64;
    (0..taken).map(move |index| (index * count as u64 / taken) as usize)
}
