use blocks::Pool;
use codec::ErrorKind;
use testkit::Rng;

use crate::{BUDGET, contains, round_trip, samples, split};

fn all_samples() -> impl Iterator<Item = Vec<u8>> {
    ["streams", "files"].into_iter().flat_map(samples).map(|(_, file)| file)
}

/// `split` declines a block that it cannot restore, so a fault of the model would show as a refusal.
#[test]
fn a_damaged_stream_is_inflated_up_to_the_damage() {
    let (text, mut rng) = (testkit::text(3000, 1), Rng(1));
    for (name, file) in samples("streams") {
        for round in 0..12 {
            let (mut damaged, at) = (file.clone(), file.len() - 1 - rng.below(file.len() / 8));
            match round % 3 {
                0 => damaged.truncate(at),
                1 => damaged[at] ^= 1 << rng.below(8),
                _ => damaged[at..].rotate_left(1),
            }
            // A stored block is taken whole or not at all.
            if name != "zlib-0.gz" {
                let expanded = round_trip(&damaged, None, BUDGET).expanded;
                assert!(contains(&expanded, &text[..2000]), "{name} at {at}");
            }
        }
    }
}

#[test]
fn damage_anywhere_in_a_file_is_restored_with_it() {
    let mut restored = 0;
    for file in all_samples() {
        for damaged in testkit::damaged(&file).take(20) {
            if let Some(streams) = split(&damaged, None, BUDGET) {
                assert!(
                    deflate::join(&streams, damaged.len(), &Pool::serial()).unwrap() == damaged
                );
                restored += 1;
            }
        }
    }
    assert!(restored > 300, "{restored}");
}

#[test]
fn join_survives_damage_to_any_stream() {
    for file in all_samples() {
        let streams = split(&file, None, BUDGET).unwrap();
        for (index, stream) in streams.iter().enumerate() {
            for damaged in testkit::damaged(stream).take(25) {
                let mut streams = streams.clone();
                streams[index] = damaged;
                match deflate::join(&streams, file.len(), &Pool::serial()) {
                    Ok(block) => assert_eq!(block.len(), file.len()),
                    Err(error) => {
                        assert!(matches!(error.kind(), ErrorKind::Corrupt | ErrorKind::Truncated))
                    }
                }
            }
        }
        for length in [0, file.len() - 1, file.len() + 1, usize::MAX] {
            assert!(deflate::join(&streams, length, &Pool::serial()).is_err());
        }
        assert!(deflate::join(&streams[..streams.len() - 1], file.len(), &Pool::serial()).is_err());
    }
}
