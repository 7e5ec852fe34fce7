//! Plain deflate streams (RFC 1951), for data that is compressed already.
//!
//! In such data only some headers and names are left to compress. The block sort would scatter them
//! among the random bytes, while deflate leaves them in place and stores the rest as it is.

mod finder;

use codec::information::entropy;
use codec::{Error, Result};

use crate::format::*;
use crate::predict::huffman;
use finder::Finder;

/// Blocks end at multiples of about this many tokens.
const STEP: usize = 512;
/// The approximate overhead of a block with dynamic codes: its header, plus the amount by which
/// counts over few tokens underestimate the entropy.
const HEADER_BITS: f64 = 600.0;

/// Compresses `content` into a deflate stream.
pub fn compress(content: &[u8]) -> Vec<u8> {
    let (mut finder, mut stream) = (Finder::new(content), Vec::with_capacity(content.len()));
    let mut writer = Writer::new(&mut stream);
    let mut open = Stretch::next(&mut finder, content);
    while finder.position < content.len() {
        let next = Stretch::next(&mut finder, content);
        let joined = open.counts.joined(&next.counts);
        let fits = open.tokens.len() < MOST_TOKENS;
        if fits && joined.bits <= open.counts.bits + next.counts.bits {
            open.tokens.extend(next.tokens);
            open.counts = joined;
        } else {
            std::mem::replace(&mut open, next).write(&mut writer, content);
        }
    }
    open.write(&mut writer, content);
    writer.pad(0);
    stream
}

/// Replaces `content` by the `length` bytes that `stream` holds.
///
/// # Errors
/// If the stream is damaged, or is not exactly that of so many bytes.
pub fn decompress(stream: &[u8], length: usize, content: &mut Vec<u8>) -> Result<()> {
    let mut parser = Parser::new(stream, 0, None);
    content.clear();
    content.reserve(length);
    while let Some(block) = parser.next(content.len(), length - content.len(), content) {
        if block.is_final && block.has_end {
            let is_whole = parser.position.div_ceil(8) == stream.len() as u64;
            if is_whole && content.len() == length {
                return Ok(());
            }
            break;
        }
    }
    Err(Error::corrupt("a deflate stream is damaged"))
}

/// Some tokens, and where their content starts.
struct Stretch {
    start: usize,
    tokens: Vec<Token>,
    counts: Counts,
}

struct Counts {
    symbols: huffman::Counts,
    /// The length of the content.
    length: usize,
    /// About the size of a block with these counts, or of a stored one if that is less.
    bits: f64,
}

impl Stretch {
    fn next(finder: &mut Finder, content: &[u8]) -> Self {
        let (start, tokens) = (finder.position, finder.tokens(STEP));
        let symbols = huffman::Counts::of(&tokens, &content[start..]);
        Self { start, tokens, counts: Counts::new(symbols, finder.position - start) }
    }

    /// Writes it as one block with codes of its own or with the fixed ones, or else as stored blocks.
    fn write(self, writer: &mut Writer, whole: &[u8]) {
        let Self { start, tokens, counts: Counts { symbols, length, .. } } = self;
        let (content, is_final) = (&whole[start..][..length], start + length == whole.len());
        let codings = [Coding::Fixed, Coding::Dynamic(huffman::header(&symbols).into())];
        let sized = codings.into_iter().map(|coding| (symbols.block_bits(&coding), coding));
        let (bits, coding) = sized.min_by_key(|&(bits, _)| bits).expect("there are two");
        let block = Block { coding, is_final, has_start: true, has_end: true, tokens, length };
        if bits <= 8 * length + 32 {
            return writer.block(&block, content);
        }
        let mut pieces = content.chunks(LONGEST_STORED);
        while let Some(piece) = pieces.next() {
            let (coding, is_final) = (Coding::Stored { padding: 0 }, is_final && pieces.len() == 0);
            writer.block(&Block { coding, is_final, has_start: true, ..Block::default() }, piece);
        }
    }
}

impl Counts {
    fn new(symbols: huffman::Counts, length: usize) -> Self {
        let coded = entropy(&symbols.literals) + entropy(&symbols.distances);
        let bits =
            (coded + symbols.extra_bits() as f64 + HEADER_BITS).min(8.0 * length as f64 + 40.0);
        Self { symbols, length, bits }
    }

    fn joined(&self, other: &Self) -> Self {
        let mut symbols = self.symbols.clone();
        let sums = symbols.literals.iter_mut().chain(&mut symbols.distances);
        let more = other.symbols.literals.iter().chain(&other.symbols.distances);
        sums.zip(more).for_each(|(sum, count)| *sum += count);
        Self::new(symbols, self.length + other.length)
    }
}
