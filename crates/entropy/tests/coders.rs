//! Every coder against sources of known entropy, extreme columns and damage.
//! Their exact bytes are held by the frozen `.bwc` samples.

use blocks::Threads;
use entropy::{Coder, Pool};
use proptest::prelude::*;
use testkit::Rng;

fn round_trip(coder: Coder, column: &[u8]) -> Vec<u8> {
    let mut coded = vec![0xff];
    coder.encode(&Pool::serial(), column, &mut coded).unwrap();
    assert_eq!(coded.remove(0), 0xff, "{coder:?} changed what was there");
    let mut decoded = vec![0x55; column.len()];
    coder.decode(&Pool::serial(), &coded, &mut decoded).unwrap();
    assert!(decoded == column, "{coder:?} lost a column of {} bytes", column.len());
    coded
}

#[test]
fn numbers_and_names_are_those_of_the_format() {
    let table = [(1, "fast"), (2, "adaptive"), (3, "mixing"), (4, "wavelet"), (5, "context")];
    assert!(Coder::all().map(|coder| (coder.number(), coder.name())).eq(table));
    assert!(Coder::all().is_sorted_by(|a, b| a.number() < b.number()));
}

#[test]
fn a_memoryless_source_costs_little_more_than_its_entropy() {
    // Halves: 1/2, 1/4, 1/8, 1/16, 1/16, which is 1.875 bits a byte.
    let mut rng = Rng(1);
    let column: Vec<_> =
        (0..400_000).map(|_| rng.next_u64().trailing_zeros().min(4) as u8).collect();
    // The coders that use ranks lose some of the source's structure.
    let most = |coder| match coder {
        Coder::Fast => 1.12,
        Coder::Adaptive => 1.10,
        Coder::Mixing => 1.01,
        _ => 1.02,
    };
    let entropy = column.len() as f64 * 1.875 / 8.0;
    for (coder, most) in Coder::all().map(|coder| (coder, most(coder))) {
        let ratio = round_trip(coder, &column).len() as f64 / entropy;
        assert!((0.995..most).contains(&ratio), "{coder:?}: {ratio}");
    }
}

#[test]
fn every_rank_and_every_class_of_length() {
    let mut column = Vec::new();
    for alphabet in 1..=255 {
        column.extend((0..=alphabet).chain(0..=alphabet));
    }
    let lengths =
        (1..300).chain((8..24).flat_map(|bits| [(1 << bits) - 1, 1 << bits])).chain(4600..4650);
    for (length, byte) in lengths.zip([1, 2].into_iter().cycle()) {
        column.resize(column.len() + length, byte);
    }
    for coder in Coder::all().filter(|&coder| coder != Coder::Context) {
        assert!(round_trip(coder, &column).len() < 80_000);
    }
}

#[test]
fn columns_of_several_segments() {
    let column = testkit::text(1_300_000, 2);
    assert!(round_trip(Coder::Fast, &column).len() < column.len() * 3 / 4);
}

#[test]
fn two_threads_share_the_adaptive_coder_and_change_nothing() {
    // Neighbours differ, so these end just before, on and after the end of a batch of runs.
    let noise = testkit::random(41_000, 6).into_iter().zip([0, 1].into_iter().cycle());
    let noise: Vec<_> = noise.map(|(byte, parity)| byte & !1 | parity).collect();
    let text = testkit::text(150_000, 7);
    for column in [&noise[..40_959], &noise[..40_960], &noise[..40_961], &text] {
        let pool = || Pool::new(Threads::new(2));
        let (mut coded, mut decoded) = (Vec::new(), vec![0; column.len()]);
        Coder::Adaptive.encode(&pool(), column, &mut coded).unwrap();
        assert!(coded.len() > 1 << 15 && coded == round_trip(Coder::Adaptive, column));
        Coder::Adaptive.decode(&pool(), &coded, &mut decoded).unwrap();
        assert!(decoded == column);
        assert!(Coder::Adaptive.decode(&pool(), &coded, &mut decoded[100..]).is_err());
    }
}

#[test]
fn damage_never_panics_and_other_lengths_are_refused() {
    let column = [testkit::text(3000, 3), vec![0; 700], testkit::random(500, 4)].concat();
    let mut rng = Rng(5);
    for coder in Coder::all() {
        let coded = round_trip(coder, &column);
        let mut decoded = vec![0; column.len()];
        for round in 0..400 {
            let mut damaged = coded.clone();
            let at = rng.below(if round % 2 == 0 { coded.len() } else { 400 });
            damaged[at] ^= 1 << rng.below(8);
            let _ = coder.decode(&Pool::serial(), &damaged, &mut decoded);
            let cut = coder.decode(&Pool::serial(), &coded[..at], &mut decoded);
            assert!(cut.is_err() || decoded != column, "{coder:?} did without {at}..");
        }
        assert!(coder.decode(&Pool::serial(), &coded, &mut vec![0; 3300]).is_err());
        assert!(coder.decode(&Pool::serial(), &coded, &mut []).is_err());
        assert!(
            coder.decode(&Pool::serial(), &[&coded[..], &[1; 9]].concat(), &mut decoded).is_err()
        );
    }
}

proptest! {
    #![proptest_config(testkit::cases(150))]

    #[test]
    fn any_column_comes_back_from_the_same_bytes_on_every_path(column in testkit::bytes(6000)) {
        for coder in Coder::all() {
            let coded = match column.is_empty() {
                true => round_trip(coder, &column),
                false => simd::compare_paths(|| round_trip(coder, &column)),
            };
            prop_assert_eq!(coded.is_empty(), column.is_empty());
        }
    }
}
