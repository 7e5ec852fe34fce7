//! Reads the stream, holding only its table.

use std::io::{BufRead, BufReader, Write};

use codec::{BitReader, ErrorKind};

use crate::code::{FIRST_WORD, Reader};
use crate::step::{Kind, Step};
use crate::word_list::Parser;
use crate::{Error, Limit, MAX_LEN, Result, VERSION, VERSION_BITS, gamma};

const BUFFER: usize = 64 << 10;

/// Nearly every word fits in one copy of this many bytes.
const STRIDE: usize = 16;

/// Where a leaf's bytes lie in the pool.
#[derive(Clone, Copy)]
struct Leaf {
    start: u32,
    length: u32,
}

/// The text's Huffman code, and the bytes that each of its leaves stands for.
struct Table {
    reader: Reader,
    leaves: Vec<Leaf>,
    /// The words, then the 256 bytes, then a [`STRIDE`] of slack.
    pool: Vec<u8>,
    /// Where the bytes start in the pool.
    words_end: u32,
}

pub(crate) fn decode(
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    limit: Limit,
    watch: impl FnMut(Step),
) -> Result<()> {
    // With a concrete reader type, the compiler can inline the refills.
    let mut bits = BitReader::new(BufReader::new(input));
    let version = bits.read(VERSION_BITS, "the header")?;
    if version != VERSION {
        let message = format!("version {version} is unknown: other data, or a newer version's");
        return Err(Error::new(ErrorKind::Unsupported, message).with_value(version).at(0));
    }
    let length = gamma::read(&mut bits, MAX_LEN as u64, "the text's length")?;
    limit.check(length)?;
    let words = read_words(&mut bits, length)?;
    if length == 0 {
        return bits.expect_end();
    }
    let table = Table::new(Reader::new(&mut bits, words.words.len())?, words);
    table.read_text(bits, length as usize, output, watch)
}

/// Every listed word occurs in the text, which bounds their size.
fn read_words(bits: &mut BitReader<impl BufRead>, text_length: u64) -> Result<Parser> {
    let mut parser = Parser::default();
    let length = gamma::read(bits, 2 * text_length, "the word list's length")?;
    if length == 0 {
        return Ok(parser);
    }
    let reader = Reader::new(bits, 0)?;
    // With one symbol a code takes no bits, so nothing would bound the memory.
    if reader.symbols.len() == 1 {
        return Err(
            Error::corrupt("the word list's code has one symbol").at(bits.bit_position() / 8)
        );
    }
    for _ in 0..length {
        let (leaf, ..) = reader.read(bits, "the word list")?;
        let offset = bits.bit_position() / 8;
        parser.push(reader.symbols[leaf] as u8).map_err(|error| error.at(offset))?;
        if parser.pool.len() as u64 > text_length {
            return Err(Error::corrupt("the listed words are longer than the text").at(offset));
        }
    }
    parser.check_last().map_err(|error| error.at(bits.bit_position() / 8))?;
    Ok(parser)
}

impl Table {
    fn new(reader: Reader, Parser { mut pool, words }: Parser) -> Self {
        let words_end = pool.len() as u32;
        pool.extend((0..=u8::MAX).chain([0; STRIDE]));
        let leaf = |&symbol: &u32| match (symbol as usize).checked_sub(FIRST_WORD) {
            Some(rank) => {
                Leaf { start: words[rank].start as u32, length: words[rank].len() as u32 }
            }
            None => Leaf { start: words_end + symbol, length: 1 },
        };
        Self { leaves: reader.symbols.iter().map(leaf).collect(), reader, pool, words_end }
    }

    fn read_text(
        &self,
        mut bits: BitReader<impl BufRead>,
        mut left: usize,
        output: &mut dyn Write,
        mut watch: impl FnMut(Step),
    ) -> Result<()> {
        let longest = self.leaves.iter().map(|leaf| leaf.length as usize).max().unwrap_or(0);
        let mut buffer = vec![0; BUFFER.min(left) + longest.max(STRIDE)];
        let mut after_word = false;
        while left > 0 {
            let mut used = 0;
            while used < BUFFER.min(left) {
                let (leaf, code, code_length) = self.reader.read(&mut bits, "the coded text")?;
                let Leaf { start, length } = self.leaves[leaf];
                let (is_word, length) = (start < self.words_end, length as usize);
                let (spaced, from) = (is_word & after_word, &self.pool[start as usize..]);
                // The space is always written, and kept only between words.
                buffer[used] = b' ';
                used += usize::from(spaced);
                buffer[used..used + STRIDE].copy_from_slice(&from[..STRIDE]);
                if length > STRIDE {
                    buffer[used..used + length].copy_from_slice(&from[..length]);
                }
                (used, after_word) = (used + length, is_word);
                let kind = if is_word { Kind::Word { spaced } } else { Kind::Byte };
                watch(Step { kind, bytes: &buffer[used - length..used], code, code_length });
            }
            let overrun = || Error::corrupt("the last word runs past the text's length");
            left = left.checked_sub(used).ok_or_else(|| overrun().at(bits.bit_position() / 8))?;
            output.write_all(&buffer[..used])?;
        }
        bits.expect_end()
    }
}
