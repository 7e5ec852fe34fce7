//! Streams from real encoders, files that are cut into blocks, and damage.

mod cuts;
mod damage;
mod files;
mod plain;

use std::fs;
use std::io::Read;

use blocks::Pool;
use deflate::Resume;
use flate2::Compression;
use flate2::read::GzEncoder;

const BUDGET: usize = 16 << 20;

/// The streams of a split, by name.
struct Streams {
    table: Vec<u8>,
    corrections: Vec<u8>,
    expanded: Vec<u8>,
    images: Vec<Vec<u8>>,
}

fn split(block: &[u8], resume: Option<&Resume>, budget: usize) -> Option<Vec<Vec<u8>>> {
    let split = deflate::split(block, resume, budget, &Pool::serial())?;
    Some(split.streams.into_iter().map(|stream| stream.bytes).collect())
}

/// Splits `block`, which must work, and checks that it can be joined again.
#[track_caller]
fn round_trip(block: &[u8], resume: Option<&Resume>, budget: usize) -> Streams {
    let streams = split(block, resume, budget).expect("the block has a stream");
    assert!(deflate::join(&streams, block.len(), &Pool::serial()).unwrap() == block);
    assert!(streams[2..].iter().map(Vec::len).sum::<usize>() <= budget);
    let mut streams = streams.into_iter();
    let [table, corrections, expanded] = [(); 3].map(|()| streams.next().unwrap());
    Streams { table, corrections, expanded, images: streams.collect() }
}

fn gzip(content: &[u8], level: u32) -> Vec<u8> {
    let mut file = Vec::new();
    GzEncoder::new(content, Compression::new(level)).read_to_end(&mut file).unwrap();
    file
}

/// The names and the bytes of the files in a folder of `testdata/deflate`.
fn samples(folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(testkit::testdata("deflate").join(folder)).unwrap();
    let read = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())
    };
    let mut samples = Vec::from_iter(entries.map(Result::unwrap).map(read));
    samples.sort();
    samples
}

fn file(name: &str) -> Vec<u8> {
    fs::read(testkit::testdata("deflate/files").join(name)).unwrap()
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(bytes, part).is_some()
}
