//! All of the content, decoded in one pass.

use std::io::{self, BufRead, Cursor, Read};
use std::mem;

use codec::Result;

use super::step::{PORTION, Source, Step};
use crate::options::Options;

type Input = Box<dyn Read + Send>;

/// Both formats' magic numbers have this many bytes.
const MAGIC_SIZE: usize = 4;

enum Decoder {
    /// The input, and its first bytes while they are too few to tell the format.
    Undecided(Input, Vec<u8>),
    Plain(Input),
    Bwc(Box<bwc::Decoder<Input>>),
    Bz2(bz2::Decoder<Input>),
}

pub(super) struct Stream {
    decoder: Decoder,
    options: Options,
    offset: u64,
    first_zero: Option<u64>,
}

impl Stream {
    pub(super) fn new(input: Input, options: &Options) -> Self {
        let decoder = Decoder::Undecided(input, Vec::new());
        Self { decoder, options: *options, offset: 0, first_zero: None }
    }

    fn append(&mut self, text: &mut Vec<u8>) -> Result<Step> {
        match &mut self.decoder {
            Decoder::Undecided(input, head) => {
                while may_be_magic(head) && input.take(1).read_to_end(head)? > 0 {}
                let input = mem::replace(input, Box::new(io::empty()));
                self.decoder = decoder(mem::take(head), input, &self.options);
                self.append(text)
            }
            Decoder::Plain(input) => match input.take(PORTION as u64).read_to_end(text)? {
                PORTION => Ok(Step::More),
                _ => Ok(Step::End),
            },
            Decoder::Bwc(decoder) => copy_portion(decoder, text),
            Decoder::Bz2(decoder) => copy_portion(decoder, text),
        }
    }
}

impl Source for Stream {
    fn read(&mut self, text: &mut Vec<u8>) -> Result<Step> {
        let start = text.len();
        let step = self.append(text);
        if self.options.detect_binary && self.first_zero.is_none() {
            let found = memchr::memchr(0, &text[start..]);
            self.first_zero = found.map(|position| self.offset + position as u64);
        }
        self.offset += (text.len() - start) as u64;
        step
    }

    fn first_zero(&self) -> Option<u64> {
        self.first_zero
    }
}

/// Whether more bytes could still make `head` a magic number.
fn may_be_magic(head: &[u8]) -> bool {
    head.len() < MAGIC_SIZE && (bwc::MAGIC.starts_with(head) || b"BZh".starts_with(head))
}

fn decoder(head: Vec<u8>, rest: Input, options: &Options) -> Decoder {
    let (is_bwc, is_bz2) = (head == bwc::MAGIC, bz2::is_bzip2(&head));
    let input: Input = Box::new(Cursor::new(head).chain(rest));
    if is_bwc {
        Decoder::Bwc(Box::new(bwc::Decoder::with_options(input, &options.for_bwc())))
    } else if is_bz2 {
        let options = bz2::DecodeOptions::new().threads(options.threads).memory(options.memory);
        Decoder::Bz2(bz2::Decoder::with_options(input, &options))
    } else {
        Decoder::Plain(input)
    }
}

fn copy_portion(decoder: &mut impl BufRead, text: &mut Vec<u8>) -> Result<Step> {
    let mut wanted = PORTION;
    loop {
        let decoded = decoder.fill_buf()?;
        let (count, is_last) = (decoded.len().min(wanted), decoded.len() <= wanted);
        text.extend_from_slice(&decoded[..count]);
        decoder.consume(count);
        wanted -= count;
        match (count, wanted) {
            (0, _) => return Ok(Step::End),
            (_, 0) => return Ok(if is_last { Step::Rest } else { Step::More }),
            _ => {}
        }
    }
}
