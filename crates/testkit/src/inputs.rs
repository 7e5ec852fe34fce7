//! Seeded inputs for property tests and for decoders under damage.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Rng, periodic, random, text};

/// An endless series of truncations and mutations of `encoded`, and of random bytes.
pub fn damaged(encoded: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng(encoded.len() as u64);
    (0..).map(move |round| {
        let mut damaged = encoded.to_vec();
        // Half of the mutations go into the header, where one byte matters most.
        let reach = if round % 2 == 0 { encoded.len() } else { encoded.len().min(24) };
        match round % 5 {
            _ if encoded.is_empty() => damaged = random(round, round as u64),
            0 => damaged.truncate(rng.below(reach)),
            1 => damaged[rng.below(reach)] ^= 1 << rng.below(8),
            2 => damaged[rng.below(reach)] = [0, 0x7f, 0x80, 0xff][rng.below(4)],
            3 => drop(damaged.splice(rng.below(reach).., random(rng.below(200), rng.next_u64()))),
            _ => damaged = random(rng.below(200), rng.next_u64()),
        }
        damaged
    })
}

/// Property-test settings: `count` cases from a fixed seed.
pub fn cases(count: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(0xb3c);
    ProptestConfig { cases: count, rng_seed, failure_persistence: None, ..Default::default() }
}

/// Up to `most` bytes: random, over a small alphabet, periodic, in runs, or text.
pub fn bytes(most: usize) -> impl Strategy<Value = Vec<u8>> {
    let runs = vec((prop_oneof![0..3u8, any::<u8>()], prop_oneof![1..6usize, 1..600usize]), 0..40);
    prop_oneof![
        vec(any::<u8>(), 0..=most),
        vec(0..3u8, 0..=most),
        (vec(any::<u8>(), 1..9), 0..=most).prop_map(|(pattern, n)| periodic(&pattern, n)),
        runs.prop_map(move |runs| {
            runs.into_iter().flat_map(|(byte, n)| vec![byte; n]).take(most).collect()
        }),
        (0..=most, any::<u64>()).prop_map(|(length, seed)| text(length, seed)),
    ]
}
