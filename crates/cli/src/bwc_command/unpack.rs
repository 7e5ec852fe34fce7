//! Decoding gzip, xz and zstd data through libraries. Whatever does not decode in full is an error.

use std::fmt::Display;
use std::io::{self, BufRead, Read, Write};

use codec::{Bound, Error, ErrorKind, Result};
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{FrameDecoder, StreamingDecoder};

/// A format that only `--convert` reads.
#[derive(Clone, Copy)]
pub(super) enum Foreign {
    Gzip,
    Xz,
    Zstd,
}

/// Why unpacking stopped.
enum Fault {
    /// The library's complaint. It may only be passing on a failed read, or the end of the input.
    Library(String),
    WindowTooLarge,
    Output(io::Error),
}

impl Fault {
    fn library(complaint: impl Display) -> Self {
        Self::Library(complaint.to_string())
    }
}

impl Foreign {
    /// The format of data that starts with `head`.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // pzstd starts with a skippable frame.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Writes the content of all the joined streams in `input`, using a window of at most `memory`.
    pub(super) fn unpack(self, input: impl BufRead, output: impl Write, memory: u64) -> Result<()> {
        let mut input = Observed { input, failure: None, has_ended: false };
        let mut sink = Sink { output, buffer: vec![0; 128 << 10] };
        let unpacked = match self {
            Self::Gzip => gzip(&mut input, &mut sink),
            Self::Xz => {
                let kibibytes = u32::try_from(memory >> 10).unwrap_or(u32::MAX);
                sink.take_all(XzReader::new_mem_limit(&mut input, true, kibibytes)).map(drop)
            }
            Self::Zstd => zstd(&mut input, &mut sink, memory),
        };
        let name = self.name();
        Err(match (unpacked, input.failure) {
            (_, Some(error)) | (Err(Fault::Output(error)), _) => error.into(),
            (Ok(()), None) => return Ok(()),
            (Err(Fault::WindowTooLarge), _) => {
                let cause = format!("the {name} data needs a window larger than the memory limit");
                Error::new(ErrorKind::LimitExceeded(Bound::Memory), cause)
            }
            (Err(Fault::Library(_)), _) if input.has_ended => {
                Error::new(ErrorKind::Truncated, format!("the {name} data is cut short"))
            }
            (Err(Fault::Library(complaint)), _) => {
                Error::corrupt(format!("the {name} data cannot be decoded: {complaint}"))
            }
        })
    }
}

/// As gzip does, this accepts zeros after the last member.
fn gzip(input: &mut impl BufRead, sink: &mut Sink<impl Write>) -> Result<(), Fault> {
    while input.fill_buf().map_err(Fault::library)?.first() == Some(&0x1f) {
        sink.take_all(GzDecoder::new(&mut *input))?;
    }
    match input.bytes().all(|byte| matches!(byte, Ok(0))) {
        true => Ok(()),
        false => Err(Fault::library("other bytes follow its last member")),
    }
}

/// The library decodes one frame at a time, and leaves its checksum and length for us to compare.
fn zstd(input: &mut impl BufRead, sink: &mut Sink<impl Write>, memory: u64) -> Result<(), Fault> {
    let mut frame = FrameDecoder::new();
    frame.set_max_window_size(memory);
    while !input.fill_buf().map_err(Fault::library)?.is_empty() {
        let length = match StreamingDecoder::new_with_decoder(&mut *input, &mut frame) {
            Ok(decoder) => sink.take_all(decoder)?,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped = io::copy(&mut input.take(length.into()), &mut io::sink());
                if skipped.map_err(Fault::library)? < length.into() {
                    return Err(Fault::library("a skippable frame is cut short"));
                }
                continue;
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => return Err(Fault::WindowTooLarge),
            Err(error) => return Err(Fault::library(error)),
        };
        let stated = frame.get_checksum_from_data();
        if stated.is_some() && stated != frame.get_calculated_checksum() {
            return Err(Fault::library("a frame does not match its checksum"));
        }
        // A frame that states no length gives 0.
        if ![0, length].contains(&frame.content_size()) {
            return Err(Fault::library("a frame does not have the length that it states"));
        }
    }
    Ok(())
}

/// The output, with a buffer that all the streams of one file share.
struct Sink<W> {
    output: W,
    buffer: Vec<u8>,
}

impl<W: Write> Sink<W> {
    /// Writes all that `decoder` gives, and returns its length.
    fn take_all(&mut self, mut decoder: impl Read) -> Result<u64, Fault> {
        let mut length = 0;
        loop {
            let count = decoder.read(&mut self.buffer).map_err(|error| match error.kind() {
                io::ErrorKind::OutOfMemory => Fault::WindowTooLarge,
                _ => Fault::library(error),
            })?;
            if count == 0 {
                return Ok(length);
            }
            self.output.write_all(&self.buffer[..count]).map_err(Fault::Output)?;
            length += count as u64;
        }
    }
}

/// An input that remembers a failed read and its end, which each library reports in its own way.
struct Observed<R> {
    input: R,
    failure: Option<io::Error>,
    has_ended: bool,
}

impl<R: BufRead> BufRead for Observed<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let chunk = self.input.fill_buf().map_err(|error| self.failure.insert(error).kind())?;
        self.has_ended = chunk.is_empty();
        Ok(chunk)
    }

    fn consume(&mut self, count: usize) {
        self.input.consume(count);
    }
}

impl<R: BufRead> Read for Observed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
