//! Plain deflate streams, against those of another implementation.

use std::io::Read;

use flate2::Compression;
use flate2::read::{DeflateDecoder, DeflateEncoder};
use testkit::Rng;

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

fn decompress(stream: &[u8], length: usize) -> codec::Result<Vec<u8>> {
    let mut content = vec![7; 9];
    deflate::decompress(stream, length, &mut content).map(|()| content)
}

/// Random bytes with stretches of text and of zeros, as in an archive of compressed files.
fn archive(seed: u64, longest_member: usize) -> Vec<u8> {
    let mut rng = Rng(seed);
    let member = |_| {
        let name = testkit::text(rng.below(3000), rng.next_u64());
        [name, vec![0; rng.below(600)], testkit::random(rng.below(longest_member), rng.next_u64())]
    };
    Vec::from_iter((0..seed % 7).flat_map(member)).concat()
}

#[test]
fn each_implementation_reads_the_streams_of_the_other() {
    let archives = (0..14).flat_map(|seed| [10, 5000, 150_000].map(|most| archive(seed, most)));
    let skewed = testkit::random(300_000, 1).into_iter().map(|byte| byte % 200).collect();
    for content in archives.chain([skewed, b"a".to_vec(), vec![0; 70_000]]) {
        let ours = deflate::compress(&content);
        let theirs = read_all(DeflateEncoder::new(&content[..], Compression::best()));
        assert!(read_all(DeflateDecoder::new(&ours[..])) == content);
        for stream in [&ours, &theirs] {
            assert!(decompress(stream, content.len()).unwrap() == content);
        }
        assert!(ours.len() <= theirs.len() + theirs.len() / 200 + 8, "{} bytes", content.len());
    }
}

#[test]
fn a_stream_must_end_where_its_content_does() {
    let content = archive(3, 5000);
    let (stream, length) = (deflate::compress(&content), content.len());
    assert!(decompress(&stream, length - 1).is_err() && decompress(&stream, length + 1).is_err());
    assert!(decompress(&stream[..stream.len() - 1], length).is_err());
    assert!(decompress(&[&stream[..], &[0]].concat(), length).is_err());
}
