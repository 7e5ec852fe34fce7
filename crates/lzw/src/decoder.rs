//! Writes out each code's string, eight bytes at a time.
//!
//! The strings of a full table can add up to gigabytes. So an entry holds only the last eight-byte
//! word of its string, and the code of the entry for all the words before that. Most strings fit in
//! one word.

use std::io::{BufRead, BufReader, Write};

use codec::BitReader;

use crate::options::Layout;
use crate::{Error, Limit, Result};

const WORD: usize = 8;
const BUFFER: usize = 64 << 10;

/// What the decoder did for one code.
pub(crate) struct Decoded<'a> {
    pub code: usize,
    pub string: &'a [u8],
    /// The code of the previous string plus this one's first byte, unless the table is full.
    pub added: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The last 1 to 8 bytes of the string, in little-endian order.
    tail: u64,
    /// The code of the bytes before them, whose number is a multiple of eight.
    stem: u16,
    /// Each entry is at most one longer than an earlier one, so this stays below 2^16.
    /// It is 0 for a code without a string.
    length: u16,
    first: u8,
}

impl Entry {
    /// This entry, whose code is `code`, plus `byte`.
    fn extended(self, code: usize, byte: u8) -> Self {
        let length = self.length + 1;
        match usize::from(self.length) % WORD {
            0 => Self { tail: byte.into(), stem: code as u16, length, ..self },
            used => Self { tail: self.tail | u64::from(byte) << (8 * used), length, ..self },
        }
    }

    /// Writes the string, and up to seven bytes more, at the start of `room`.
    #[inline]
    fn spell(mut self, table: &[Entry], room: &mut [u8]) {
        let mut start = (usize::from(self.length) - 1) / WORD * WORD;
        while start > 0 {
            room[start..start + WORD].copy_from_slice(&self.tail.to_le_bytes());
            (self, start) = (table[usize::from(self.stem)], start - WORD);
        }
        room[..WORD].copy_from_slice(&self.tail.to_le_bytes());
    }
}

pub(crate) fn decode(
    mut layout: Layout,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    limit: Limit,
    mut watch: impl FnMut(Decoded),
) -> Result<()> {
    let mut table = vec![Entry::default(); 1 << layout.width];
    for (byte, entry) in (0..=u8::MAX).zip(&mut table[..layout.letters]) {
        *entry = Entry { tail: byte.into(), stem: 0, length: 1, first: byte };
    }
    // With a concrete reader type, the compiler can inline the refills.
    let mut bits = BitReader::new(BufReader::new(input));
    let mut buffer = vec![0; BUFFER + table.len() + WORD];
    let (mut used, mut sent, mut previous) = (0, 0, None::<usize>);
    let mut send = |bytes: &[u8]| -> Result<()> {
        sent += bytes.len() as u64;
        limit.check(sent)?;
        Ok(output.write_all(bytes)?)
    };
    loop {
        let code = bits.read(layout.width, "the list of codes")? as usize;
        if code == layout.end {
            watch(Decoded { code, string: &[], added: None });
            break;
        }
        let added = previous.and_then(|previous| {
            let added = layout.strings.next()?;
            // A code that is used as soon as it is made starts like the string before it.
            let first = table[if code == added { previous } else { code }].first;
            table[added] = table[previous].extended(previous, first);
            Some(added)
        });
        let entry = table[code];
        if entry.length == 0 {
            return Err(unknown(code, (bits.bit_position() - u64::from(layout.width)) / 8));
        }
        entry.spell(&table, &mut buffer[used..]);
        let start = used;
        used += usize::from(entry.length);
        watch(Decoded { code, string: &buffer[start..used], added });
        if used >= BUFFER {
            send(&buffer[..std::mem::take(&mut used)])?;
        }
        previous = Some(code);
    }
    bits.expect_end()?;
    send(&buffer[..used])
}

#[cold]
fn unknown(code: usize, offset: u64) -> Error {
    let message = format!("code {code} is not in the table yet");
    Error::corrupt(message).with_value(code as u64).at(offset)
}
