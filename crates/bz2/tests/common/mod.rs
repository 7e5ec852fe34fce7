//! Ways to decode that every test shares.
#![allow(dead_code, reason = "each test file uses a part")]

pub mod by_hand;

use std::io::{self, Read, Write};
use std::process::{Command, Output, Stdio};

use bz2::{DecodeOptions, Decoder, ErrorKind, Level, Options, Threads};

/// All that a caller can learn from a decoder.
#[derive(PartialEq)]
pub struct Outcome {
    pub bytes: Vec<u8>,
    /// The offset of any trailing garbage, or the error.
    pub ending: Result<Option<u64>, (ErrorKind, String)>,
}

/// A reader that gives at most `step` bytes at a time, and is interrupted every other time.
pub struct Trickle<'a> {
    bytes: &'a [u8],
    step: usize,
    interrupts: bool,
}

impl<'a> Trickle<'a> {
    pub fn new(bytes: &'a [u8], step: usize) -> Self {
        Self { bytes, step, interrupts: false }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupts = !self.interrupts;
        if self.interrupts {
            return Err(io::ErrorKind::Interrupted.into());
        }
        (&mut self.bytes).take(self.step as u64).read(buffer)
    }
}

/// With bzip2's own verdict on trailing garbage.
pub fn on_threads(count: usize) -> DecodeOptions {
    DecodeOptions::new().ignore_garbage(true).threads(Threads::new(count))
}

pub fn decode_with(reader: impl Read, options: &DecodeOptions) -> Outcome {
    let mut decoder = Decoder::with_options(reader, options);
    let mut bytes = Vec::new();
    let ending = match decoder.read_to_end(&mut bytes).map_err(bz2::Error::from) {
        Ok(_) => Ok(decoder.trailing_garbage()),
        Err(error) => Err((error.kind(), error.to_string())),
    };
    Outcome { bytes, ending }
}

/// Decodes on one thread and on several, whole and in small reads, and checks that all agree.
#[track_caller]
pub fn decode(file: &[u8]) -> Outcome {
    let outcome = decode_with(file, &on_threads(1));
    let small = 1 + file.len() / 500;
    for (threads, step) in [(1, small), (2, usize::MAX), (5, small)] {
        let other = decode_with(Trickle::new(file, step), &on_threads(threads));
        assert_eq!(other.ending, outcome.ending, "at {threads} threads");
        assert!(other.bytes == outcome.bytes, "the bytes differ at {threads} threads");
    }
    outcome
}

#[track_caller]
pub fn assert_decodes(file: &[u8], original: &[u8]) {
    let outcome = decode(file);
    assert_eq!(outcome.ending, Ok(None));
    assert!(outcome.bytes == original, "the bytes are wrong");
}

/// Returns the bytes that came before the error.
#[track_caller]
pub fn assert_fails(file: &[u8], kind: ErrorKind, cause: &str) -> Vec<u8> {
    let outcome = decode(file);
    let (found, message) = outcome.ending.expect_err("the file was accepted");
    assert!(found == kind && message.contains(cause), "{found:?}: {message}");
    outcome.bytes
}

/// Compresses in the smallest blocks.
pub fn compress(input: &[u8]) -> Vec<u8> {
    bz2::compress(input, &Options::new().level(Level::FASTEST)).unwrap()
}

pub fn fields(file: &[u8], label: bz2::trace::Label) -> Vec<bz2::trace::Field> {
    let mut fields = Vec::new();
    bz2::trace::fields(file, |field| fields.push(field)).unwrap();
    fields.retain(|field| field.label == label);
    fields
}

/// What `bzip2 -d` makes of `file`, if it is installed.
pub fn bzip2_decodes(file: Vec<u8>) -> Option<Output> {
    let mut command = Command::new("bzip2");
    command.arg("-d").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let Ok(mut child) = command.spawn() else {
        assert!(std::env::var_os("CI").is_none(), "bzip2 is not installed");
        println!("skipped: bzip2 is not installed");
        return None;
    };
    let mut input = child.stdin.take().unwrap();
    std::thread::spawn(move || input.write_all(&file));
    Some(child.wait_with_output().unwrap())
}
