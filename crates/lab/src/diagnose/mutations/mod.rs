//! What each mistake does to the bytes, so that a guess can be held against a program's output.
//!
//! A program reads, codes, writes and ends. Each table lists the ways to get one of those wrong.

pub mod list;
pub mod streams;
pub mod transform;

#[cfg(test)]
mod tests {
    use super::*;

    /// Mutations are chained, so each must accept empty or malformed input.
    #[test]
    fn every_mutation_takes_any_bytes_and_keeps_its_output_in_proportion() {
        let of_streams = [streams::READING, streams::WRITING, streams::ENDING_IN_BYTES];
        let of_transform =
            [transform::SORTING, transform::ROW, transform::INVERTING, transform::INDEXING];
        let mutations = [&of_streams[..], &of_transform, &[list::ENCODING, list::DECODING]];
        for (length, seed) in (0..12).flat_map(|length| (0..30).map(move |seed| (length, seed))) {
            let mut bytes = testkit::random(length, seed);
            // Small values make a `first` that is in range, or just outside it.
            bytes.iter_mut().filter(|_| seed % 3 > 0).for_each(|byte| *byte %= 8);
            bytes.iter_mut().take(3).filter(|_| seed % 3 > 1).for_each(|byte| *byte = 0);
            for (mistake, mutate) in mutations.concat().concat() {
                let output = mutate(&bytes).unwrap_or_default();
                assert!(output.len() <= 4 * length + 16, "{mistake:?} on {bytes:?}");
            }
        }
    }
}
