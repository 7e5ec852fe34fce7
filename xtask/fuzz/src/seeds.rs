//! The seed inputs: the samples in `testdata`, and small originals for the encoders.

use std::fs;
use std::path::{Path, PathBuf};

/// A mode and its data.
pub type Seed = (u8, Vec<u8>);

fn home() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Writes `seeds` into the corpus of `target`, which the fuzzer reads next.
pub fn write_corpus(target: &str, seeds: Vec<Seed>) {
    let corpus = home().join("corpus").join(target);
    fs::create_dir_all(&corpus).unwrap();
    for (number, (mode, data)) in seeds.into_iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), [vec![mode], data].concat()).unwrap();
    }
}

fn testdata(relative: &str) -> PathBuf {
    home().join("../../testdata").join(relative)
}

/// The files in a folder of `testdata`.
pub fn samples(folder: &str) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(testdata(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_file());
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

/// Short originals of several kinds.
pub fn originals() -> Vec<Vec<u8>> {
    let names = ["abra.txt", "all-bytes.bin", "disc.pbm", "periodic.txt", "prose.txt", "zeros.bin"];
    let read = |name| fs::read(testdata("reference").join(name)).unwrap();
    names.into_iter().map(read).chain([Vec::new()]).collect()
}

/// Scripts that [`inflate`](crate::inflate) makes into blocks of 8 KiB and more.
pub fn scripts() -> Vec<Vec<u8>> {
    let copies = b"\xff\xf0\x40\x00a\xff\x80\x07\x03b\xff\x30\x00\x00c\xff\x90\x00\x11";
    let noise = [1, 3, 30, 255].map(|letters| vec![0xfe, 0xff, letters, 0, 0xfe, 0x30, 2, 1]);
    originals().into_iter().chain(noise).map(|start| [&start[..], copies].concat()).collect()
}

/// `.bz2` files by bzip2 and by us, and two streams joined.
pub fn bz2_files() -> Vec<Seed> {
    let options = bz2::Options::new().level(bz2::Level::FASTEST);
    let mut files = samples("bz2");
    files.extend(originals().iter().map(|original| bz2::compress(original, &options).unwrap()));
    files.push(files[..2].concat());
    files.into_iter().map(|file| (0, file)).collect()
}
