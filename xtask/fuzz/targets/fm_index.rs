//! Searchable blocks. A payload starts with the block's length, and is decoded and searched.
#![no_main]

use bwt::Pool;
use fm_index::{Around, Index, Needle};
use harness::seeds::{Seed, originals, scripts};
use harness::stages::ENCODE;
use harness::{accepted, inflate};

harness::target!(seeds(), |mode: u8, data| {
    let setting = usize::from(mode & !ENCODE);
    if mode & ENCODE == 0 { read(setting, data) } else { round_trip(setting, &inflate(data)) }
});

fn encode(setting: usize, block: &[u8]) -> Vec<u8> {
    fm_index::encode_in_place(&mut block.to_vec(), 4 + 32 * setting, &Pool::serial()).unwrap()
}

fn seeds() -> Vec<Seed> {
    let mut seeds = vec![(ENCODE | 9, scripts().swap_remove(0))];
    for (setting, block) in (0..).zip(originals().into_iter().chain([testkit::text(9000, 1)])) {
        let length = (block.len() as u16).to_le_bytes();
        seeds.push((setting, [&length[..], &encode(setting.into(), &block)].concat()));
        seeds.push((setting | ENCODE, block));
    }
    seeds
}

fn read(setting: usize, data: &[u8]) {
    let Some((&length, payload)) = data.split_first_chunk() else { return };
    let length = u16::from_le_bytes(length).into();
    accepted(fm_index::decode(payload, length));
    let Some(index) = accepted(Index::open(payload, length)) else { return };
    accepted(index.first_lines(2));
    accepted(index.last_lines(2));
    let head = &index.outline().head;
    let needle = Needle::literal(&head[head.len().min(setting)..]);
    let Some(hits) = accepted(index.find(&[needle])) else { return };
    accepted(index.only_line(&hits, &Pool::serial()));
    accepted(index.excerpts(&hits, Around { before: 1, after: 2 }, &Pool::serial()));
}

fn round_trip(setting: usize, block: &[u8]) {
    let payload = encode(setting, block);
    assert!(fm_index::decode(&payload, block.len()).unwrap() == block);
    let Some(string) = block[block.len() / 2..].get(..1 + setting % 8) else { return };
    let joined = [block, &block[..string.len() - 1]].concat();
    let expected = joined.windows(string.len()).filter(|&window| window == string).count();
    let index = Index::open(&payload[..], block.len()).unwrap();
    assert_eq!(index.find(&[Needle::literal(string)]).unwrap().count(), expected as u64);
}
