//! What the fuzz targets share: the checks on any decoder's outcome, and the seed inputs.
//!
//! An input's first byte chooses what is done with the rest, so that one corpus serves all of a
//! decoder's options, and some of it tests the encoder.

#[path = "../../../crates/bwc/tests/common/payloads.rs"]
pub mod payloads;
pub mod seeds;
pub mod stages;

use std::io::{self, Read};

use codec::{Error, ErrorKind, Limit, Result};

/// Small, so that no input takes long.
pub const LIMIT: Limit = Limit::bytes(40_000);

/// Defines a target from a function that lists its seeds and one that checks an input.
#[macro_export]
macro_rules! target {
    ($seeds:expr, $check:expr) => {
        libfuzzer_sys::fuzz_target!(
            init: $crate::seeds::write_corpus(env!("CARGO_BIN_NAME"), $seeds),
            |input: &[u8]| {
                if let Some((&mode, data)) = input.split_first() {
                    $check(mode, data);
                }
            }
        );
    };
}

/// The value, or `None` after checking that the error is one line that blames the data.
#[track_caller]
pub fn accepted<T>(outcome: Result<T, impl Into<Error>>) -> Option<T> {
    let error = match outcome {
        Ok(value) => return Some(value),
        Err(error) => error.into(),
    };
    let blames_data = !matches!(error.kind(), ErrorKind::Io | ErrorKind::InvalidOption);
    assert!(blames_data && !error.to_string().contains(char::is_control), "{error:?}");
    None
}

/// A decoder's output, and the error that ended it.
#[derive(PartialEq, Eq)]
pub struct Decoded {
    pub bytes: Vec<u8>,
    /// What stopped it, if not the end.
    pub fault: Option<(ErrorKind, String)>,
}

impl Decoded {
    /// Reads `decoder`, which is limited to [`LIMIT`], until it ends or fails.
    #[track_caller]
    pub fn from(mut decoder: impl Read) -> Self {
        let mut bytes = Vec::new();
        let outcome = decoder.read_to_end(&mut bytes).map_err(Error::from);
        let fault = outcome.as_ref().err().map(|error| (error.kind(), error.to_string()));
        accepted(outcome);
        assert!(LIMIT.check(bytes.len() as u64).is_ok(), "the limit was ignored");
        Self { bytes, fault }
    }

    /// The bytes, if the decoder reached the end.
    pub fn whole(&self) -> Option<&[u8]> {
        self.fault.is_none().then_some(&self.bytes)
    }
}

/// Gives a few bytes at a time, as a pipe may.
pub struct Trickle<'a>(pub &'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(13);
        self.0.read(&mut buffer[..most])
    }
}

/// Expands a short input into a long block. In `script`, 0xff followed by a length and a distance
/// makes a copy. 0xfe followed by a length, an alphabet size and a seed makes noise. Other bytes
/// stand for themselves.
pub fn inflate(mut script: &[u8]) -> Vec<u8> {
    let stretch = |length: u8| 0..usize::from(length).pow(2) / 8;
    let mut block = Vec::new();
    while (block.len() as u64) < LIMIT.get() {
        script = match *script {
            [0xff, length, low, high, ref rest @ ..] if !block.is_empty() => {
                let distance = usize::from(u16::from_le_bytes([low, high])) % block.len() + 1;
                stretch(length).for_each(|_| block.push(block[block.len() - distance]));
                rest
            }
            [0xfe, length, letters, seed, ref rest @ ..] => {
                let mut state = u32::from(seed);
                block.extend(stretch(length).map(|_| {
                    state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                    (((state >> 16) * (u32::from(letters) + 1)) >> 16) as u8
                }));
                rest
            }
            [byte, ref rest @ ..] => {
                block.push(byte);
                rest
            }
            [] => break,
        };
    }
    block.truncate(LIMIT.get() as usize);
    block
}
