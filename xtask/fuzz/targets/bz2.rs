//! Every reader of `.bz2`, which must agree. CRCs always pass here.
#![no_main]

use bz2::{DecodeOptions, Decoder, Options, Threads};
use harness::seeds::{Seed, bz2_files, scripts};
use harness::stages::ENCODE;
use harness::{Decoded, LIMIT, Trickle, accepted, inflate};

harness::target!(seeds(), |mode, data| {
    if mode == ENCODE { round_trip(&inflate(data)) } else { read_every_way(data) }
});

fn seeds() -> Vec<Seed> {
    bz2_files().into_iter().chain(scripts().into_iter().map(|script| (ENCODE, script))).collect()
}

fn read_every_way(file: &[u8]) {
    let options = DecodeOptions::new().limit(LIMIT);
    let decoded = Decoded::from(Decoder::with_options(file, &options));
    let parallel = Decoder::with_options(Trickle(file), &options.clone().threads(Threads::new(2)));
    assert!(Decoded::from(parallel) == decoded, "threads or short reads change the outcome");

    let mut saved = Vec::new();
    let recovery = accepted(bz2::recover(file, &mut saved, &options));
    assert!(saved.starts_with(&decoded.bytes), "recovery saves less than decoding");
    if recovery.is_some_and(|recovery| recovery.is_intact()) {
        assert!(decoded.whole() == Some(&saved), "damage went unreported");
    }
}

fn round_trip(original: &[u8]) {
    let file = bz2::compress(original, &Options::new()).unwrap();
    assert!(bz2::decompress(&file, LIMIT).unwrap() == original);
}
