//! Tests that the LZ77 coder restores any pieces, and that no payload makes it panic.

use entropy::lz77::{Decoder, Encoder, MAX_CONTENT};
use proptest::prelude::*;

proptest! {
    #![proptest_config(testkit::cases(100))]

    #[test]
    fn any_pieces_come_back(pieces in prop::collection::vec(testkit::bytes(600), 0..12)) {
        let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
        for piece in pieces.iter().chain(&pieces) {
            let payload = encoder.encode(piece).unwrap();
            prop_assert!(payload.len() <= piece.len());
            prop_assert_eq!(decoder.decode(&payload, piece.len()).unwrap(), piece);
        }
    }

    #[test]
    fn any_payload_gives_its_length_or_an_error(payload in testkit::bytes(60), length in 0..999usize) {
        let mut decoder = Decoder::default();
        decoder.decode(b"history", 7).unwrap();
        prop_assert!(decoder.decode(&payload, length).map_or(true, |piece| piece.len() == length));
    }
}

#[test]
fn a_match_reaches_over_all_the_content_and_no_more_is_taken() {
    let pieces = [testkit::random(100, 1), vec![0; MAX_CONTENT - 200], testkit::random(100, 1)];
    let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
    let payloads = pieces.each_ref().map(|piece| encoder.encode(piece).unwrap());
    for (payload, piece) in payloads.iter().zip(&pieces) {
        assert!(decoder.decode(payload, piece.len()).unwrap() == piece);
    }
    assert!(
        payloads[2].len() < 8 && encoder.encode(b"x").is_err() && decoder.decode(b"x", 1).is_err()
    );
}
