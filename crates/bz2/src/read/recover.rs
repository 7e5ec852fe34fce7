//! Saves what can be saved. Reading goes on as usual until something is wrong, and resumes at the
//! next block magic after the start of whatever that was.

use std::io::{Read, Write};
use std::ops::Range;

use super::block::{Block, BlockReader};
use super::framing::{Framing, Next};
use super::input::{Input, Window};
use super::magic::Search;
use crate::format::{LARGEST_BLOCK, MAGIC_BITS};
use crate::{DecodeOptions, Error, ErrorKind, Limit, Result, STAGE};

/// What [`recover`] saved and what it could not.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Recovery {
    /// The number of blocks written.
    pub blocks: u64,
    /// The number of bytes written.
    pub saved: u64,
    /// The damaged stretches, in order; none if the input is sound.
    pub lost: Vec<Loss>,
}

impl Recovery {
    /// Whether there was nothing to repair.
    pub fn is_intact(&self) -> bool {
        self.lost.is_empty()
    }
}

/// A stretch of the input from which nothing was saved. The format does not record how many
/// original bytes it stood for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loss {
    /// Its bytes in the input. The range is empty if no byte is to blame, as after a clean cut.
    pub input: Range<u64>,
    /// The number of bytes written before it: where the gap in the output is.
    pub output_offset: u64,
    /// The first thing that was wrong with it.
    pub cause: Error,
}

/// Writes every intact block of a damaged or cut file to `writer`, in one pass on one thread.
///
/// Damage is not an error here, but a [`Loss`]. So is trailing garbage, which may once have been a
/// stream. Only I/O and the options' limit make this fail.
///
/// ```
/// let options = bz2::Options::new();
/// let mut file = [bz2::compress(b"lost", &options)?, bz2::compress(b"saved", &options)?].concat();
/// file[20] ^= 1;
///
/// let mut output = Vec::new();
/// let recovery = bz2::recover(&file[..], &mut output, &bz2::DecodeOptions::new())?;
/// assert_eq!((&output[..], recovery.lost.len()), (&b"saved"[..], 1));
/// # Ok::<(), bz2::Error>(())
/// ```
pub fn recover(
    mut reader: impl Read,
    mut writer: impl Write,
    options: &DecodeOptions,
) -> Result<Recovery> {
    let mut window = Window::default();
    Rescue::default().run(&mut Input::new(&mut window, &mut reader), &mut writer, options.limit)
}

#[derive(Default)]
struct Rescue {
    framing: Framing,
    reader: BlockReader,
    block: Block,
    recovery: Recovery,
    /// The loss that has not ended yet.
    open: Option<Loss>,
}

/// The positions that matter if what is being read turns out to be damaged.
struct Suspect {
    start: u64,
    /// Where the search for the next block begins.
    resume: u64,
}

impl Suspect {
    fn at(start: u64) -> Self {
        Self { start, resume: start }
    }
}

impl Rescue {
    fn run(mut self, input: &mut Input, writer: &mut dyn Write, limit: Limit) -> Result<Recovery> {
        loop {
            let start = input.position();
            input.window.pin();
            let mut suspect = Suspect::at(start);
            match self.read_block(input, &mut suspect) {
                Ok(true) => {
                    self.close_loss(start.div_ceil(8));
                    self.save_block(writer, limit)?;
                }
                Ok(false) => break,
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => {
                    let (cause, output_offset) = (error.in_stage(STAGE), self.recovery.saved);
                    let offset = suspect.start / 8;
                    self.open.get_or_insert(Loss { input: offset..offset, output_offset, cause });
                    self.framing = Framing::ADRIFT;
                    if !skip_to_magic(input, suspect.resume)? {
                        break;
                    }
                }
            }
        }
        self.close_loss(input.window.end() / 8);
        Ok(self.recovery)
    }

    /// Reads the next block, if there is one. `suspect` follows what is being read.
    fn read_block(&mut self, input: &mut Input, suspect: &mut Suspect) -> Result<bool> {
        match self.framing.next(input)? {
            Next::Block { capacity } => {
                *suspect = Suspect::at(input.position() - u64::from(MAGIC_BITS));
                // The level may be what is damaged, so a block gets one try at the largest size.
                suspect.resume += u64::from(capacity == LARGEST_BLOCK);
                self.reader.read(input, capacity, &mut self.block)?;
                self.framing.count(self.block.crc());
                Ok(true)
            }
            Next::End => Ok(false),
            Next::Garbage { offset } => {
                *suspect = Suspect::at(offset * 8);
                Err(Error::corrupt("the bytes after a stream do not begin another").at(offset))
            }
        }
    }

    fn save_block(&mut self, writer: &mut dyn Write, limit: Limit) -> Result<()> {
        self.recovery.blocks += 1;
        self.recovery.saved += self.block.len();
        limit.check(self.recovery.saved).map_err(|error| error.in_stage(STAGE))?;
        while let bytes @ [_, ..] = self.block.unread()? {
            let count = bytes.len();
            writer.write_all(bytes)?;
            self.block.consume(count);
        }
        Ok(())
    }

    fn close_loss(&mut self, end: u64) {
        if let Some(mut loss) = self.open.take() {
            loss.input.end = end;
            self.recovery.lost.push(loss);
        }
    }
}

/// Moves to the first block magic that begins at `from` or later; false if there is none.
fn skip_to_magic(input: &mut Input, from: u64) -> Result<bool> {
    input.window.seek(from.min(input.window.end()));
    let mut search = Search::starting_at(input.position());
    loop {
        if let Some(end) = search.next(input.window) {
            input.window.seek(end - u64::from(MAGIC_BITS));
            return Ok(true);
        }
        input.window.seek(search.position());
        input.window.pin();
        if !input.fill()? {
            return Ok(false);
        }
    }
}
