//! Writes the stream: the header, the word list, then the text.

use std::io::Write;

use codec::BitWriter;

use crate::code::{self, Codeword, FIRST_WORD};
use crate::tally::Tally;
use crate::vocabulary::Vocabulary;
use crate::{Result, Top, VERSION, VERSION_BITS, gamma, search, word_list};

const BUFFER: usize = 64 << 10;

/// `text` is at most [`MAX_LEN`](crate::MAX_LEN) bytes.
pub(crate) fn encode(text: &[u8], top: Top, output: &mut dyn Write) -> Result<()> {
    let vocabulary = Vocabulary::new(text);
    let mut tally = Tally::new(&vocabulary);
    let top = match top {
        Top::Auto => search::best_top(&vocabulary, &tally),
        Top::All => vocabulary.words.len(),
        Top::Count(count) => count.min(vocabulary.words.len()),
    };
    (0..top).for_each(|_| tally.add_word());

    let mut bits = BitWriter::new();
    bits.write(VERSION, VERSION_BITS);
    gamma::write(&mut bits, text.len() as u64);
    gamma::write(&mut bits, tally.list_length);
    let codewords = code::describe(&tally.list_shape(), &tally.list_bytes, &mut bits);
    for byte in (0..top).flat_map(|rank| word_list::entry(&vocabulary.words, rank)) {
        codewords[usize::from(byte)].write(&mut bits);
    }
    let codewords = code::describe(&tally.text_shape(), &tally.text_bytes, &mut bits);
    write_text(&vocabulary, &codewords, &mut bits, output)?;
    Ok(output.write_all(&bits.finish())?)
}

fn write_text(
    vocabulary: &Vocabulary,
    codewords: &[Codeword],
    bits: &mut BitWriter,
    output: &mut dyn Write,
) -> Result<()> {
    let (byte_codes, word_codes) = codewords.split_at(FIRST_WORD);
    let mut write_bytes = |bytes: &[u8], bits: &mut BitWriter| {
        for piece in bytes.chunks(BUFFER) {
            piece.iter().for_each(|&byte| byte_codes[usize::from(byte)].write(bits));
            if bits.bit_len() >= 8 * BUFFER as u64 {
                bits.drain(output)?;
            }
        }
        Result::Ok(())
    };
    let mut written = 0;
    for word in &vocabulary.occurrences {
        let (rank, start) = (word.rank as usize, word.start as usize);
        let Some(codeword) = word_codes.get(rank) else { continue };
        let between = &vocabulary.text[written..start];
        if between != b" " || written == 0 {
            write_bytes(between, bits)?;
        }
        codeword.write(bits);
        written = start + vocabulary.words[rank].bytes.len();
    }
    write_bytes(&vocabulary.text[written..], bits)
}
