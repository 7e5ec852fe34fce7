//! The deflate transform. An input is a file to take apart, or a length and the streams to join.
#![no_main]

use codec::varint;
use harness::accepted;
use harness::seeds::{Seed, samples};
use harness::stages::ENCODE;
use prefilter::Pool;

const BUDGET: usize = 300_000;

harness::target!(seeds(), |mode: u8, data| {
    if mode & ENCODE == 0 { join(data) } else { round_trip(data, 1 + usize::from(mode % 4)) }
});

fn seeds() -> Vec<Seed> {
    let files = [samples("deflate/streams"), samples("deflate/files")].concat();
    let taken_apart = files.iter().filter_map(|file| {
        let mut data = (file.len() as u16).to_le_bytes().to_vec();
        for stream in deflate::split(file, None, BUDGET, &Pool::serial())?.streams {
            varint::push_string(&mut data, &stream.bytes);
        }
        Some((0, data))
    });
    taken_apart.chain(files.iter().map(|file| (ENCODE | 1, file.clone()))).collect()
}

fn join(data: &[u8]) {
    let Some((&length, mut rest)) = data.split_first_chunk() else { return };
    let length = u16::from_le_bytes(length).into();
    accepted(deflate::decompress(rest, length, &mut Vec::new()));
    let streams = Vec::from_iter(std::iter::from_fn(|| varint::take_string(&mut rest, "").ok()));
    if let Some(block) = accepted(deflate::join(&streams, length, &Pool::serial())) {
        assert_eq!(block.len(), length);
    }
}

/// Under the fuzzer, `split` panics if a block does not come back, where it would otherwise decline.
fn round_trip(file: &[u8], buffers: usize) {
    let mut content = Vec::new();
    deflate::decompress(&deflate::compress(file), file.len(), &mut content).unwrap();
    assert!(content == file);

    let mut cutter = deflate::Cutter::default();
    for buffer in file.chunks(file.len() / buffers + 1) {
        for part in cutter.cut(buffer, BUDGET) {
            deflate::split(&buffer[part.range], part.resume.as_ref(), BUDGET, &Pool::serial());
        }
    }
}
