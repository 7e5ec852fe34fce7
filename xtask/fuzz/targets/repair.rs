//! Repair of `.bwc`, whose every result must decode. Most checksums are bypassed here, so damage
//! reaches the headers, parity pages and end records. The checksums of shards still apply, so the
//! parity is exercised.
#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use bwc::{DecodeOptions, Decoder, Options};
use harness::seeds::{self, Seed};
use harness::{Decoded, LIMIT, accepted};

/// The data is a file.
const FILE: u8 = 0;
/// The data is edits to a file with parity, which is too long to be an input.
const EDITS: u8 = 1;
/// Like `EDITS`, with the edits applied alternately to two copies.
const COPIES: u8 = 2;

static GUARDED: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let options = Options::new().block_size(3000).parity(60);
    let frame = |length| bwc::compress(&testkit::random(length, 1), &options).unwrap();
    [frame(9000), frame(10)].concat()
});

harness::target!(seeds(), |mode, data: &[u8]| match mode {
    FILE => mend(&[data.to_vec()]),
    EDITS => mend(&[edited(data.as_chunks().0.iter())]),
    COPIES => mend(&[0, 1].map(|copy| edited(data.as_chunks().0.iter().skip(copy).step_by(2)))),
    _ => {}
});

fn mend(copies: &[Vec<u8>]) {
    let options = DecodeOptions::new().limit(LIMIT).memory(7 * LIMIT.get());
    let (mut readers, mut mended) = (Vec::from_iter(copies.iter().map(Cursor::new)), Vec::new());
    if let Some(report) = accepted(bwc::repair(&mut readers, &mut mended, &options)) {
        assert_eq!(report.size, mended.len() as u64);
        assert!(Decoded::from(Decoder::with_options(&mended[..], &options)).whole().is_some());
    }
    accepted(bwc::add_parity(&copies[0][..], Vec::new(), 5));
}

/// An edit is what to do, a sector, a place near its start, and a byte.
fn edited<'a>(edits: impl Iterator<Item = &'a [u8; 4]>) -> Vec<u8> {
    let mut file = GUARDED.clone();
    for &[action, sector, place, byte] in edits.take(16) {
        let at = (usize::from(sector % 16) << 12 | usize::from(place)).min(file.len());
        let end = file.len().min(at + usize::from(byte) * 32);
        match action % 8 {
            0 => file.truncate(at),
            1 => file[at..end].fill(0),
            2 => drop(file.drain(at..end)),
            3 => file.extend_from_within(at..end),
            _ => file.iter_mut().skip(at).take(1).for_each(|it| *it = byte),
        }
    }
    file
}

fn seeds() -> Vec<Seed> {
    let edits = [vec![1, 0, 0, 128], vec![0, 5, 0, 0], vec![4, 3, 20, 1, 1, 0, 0, 9]];
    let edits = edits.into_iter().flat_map(|edits| [(EDITS, edits.clone()), (COPIES, edits)]);
    seeds::samples("bwc").into_iter().map(|file| (FILE, file)).chain(edits).collect()
}
