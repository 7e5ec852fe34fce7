//! The coders of `.bwc`. Coded data starts with the column's length.
#![no_main]

use entropy::Coder;
use harness::seeds::{Seed, originals, scripts};
use harness::stages::ENCODE;
use harness::{accepted, inflate};

harness::target!(seeds(), |mode, data| {
    let coder = Coder::all().cycle().nth(usize::from(mode & !ENCODE)).unwrap();
    if mode & ENCODE == 0 { decode(coder, data) } else { round_trip(coder, &inflate(data)) }
});

fn seeds() -> Vec<Seed> {
    let mut seeds = Vec::new();
    for (mode, coder) in (0..).zip(Coder::all()) {
        // The wavelet coder leaves columns as short as the originals to the adaptive one.
        for mut column in originals().into_iter().chain([testkit::text(2500, 1)]) {
            bwt::Forward::default().transform(&mut column).unwrap();
            let mut coded = (column.len() as u16).to_le_bytes().to_vec();
            coder.encode(&entropy::Pool::serial(), &column, &mut coded).unwrap();
            seeds.extend([(mode, coded), (mode | ENCODE, column)]);
        }
        seeds.push((mode | ENCODE, scripts().swap_remove(0)));
    }
    seeds
}

fn decode(coder: Coder, data: &[u8]) {
    let Some((&length, coded)) = data.split_first_chunk() else { return };
    accepted(coder.decode(
        &entropy::Pool::serial(),
        coded,
        &mut vec![0; u16::from_le_bytes(length).into()],
    ));
}

fn round_trip(coder: Coder, column: &[u8]) {
    let (mut coded, mut decoded) = (Vec::new(), vec![0xaa; column.len()]);
    coder.encode(&entropy::Pool::serial(), column, &mut coded).unwrap();
    coder.decode(&entropy::Pool::serial(), &coded, &mut decoded).unwrap();
    assert!(decoded == column);
}
