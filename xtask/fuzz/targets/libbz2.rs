//! Compares our `.bz2` decoder with libbz2's. Both must give the same verdict and the same bytes.
//!
//! Only libbz2 checks CRCs in a fuzzing build, so they are first corrected, using its own output.
#![no_main]

use std::io::Read;

use bz2::trace::{Field, Label};
use bz2::{DecodeOptions, Decoder, Limit};
use bzip2::{Decompress, Status};
use harness::accepted;

/// Enough to overfill a block of level 1.
const MOST: usize = 110_000;

harness::target!(harness::seeds::bz2_files(), |_, file| compare(file));

fn compare(file: &[u8]) {
    let Some(file) = with_right_crcs(file) else { return };
    let Some(theirs) = libbz2(&file) else { return };
    let options = DecodeOptions::new().limit(Limit::bytes(MOST as u64)).ignore_garbage(true);
    let mut bytes = Vec::new();
    let read = Decoder::with_options(&file[..], &options).read_to_end(&mut bytes);
    let ours = accepted(read.map_err(bz2::Error::from)).map(|_| bytes);
    assert_eq!(ours.is_some(), theirs.is_sound, "the verdicts differ");
    assert!(ours.is_none_or(|ours| ours == theirs.bytes), "the bytes differ");
}

struct Outcome {
    bytes: Vec<u8>,
    is_sound: bool,
}

/// Decodes stream after stream, as the bzip2 command does. `None` if there is too much output.
fn libbz2(file: &[u8]) -> Option<Outcome> {
    let (mut rest, mut bytes) = (file, Vec::with_capacity(MOST));
    let is_sound = loop {
        let mut stream = Decompress::new(false);
        match stream.decompress_vec(rest, &mut bytes) {
            Ok(Status::StreamEnd) if stream.total_in() == rest.len() as u64 => break true,
            Ok(Status::StreamEnd) => rest = &rest[stream.total_in() as usize..],
            Err(bzip2::Error::DataMagic) => break rest.len() < file.len(),
            _ => break false,
        }
    };
    (bytes.len() < MOST).then_some(Outcome { bytes, is_sound })
}

fn with_right_crcs(file: &[u8]) -> Option<Vec<u8>> {
    // libbz2 gives a block's bytes, and then stops at a wrong CRC.
    const WRONG: u32 = 0x5eed_1e55;
    let mut fields = Vec::new();
    accepted(bz2::trace::fields(file, |field| fields.push(field)).map_err(|stop| stop.error));
    let (mut file, mut length, mut combined) = (file.to_vec(), 0, 0u32);
    for Field { label, bit_offset, .. } in fields {
        if label == Label::BlockCrc {
            overwrite(&mut file, bit_offset, WRONG);
            let bytes = libbz2(&file)?.bytes;
            let crc = crc(bytes.get(length..).unwrap_or_default());
            overwrite(&mut file, bit_offset, crc);
            (length, combined) = (bytes.len(), combined.rotate_left(1) ^ crc);
        } else if label == Label::StreamCrc {
            overwrite(&mut file, bit_offset, std::mem::take(&mut combined));
        }
    }
    Some(file)
}

fn crc(bytes: &[u8]) -> u32 {
    crc_fast::checksum(crc_fast::CrcAlgorithm::Crc32Bzip2, bytes) as u32
}

fn overwrite(file: &mut [u8], bit_offset: u64, value: u32) {
    for (place, shift) in (bit_offset as usize..).zip((0..32).rev()) {
        let (byte, mask) = (&mut file[place / 8], 0x80 >> (place % 8));
        *byte = if value >> shift & 1 == 1 { *byte | mask } else { *byte & !mask };
    }
}
